import type { Field } from '../source/field.js'
import type { Warn } from '../warnings.js'

/** What may be an e-mail address or a phone number. Only a party's own is taken out. */
const ADDRESS = /(?<![\w.+-])[\w.+-]{1,64}@[\w.-]{0,200}\w/g
const PHONE = /(?<![\w.])\+?\(?\d[\d(). -]{5,18}\d/g

const digitsOf = (text: string): string => text.replace(/\D/g, '')

const detailsByRecord = new WeakMap<Field, Set<string>>()

function detailsOf(record: Field): Set<string> {
  let details = detailsByRecord.get(record)
  if (!details) {
    const at = (name: string): string[] =>
      [`*/*/${name}`, `*/project/personnel/${name}`].flatMap((path) =>
        record.all(path).map(({ ownText }) => ownText),
      )
    const addresses = at('electronicMailAddress').map((address) => address.trim().toLowerCase())
    const phones = at('phone')
      .map(digitsOf)
      .filter((digits) => digits.length >= 7)
    detailsByRecord.set(record, (details = new Set([...addresses, ...phones])))
  }
  return details
}

/**
 * Takes the e-mail addresses and phone numbers of the document's parties out of a text of that
 * document. A registrar's metadata is harvested freely, and cannot be called back.
 */
export function withoutContactDetails(text: string, within: Field | undefined, warn: Warn): string {
  const [record] = within?.all('/.') ?? []
  if (!record) return text
  const remove =
    (what: string, keyOf: (found: string) => string) =>
    (found: string): string => {
      if (!detailsOf(record).has(keyOf(found))) return found
      warn(`a party's ${what} is taken out of the text`)
      return `[${what} removed]`
    }
  const withoutPhones = text.replace(PHONE, remove('phone number', digitsOf))
  if (!text.includes('@')) return withoutPhones
  return withoutPhones.replace(
    ADDRESS,
    remove('e-mail address', (address) => address.toLowerCase()),
  )
}
