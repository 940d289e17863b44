import { readFlatName, withoutEmail } from '../../../crosswalks/values/names.js'
import { isOrganisation } from '../../../crosswalks/values/organisations.js'

const ORCID =
  /[([<]?(?:orcid(?: id)?:? ?)?(?:(?:https?:\/\/)?(?:www\.)?orcid\.org\/)?\b(\d{4}-\d{4}-\d{4}-\d{3}[\dX])\b\/?[)\]>]?/i
const AND = /,? (?:and|&) /
const INITIALS = /^(?:\p{Lu}\.[ -]?){1,4}$|^\p{Lu}$/u
const ENDS_IN_INITIALS = /\p{Ll} \p{Lu}{1,3}$/u

/** What may follow a name after a comma, and is nobody else. */
const SUFFIX =
  /^(?:[JS]n?r|II|III|IV|Ph\.? ?D|D\.?Phil|[BM]\.?Sc|M\.? ?D|MPH|Dr|Prof|Esq|[Ee]ds?)\.?$/
/** Of a post, a place or a field of work, as an address or an agency's name has them. */
const NOT_A_NAME =
  /(?:^| )(?:\p{L}+(?:ations?|ctions?|[^l]ements?|[^e]ments?|ology|ologist|ography|culture|ities|eries)|Sciences?|Senior|Chief|Principal|Professor|Scientist|Director|Manager|Fellow|Student|Author|Public|Natural|Affairs|Resources|Health|Wildlife|Energy|Climate|United|New|et al\.?)(?: |$)/u

/**
 * A name, and the ORCID iD that was typed beside it. Its check digit is not looked at. Among
 * several names it stays, since nothing says whose it is.
 */
export function takeOrcid(text: string): { name: string; orcid?: string } {
  return isReadAsPerson(text) ? cutOrcid(text) : { name: text }
}

/** Whether its parts, and a number in it, may be taken for one person's. An ISNI looks like an iD. */
export function isReadAsPerson(text: string): boolean {
  return !mayBeSeveral(text) && !/\bISNI\b/i.test(text)
}

function mayBeSeveral(text: string): boolean {
  const { name } = cutOrcid(text)
  const parts = partsOf(name, ',').filter(
    (part) => !SUFFIX.test(part) && !/^\d{4}-|^[^ @]+@/.test(part),
  )
  return parts.length > 2 || /;| (?:and|&) /.test(name) || ORCID.test(name)
}

function cutOrcid(text: string): { name: string; orcid?: string } {
  const [whole, orcid] = (text.includes('-') && ORCID.exec(text)) || []
  if (!whole) return { name: text }
  const rest = text.split(whole).map((part) => part.trim().replace(/^[,;:-]$| ?[,;:-]$/, ''))
  return { name: rest.filter(Boolean).join(' ').replace(' ,', ','), orcid }
}

const MAY_BE_LIST = /[;&]| and |,[^,]*,| \p{Lu}{1,3},|[\d>)X],|@/u
/** Of all the lists in one request: about a thousand names. */
const MOST_SPLIT_CHARACTERS = 20_000

/** Splits the lines of one request, and leaves those whole that would take too long. */
export function authorSplitter(): (line: string) => string[] {
  let room = MOST_SPLIT_CHARACTERS
  return (line) =>
    line.length <= room && MAY_BE_LIST.test(line) && (room -= line.length) >= 0
      ? splitAuthors(line)
      : [line]
}

/** The names in a line, where it plainly lists several people. Otherwise the line itself. */
function splitAuthors(line: string): string[] {
  const bySemicolon = partsOf(line.replace(/; (?:and|&) /, ';'), ';')
  const byAnd = partsOf(line, AND)
  const byComma = byAnd.flatMap((part) => partsOf(part, ','))
  const bare = byComma.map(bareName)

  if (bySemicolon.length > 1) {
    // `Lee, Ada; Woods Hole` is a person and her place.
    const forms = new Set(bySemicolon.map((part) => bareName(part).includes(',')))
    return forms.size === 1 && bySemicolon.every(isFullName) ? bySemicolon : [line]
  }
  // Smith, T., Doe, J., & Zhang, W.
  const isPaired = bare.every((part, index) => INITIALS.test(part) === (index % 2 === 1))
  const isSurname = (part: string, index: number): boolean =>
    index % 2 === 1 || (!SUFFIX.test(part) && isFullName(`${part} A.`))
  if (isPaired && bare.length >= 4 && bare.length % 2 === 0 && bare.every(isSurname))
    return byComma.flatMap((part, index) => (index % 2 ? [] : `${part}, ${byComma[index + 1]}`))
  // Two parts alone may be one person, as in García Márquez, Gabriel José, unless an iD or an
  // e-mail address ends the first.
  const isSeveral =
    byComma.length > 2 ||
    byAnd.length > 1 ||
    bare[0] !== byComma[0] ||
    bare.every((part) => ENDS_IN_INITIALS.test(part))
  const isInverted = byAnd.every((part) => partsOf(part, ',').length === 2)
  if (byAnd.length > 1 && isInverted) return byAnd.every(isFullName) ? byAnd : [line]
  return isSeveral && byComma.length > 1 && byComma.every(isFullName) ? byComma : [line]
}

/** Whether a name that was not split may still be several, or holds what is no name. */
export function isDoubtfulName(name: string): boolean {
  const parts = partsOf(name, ',')
  const isTwoFullNames =
    parts.length === 2 && parts.every((part) => / \p{L}{2}/u.test(part) && isFullName(part))
  return (
    isTwoFullNames ||
    (mayBeSeveral(name) && !isOrganisation(name)) ||
    /;|https?:|\bet al\b/.test(name) ||
    ORCID.test(name) ||
    authorSplitter()(name).length > 1
  )
}

function bareName(text: string): string {
  return withoutEmail(takeOrcid(text).name, () => {})
}

function partsOf(text: string, separator: string | RegExp): string[] {
  return text
    .split(separator)
    .map((part) => part.trim())
    .filter(Boolean)
}

/** Two to five words, none of which is an organisation's. */
function isFullName(text: string): boolean {
  const name = bareName(text)
  const [first, ...rest] = name.split(/[ ,]+/, 6)
  if (rest.length < 1 || rest.length > 4 || INITIALS.test(name)) return false
  if (SUFFIX.test(name) || NOT_A_NAME.test(name)) return false
  return readFlatName(`${first}, ${rest.join(' ')}`).nameType === 'Personal'
}
