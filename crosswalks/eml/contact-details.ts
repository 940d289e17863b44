import type { Field } from '../source/field.js'
import { FieldMap } from '../source/field-map.js'
import type { Warn } from '../warnings.js'

const MAY_BE_PHONE = /(?<![\w.])\+?\(?\d[\d(). -]{5,18}\d/g
const SEVEN_DIGITS = /\d(?:[(). -]{0,3}\d){6}/

const digitsOf = (text: string): string => text.slice(0, 100).replace(/\D/g, '')

const phonesByRecord = new FieldMap<Set<string>>()

function phonesOf(record: Field): Set<string> {
  let phones = phonesByRecord.get(record)
  if (!phones) {
    const fields = ['*/*/phone', '*/project/personnel/phone'].flatMap((path) => record.all(path))
    phones = new Set(
      fields.map(({ ownText }) => digitsOf(ownText)).filter((digits) => digits.length >= 7),
    )
    phonesByRecord.set(record, phones)
  }
  return phones
}

/**
 * Takes the phone numbers of the document's parties out of a text of that document. The text
 * cleaner finds a number by its form, and these are known whatever form they have.
 */
export function withoutPartiesPhones(text: string, within: Field | undefined, warn: Warn): string {
  const [record] = SEVEN_DIGITS.test(text) ? (within?.all('/.') ?? []) : []
  if (!record || phonesOf(record).size === 0) return text
  return text.replace(MAY_BE_PHONE, (found) => {
    if (!phonesOf(record).has(digitsOf(found))) return found
    warn('a phone number is taken out of the text')
    return '[phone number removed]'
  })
}
