import type { Affiliation, Creator, NameIdentifier } from '../record/record.js'
import type { Warn } from '../warnings.js'
import { nameWithoutPhone } from './contact-details.js'
import { readOrcid } from './name-identifiers.js'
import { isCountry, isPlace, mayBeTwoThings } from './name-words.js'
import { isOrganisation, mayBeOrganisation } from './organisations.js'
import { withoutLabelledNumber } from './personal-numbers.js'
import { isFiller, isPlaceholder } from './placeholders.js'
import { normalise } from './text.js'

const HAS_DIGIT = /\d/
const ADDRESS = /^[<([]*(?:mailto:)?[^\s@]+@[^\s@.]+\.[^\s@]*\p{L}[>)\],;.]*$/iu

/** A name without the e-mail address, phone number or student number that stands in or beside it. The warning does not repeat it. */
export function withoutEmail(written: string, warn: Warn): string {
  const name =
    written.length > 8 && HAS_DIGIT.test(written)
      ? nameWithoutPhone(withoutLabelledNumber(written, warn), warn)
      : written
  if (!name.includes('@')) return name
  const words = name.split(/ |(?=[<([])|(?<=[,;])/)
  const addresses = new Set(words.filter((word) => word.length < 320 && ADDRESS.test(word)))
  if (addresses.size === 0) return name
  warn('an e-mail address in the place of a name is left out')
  // The comma after an address may be all that parts two names.
  const kept = words.map((word, place) => {
    if (!addresses.has(word)) return ` ${word}`
    const before = words[place - 1] || words[place - 2]
    return before && !/[,;:]$/.test(before) ? (/[,;]$/.exec(word)?.[0] ?? '') : ''
  })
  const rest = kept.join('')
  return normalise(rest).replace(/(?: ?[,;:-])? ?(?:e-?mail:?|[,;:-])$/i, '')
}

const ORCID_IN_NAME =
  /(?:orcid(?: id)?:? ?)?(?:(?:https?:\/\/)?(?:www\.)?orcid\.org\/)?\d{4}-\d{4}-\d{4}-\d{3}[\dX]/i

/** What follows a comma and is no given name: a suffix, a degree, a role, a legal form, a country. */
const NOT_GIVEN =
  /^(?:[JS]n?r|II|III|IV|2nd|3rd|Junior|Júnior|Filho|Neto|Ph\.? ?D|MD|MSc|M\.Sc|Dr|Prof|Esq|[Ee]ds?|[Ee]ditors?|Hrsg|Hg|dir|trad|comp|org|red|fils|père|Sobrinho|d\. ?[JÄ]|Dipl\.-\w+|(?:Prof\. )?Dr\.?(?:-Ing| [a-z]{2,5}(?:\. [a-z]{2,5})?)|Lda|s\.r\.o|[Ss]p\. z o\. ?o|ApS|d\.o\.o|Kft|[Cc]oord|et al|S\.?p\.?A|S\.?r\.?l|SARL|AG|KG|SpA|S\.A\. de C\.V|e\. ?V|LLP|A\/S|Oy|USA|UK|U\.S\.A|United (?:States|Kingdom)|Germany|Deutschland|Spain|España|Italy|Brazil|Brasil|Portugal|M[eé]xico|Colombia|Canada|Australia|Netherlands|Switzerland|Sweden|Norway|Japan)\.?$/
/** A legal form or a degree that could be initials. After a single word it is taken for those. */
const LEGAL_FORM =
  /^(?:S\.? ?[AL]|S\.?A\.?S|[BN]\.? ?V|A\.? ?[BGSC]|KG|M\.D|M\.?A|B\.?A|[OMCK]BE|FRS[A-Z]?|S\. ?J|O\. ?P|OSB|OFM)\.?$/
/** Initials before a surname: `J. Lee, M. Kim` is two people. */
const INITIAL_FIRST = /^\p{Lu}\.|\s\p{Lu}\. \p{Lu}\p{Ll}/u

const HONORIFIC = /^(?:(?:Dr|Ph\.? ?D|Prof|Professor|Mrs?|Ms|Miss|Rev)\.? )+/
const AND_OTHERS = / (?:and|und|et|y|with|en|och|og) | u\. ?a\.$/
const ET_AL = /[ ,]et\.? al\b/
const DEGREE = / (?:Ph\.? ?D|MSc|M\.Sc)\.?$/
/** What catalogues and forms write for no one in particular. */
const NOBODY =
  /^(?:anonym(?:ous|e)?|an[oó]nimo|various|v[aá]rios|autores|AA\.?|VV\.?|nomen|nescio|(?:last|first|sur|given|family) ?name)$/i
/** A catalogue ends a name with one. */
const FULL_STOP = /(?<=[a-z]{4})\.$/

/** One word that is spelt as no surname is: `FinBIF`, `example.org`. */
const BRAND = /^(?!Ma?c|Di|De|La|Le)[A-Za-z][a-z]+[A-Z]{2,}$|^\w{3,}\.[a-z]{2,3}$/

/** How a library catalogue tells namesakes apart: `Lee, Ada, 1901-1980`. */
const LIFE_DATES = /, \d{4}-(?:\d{4})?\.?$/

const namesNoPerson = (name: string): boolean =>
  BRAND.test(name) || isPlace(name) || isCountry(name) || NOBODY.test(name)

const NOTE_ENDS = ')]*†¹²³⁴⁵⁶⁷⁸⁹'
/** Words in brackets, or the mark of a footnote. */
const NOTE = /\([^(),]*\)$|(?<=\p{L}\.? )\[[^[\],]*\]$|[*†¹²³⁴-⁹]{1,4}$/u

const wordsIn = (text: string): number => text.split(' ').length

function splitName(name: string): Creator {
  const comma = name.indexOf(',')
  if (comma === -1 || name.length > 200) return { name }
  if (name.includes(',', comma + 1)) {
    const shorter = name.replace(LIFE_DATES, '')
    return shorter === name ? { name } : { ...splitName(shorter), name }
  }
  const familyName = name.slice(0, comma).trim()
  // What follows in brackets is a fuller form, a role or an employer: `Kerckhove, J. van (ACVU)`.
  const plain = NOTE_ENDS.includes(name.charAt(name.length - 1)) ? name.replace(NOTE, '') : name
  const givenName = plain.slice(comma + 1).trim()
  if (!familyName || !givenName || /[\d(;:/]/.test(plain) || mayBeOrganisation(name))
    return { name }
  const given = givenName.endsWith('.') ? givenName.replace(FULL_STOP, '') : givenName
  if (NOBODY.test(familyName) || NOT_GIVEN.test(givenName) || mayBeTwoThings(familyName, given))
    return { name }
  if (givenName.includes(' ') && AND_OTHERS.test(givenName)) return { name }
  if (familyName.includes(' ')) {
    const isOther = LEGAL_FORM.test(givenName) || INITIAL_FIRST.test(familyName)
    if (isOther || wordsIn(familyName) > 5) return { name }
  }
  if (isFiller(givenName) && !/^[A-Z. ]+$/.test(givenName)) return personalName(familyName)
  if (givenName.length > 60) return { name }
  return {
    name,
    nameType: 'Personal',
    givenName: given.includes(' ') ? given.replace(HONORIFIC, '').replace(DEGREE, '') : given,
    familyName,
  }
}

function without(orcid: string, name: string): string {
  return name
    .replace(orcid, '')
    .replace(/[[(<] ?[\])>]/, '')
    .replace(/^[\s|,;:]+|[\s|,;:$#–-]+$/g, '')
}

/** The ORCID iD, as it is written, that is joined to a part of a name. */
function orcidIn(part = ''): string | undefined {
  return part.length > 19 && part.length < 300 && !/\bisni\b/i.test(part)
    ? ORCID_IN_NAME.exec(part)?.[0]
    : undefined
}

/**
 * A name in one piece is kept as written, and split only where it plainly reads `Family, Given`.
 * An ORCID iD that is joined to it becomes its identifier.
 */
export function readFlatName(name: string): Creator {
  const written = name.length > 19 && name.length < 300 ? ORCID_IN_NAME.exec(name)?.[0] : undefined
  if (!written) return splitName(name)
  // With a second iD there is no telling which is whose, and an ISNI has the same form.
  if (/\bisni\b/i.test(name) || ORCID_IN_NAME.test(name.replace(written, ''))) return { name }
  const rest = without(written, name)
  const orcid = readOrcid(written)
  const party = rest === '' ? { name } : splitName(rest)
  return orcid ? { ...party, nameType: 'Personal', nameIdentifiers: [orcid] } : party
}

/**
 * A person whose source keeps the parts of the name apart. Either part may be missing or a
 * placeholder. Forms ask for a surname, so an organisation's name is often put there.
 */
export function personalName(family?: string, given?: string): Creator {
  const written = orcidIn(family) ?? orcidIn(given)
  if (written) {
    const read = personalName(family && without(written, family), given && without(written, given))
    const orcid =
      read.nameType === 'Personal' && !read.nameIdentifiers ? readOrcid(written) : undefined
    return { ...read, nameIdentifiers: orcid && [orcid] }
  }
  // Null and Na are surnames, and N.A. are initials, beside another part that is a real one.
  const isAbsent = (part: string, other = ''): boolean =>
    isPlaceholder(part) &&
    (other === '' || isPlaceholder(other)
      ? part !== 'Null'
      : !/^(?:Null|Nil|None|N\. ?A\.?|S\. ?[NL]\.|Brak|Geen)$/.test(part))
  const familyName = family && isAbsent(family, given) ? undefined : family
  const givenName = given && isAbsent(given, family) ? undefined : given
  const whole =
    givenName && familyName ? `${givenName} ${familyName}` : givenName || familyName || ''
  if (ET_AL.test(whole)) return { name: whole }
  if (isOrganisation(whole)) {
    // Beside a given name, a word in brackets is a person's employer.
    const name = givenName === familyName ? (familyName ?? '') : whole
    if (isOrganisation(name.replace(/\([^()]*\)$/, ''))) return { name, nameType: 'Organizational' }
  } else if (givenName && familyName && givenName !== familyName) {
    if (isCountry(whole)) return { name: whole }
  } else if (namesNoPerson(familyName || whole)) return { name: familyName || whole }
  else if (!givenName && whole.includes(' ')) {
    if (mayBeOrganisation(whole)) return { name: whole }
    if (/^(?:Dr|Prof|Mrs?|Ms)\.? /.test(whole) && !whole.includes(','))
      return { name: whole, nameType: 'Personal' }
    if (whole.includes(',')) return splitName(whole)
  }
  if (givenName && familyName && wordsIn(whole) > 4 && mayBeOrganisation(whole))
    return { name: whole }
  const name = givenName && familyName ? `${familyName}, ${givenName}` : whole
  return { name, nameType: 'Personal', givenName, familyName }
}

export function affiliationOf(name: string, ror: NameIdentifier | undefined): Affiliation {
  if (!ror) return { name }
  return {
    name,
    affiliationIdentifier: ror.nameIdentifier,
    affiliationIdentifierScheme: 'ROR',
    schemeUri: ror.schemeUri,
  }
}
