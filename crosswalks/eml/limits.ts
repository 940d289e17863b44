import { CrosswalkError } from '../error.js'
import type { Field } from '../source/field.js'

// One element is mapped in one go, while the host waits. These are far above what real files hold.

/** The elements in one party: its names, roles and identifiers. */
export const MAX_PARTY_ELEMENTS = 1000
/** A party's people, times their affiliations, times their roles. */
export const MAX_PARTY_VALUES = 5000
/** The points of one ring, or the rings of one place. */
export const MAX_POINTS = 5000
/** The elements of one description. */
export const MAX_TEXT_ELEMENTS = 20_000
/** The translations of one text. */
export const MAX_LANGUAGES = 100
/** What `references` may add to a document: its characters, and 64 for each element. */
export const MAX_REFERRED_SIZE = 48 * 2 ** 20

export function tooLargeParty({ name, line }: Field): CrosswalkError {
  const message = `one ${name} has more than ${MAX_PARTY_ELEMENTS} elements, or its names, organisations and roles make more than ${MAX_PARTY_VALUES} combinations; give each person an element of their own`
  return new CrosswalkError('LIMIT_EXCEEDED', message, { line })
}
