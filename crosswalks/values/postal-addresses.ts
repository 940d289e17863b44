import type { Warn } from '../warnings.js'
import { isCountry, isPlace } from './name-words.js'
import { mayBeOrganisation } from './organisations.js'

const STREET =
  'st|street|rd|road|ave|avenue|blvd|boulevard|dr|drive|hwy|highway|way|lane|pkwy|parkway|place|plaza'
/** From here on, a name is a postal address or a phone number. */
const ADDRESS = new RegExp(
  String.raw`[,;(]? (?:\d{1,6} (?:[\w.]{1,20} ){1,4}(?:${STREET})\b|(?:P\.? ?O\.? |GPO )Box \d|\(?(?:tel|telephone|phone|fax)\b[.: ]{1,3}[+(\d]|\(?\d{3}[).-] ?\d{3}[.-]\d{4})`,
  'i',
)

/** As streets and post boxes are written in continental Europe and Latin America. */
const OTHER_STREET =
  /(?:^|[,;] )(?:[\p{L}-]{0,40} ?(?:stra(?:ß|ss)e|str\.|weg|platz|gasse|straat|laan|gatan|vägen|vej|veien|katu) \d|\d{1,4},? (?:rue|avenue|boulevard|chemin|allée|quai) |(?:Calle|Avda\.?|Avenida|Rua|Via|Viale|Piazza|ul\.) [\p{L} .'’-]{2,40},? \d|(?:Postfach|Postbus|Postboks|Apartado|B\.?P\.?) \d)/iu

/** The end of an address in the United States: `, Salem, Oregon 97301 USA`. */
const ZIP_CODE =
  /(?:, ?[A-Z][a-z]+(?: [A-Z][a-z]+)?)?, ?(?:[A-Z]{2}|(?:(?:New|North|South|West|Rhode) )?[A-Z][a-z]+),? \d{5}(?:-\d{4})?(?:,? U\.?S\.?A\.?)?[.,]?$/

function addressIn(name: string): number {
  const street = name.search(ADDRESS)
  const start = street === -1 ? name.slice(0, 500).search(OTHER_STREET) : street
  const town = (start === -1 ? name : name.slice(0, start).trim()).slice(0, 500).search(ZIP_CODE)
  return town === -1 ? start : town
}

/** A name without the postal address that follows it. The warning does not repeat the address. */
export function withoutPostalAddress(name: string, warn: Warn): string {
  const start = /\d/.test(name) ? addressIn(name) : -1
  if (start === -1) return name
  warn('an address or phone number in the place of a name is left out')
  return name.slice(0, start).trim()
}

const US_STATE =
  'A[KLRZ]|C[AOT]|D[CE]|FL|GA|HI|I[ADLN]|K[SY]|LA|M[ADEINOST]|N[CDEHJMVY]|O[HKR]|P[AR]|RI|S[CD]|T[NX]|UT|V[AT]|W[AIVY]'
const STATE_AND_POSTCODE = new RegExp(
  String.raw`^,? (?:(?:${US_STATE}) \d{5}(?:-\d{4})?|(?:ACT|NSW|NT|QLD|SA|TAS|VIC|WA) \d{4})$`,
)
const POSTCODE = /^,? (?:[A-Z]{1,2}-)?(?:\d{4,6}|\d{5}-\d{3,4}|\d{3}-\d{4}|\d{4}-\d{3}|\d\d-\d{3})$/

/** Whether the number that follows a name, with no label, may be the end of its postal address. */
export function mayBePostcode(name: string, following: string): boolean {
  const hasComma = name.includes(',')
  if (STATE_AND_POSTCODE.test(following)) return hasComma || following.startsWith(',')
  if (!POSTCODE.test(following)) return false
  if (!hasComma) {
    const [before = '', last = ''] = name.split(' ').slice(-2)
    return /^\p{Lu}/u.test(before) && (isPlace(last) || isCountry(last))
  }
  const town = name.slice(name.lastIndexOf(',') + 1).trim()
  return isPlace(town) || isCountry(town) || (/\p{Ll}/u.test(town) && !mayBeOrganisation(town))
}
