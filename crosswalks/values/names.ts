import type { Creator } from '../record/record.js'
import type { Warn } from '../warnings.js'
import { normalise } from './text.js'

const ADDRESS = /^[<([]*(?:mailto:)?[^\s@]+@[^\s@.]+\.[^\s@]*\p{L}[>)\],;.]*$/iu

/** A name without the e-mail address that stands in or beside it. The warning does not repeat it. */
export function withoutEmail(name: string, warn: Warn): string {
  if (!name.includes('@')) return name
  const words = name.split(/ |(?=[<([])|(?<=[,;])/)
  const addresses = new Set(words.filter((word) => word.length < 320 && ADDRESS.test(word)))
  if (addresses.size === 0) return name
  warn('an e-mail address in the place of a name is left out')
  const rest = words.filter((word) => !addresses.has(word)).join(' ')
  return normalise(rest).replace(/ ?(?:e-?mail:?|[,;:-])$/i, '')
}

/** Words, or the beginnings of words (marked `*`), that no person's name holds. */
const ORGANISATION_WORDS = `
  academy administration agency archive* associates association authority board bureau center centre
  centro college commission committee company consorti* corp corporation council department* dept
  division faculty foundation fundação gmbh government group hospital inc initiative institu*
  laborator* librar* llc ltd minist[eè]r[ei]* ministry museum museo national network observator*
  office organi[sz]ation program programme project research school sciences service services societ*
  station survey team trust univ univers* of the and for`
  .trim()
  .split(/\s+/)
  .map((word) => word.replace('*', '[^ ,.)-]*'))
const ORGANISATION = new RegExp(
  `[&;]|(?:^|[ ,.(-])(?:${ORGANISATION_WORDS.join('|')})(?:$|[ ,.)-])`,
  'i',
)

/** A name in one piece is kept as written, and split only where it plainly reads `Family, Given`. */
export function readFlatName(name: string): Creator {
  const comma = name.indexOf(',')
  if (comma === -1 || comma !== name.lastIndexOf(',') || ORGANISATION.test(name)) return { name }
  const familyName = name.slice(0, comma).trim()
  // What follows in brackets is a fuller form, a role or an employer: `Kerckhove, J. van (ACVU)`.
  const plain = name.endsWith(')') ? name.replace(/\([^(),]*\)$/, '') : name
  const givenName = plain.slice(comma + 1).trim()
  if (!familyName || !givenName || /[\d(]/.test(plain)) return { name }
  return { name, nameType: 'Personal', givenName, familyName }
}

/** A person whose source keeps the parts of the name apart. Either part may be missing. */
export function personalName(familyName?: string, givenName?: string): Creator {
  const name = [familyName, givenName].filter(Boolean).join(', ')
  return { name, nameType: 'Personal', givenName, familyName }
}
