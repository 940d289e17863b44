import { CrosswalkError } from '../error.js'
import { once } from '../once.js'

export interface Limits {
  /** The largest source that is read. */
  bytes: number
  /** The deepest nesting that is read. */
  depth: number
}

export const DEFAULT_LIMITS: Limits = { bytes: 64 * 1024 * 1024, depth: 200 }

/** Fields are walked by recursion, which the stack bears to about this depth. */
export const MAX_DEPTH = 2000

/** The most characters that a rule is handed at once, and the longest attribute. */
export const MAX_TEXT = 1_000_000

/** The most children and texts of one field. 40,000 indented authors come to 80,000. */
export const MAX_PIECES = 250_000

/** The most attributes of an element, and keys of an object. */
export const MAX_NAMES = 10_000

/**
 * Stands for any text over the limit, so that the text need not be kept. It is too long for a rule
 * as well, and nothing is left of it once it is normalised.
 */
export const overlongText = (): string => overlong().text
const overlong = once(() => ({ text: '\ufffd'.repeat(MAX_TEXT + 1) }))

export function resolveLimits(given: Partial<Limits> = {}): Limits {
  const { bytes = DEFAULT_LIMITS.bytes, depth = DEFAULT_LIMITS.depth } = given
  if (!(bytes >= 1 && depth >= 1 && depth <= MAX_DEPTH)) {
    throw new CrosswalkError(
      'BAD_OPTION',
      `the limits are ${bytes} bytes and ${depth} levels: expected positive numbers, and at most ${MAX_DEPTH} levels`,
    )
  }
  return { bytes, depth }
}

export function tooLarge({ bytes }: Limits): CrosswalkError {
  return new CrosswalkError(
    'LIMIT_EXCEEDED',
    `the source is larger than the limit of ${bytes} bytes; raise the limit if it really is metadata`,
  )
}

/**
 * Counts the fields that are kept, and refuses too many. A source within the byte limit could
 * otherwise be millions of empty elements, and take gigabytes.
 */
export function fieldCounter({ bytes }: Limits): (line?: number, fields?: number) => number {
  const max = Math.max(100_000, Math.floor(bytes / 64))
  let count = 0
  return (line, fields = 1) => {
    if ((count += fields) <= max) return count
    const message = `the source has more than ${max} fields for the crosswalk to read; raise the limit on its bytes if it really is metadata`
    throw new CrosswalkError('LIMIT_EXCEEDED', message, { line })
  }
}

export function tooDeep({ depth }: Limits, line?: number): CrosswalkError {
  return new CrosswalkError(
    'LIMIT_EXCEEDED',
    `the source nests deeper than the limit of ${depth} levels; flatten it or raise the limit`,
    { line },
  )
}

export function tooMany(what: string, line?: number): CrosswalkError {
  const message = `the source has ${what}, far more than metadata needs; take it out`
  return new CrosswalkError('LIMIT_EXCEEDED', message, { line })
}
