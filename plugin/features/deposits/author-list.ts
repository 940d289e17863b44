import { readFlatName } from '../../../crosswalks/values/names.js'

const ORCID =
  /[([<]?(?:orcid(?: id)?:? ?)?(?:(?:https?:\/\/)?(?:www\.)?orcid\.org\/)?\b(\d{4}-\d{4}-\d{4}-\d{3}[\dX])\b\/?[)\]>]?/i
const AND = /,? (?:and|&) /
const INITIALS = /^(?:\p{Lu}\.[ -]?){1,4}$|^\p{Lu}$/u
const ENDS_IN_INITIALS = /\p{Ll} \p{Lu}{1,3}$/u

/** A name, and the ORCID iD that was typed beside it. Its check digit is not looked at. */
export function takeOrcid(text: string): { name: string; orcid?: string } {
  const [whole, orcid] = (text.includes('-') && ORCID.exec(text)) || []
  if (!whole) return { name: text }
  const rest = text.split(whole).map((part) => part.trim().replace(/^[,;:-]$| ?[,;:-]$/, ''))
  return { name: rest.filter(Boolean).join(' '), orcid }
}

const MAY_BE_LIST = /[;&]| and |,[^,]*,| \p{Lu}{1,3},/u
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
  const bare = byComma.map((part) => takeOrcid(part).name)

  if (bySemicolon.length > 1) return bySemicolon.every(isFullName) ? bySemicolon : [line]
  // Smith, T., Doe, J., & Zhang, W.
  const isPaired = bare.every((part, index) => INITIALS.test(part) === (index % 2 === 1))
  if (isPaired && bare.length >= 4 && bare.length % 2 === 0)
    return byComma.flatMap((part, index) => (index % 2 ? [] : `${part}, ${byComma[index + 1]}`))
  // Two parts alone may be one person: García Márquez, Gabriel José.
  const isSeveral =
    byComma.length > 2 || byAnd.length > 1 || bare.every((part) => ENDS_IN_INITIALS.test(part))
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
    parts.length > 2 ||
    /;|https?:|\bet al\b/.test(name) ||
    ORCID.test(name) ||
    authorSplitter()(name).length > 1
  )
}

function partsOf(text: string, separator: string | RegExp): string[] {
  return text
    .split(separator)
    .map((part) => part.trim())
    .filter(Boolean)
}

/** Two to five words, none of which is an organisation's. */
function isFullName(text: string): boolean {
  const { name } = takeOrcid(text)
  const [first, ...rest] = name.split(/[ ,]+/, 6)
  if (rest.length < 1 || rest.length > 4 || INITIALS.test(name)) return false
  return readFlatName(`${first}, ${rest.join(' ')}`).nameType === 'Personal'
}
