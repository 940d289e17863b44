import { mayBeOrganisation } from '../values/organisations.js'

const INITIALS = String.raw`(?:\p{Lu}\.[ -]?){0,3}\p{Lu}\.?`
const WORD = String.raw`(?:O'|D')?\p{Lu}\p{Ll}[\p{L}'-]{0,30}`
const SURNAME = String.raw`(?:(?:van|von|de|der|den|la|da|di) ){0,2}${WORD}`
const GIVEN = `(?:${INITIALS}|${WORD})(?: (?:${INITIALS}|${WORD})){0,2}`

const IS_SURNAME = new RegExp(`^${SURNAME}$`, 'u')
const IS_GIVEN = new RegExp(`^${GIVEN}$`, 'u')
const IS_FULL_NAME = new RegExp(`^${GIVEN} ${SURNAME}\\.?$`, 'u')
const IS_SURNAME_FIRST = new RegExp(String.raw`^${SURNAME} (?:\p{Lu}\.){1,3}$`, 'u')
const HAS_INITIAL = /(?:^|[ .])\p{Lu}\./u
const SEPARATOR = /[,;]? (?:and|&) |[,;] ?/

/**
 * The people of a plain list. Commas and "and" also occur within one name, which stays whole.
 * Where a person `isExpected`, two names need no initial to show that they are people's.
 */
export function peopleIn(text: string, isExpected = false): string[] | undefined {
  const pieces = text.length < 5000 && SEPARATOR.test(text) ? text.split(SEPARATOR) : []
  if (pieces.length < 2 || (pieces.length === 2 && !/;| and | & /.test(text))) return undefined
  const people: string[] = []
  for (let index = 0; index < pieces.length; index++) {
    const [piece = '', next = ''] = pieces.slice(index, index + 2)
    if (IS_FULL_NAME.test(piece) || IS_SURNAME_FIRST.test(piece)) people.push(piece)
    else if (IS_SURNAME.test(piece) && IS_GIVEN.test(next) && text.includes(`${piece}, ${next}`))
      people.push(`${piece}, ${pieces[++index]}`)
    else return undefined
  }
  const isSure = people.length > 1 && (isExpected || people.length > 2 || HAS_INITIAL.test(text))
  return isSure && !people.some(mayBeOrganisation) ? people : undefined
}
