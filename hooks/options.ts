import { closest } from 'fastest-levenshtein'
import { DoiError } from './errors.js'

/** A sentence for each key that means nothing, with the nearest one that does. */
export function unknownOptions(given: object, known: readonly string[]): string[] {
  return Object.keys(given)
    .filter((key) => !known.includes(key))
    .map((key) => {
      const nearest =
        known.find((each) => each.toLowerCase().includes(key.toLowerCase())) ?? closest(key, known)
      return `${key} is not an option. Did you mean ${nearest}?`
    })
}

const KINDS = {
  flag: { expected: 'true or false', test: (value) => typeof value === 'boolean' },
  text: { expected: 'text', test: (value) => typeof value === 'string' },
  number: { expected: 'a number', test: Number.isFinite },
  list: { expected: 'an array', test: Array.isArray },
  function: { expected: 'a function', test: (value) => typeof value === 'function' },
} satisfies Record<string, { expected: string; test: (value: unknown) => boolean }>

export type OptionKinds = Record<string, keyof typeof KINDS | readonly string[]>

/** For calls where a slip would be permanent: an ignored `dryrun` would mint for real. */
export function checkOptions(call: string, given: unknown, kinds: OptionKinds): void {
  const refuse = (fault: string): never => {
    throw new DoiError('DOI_BAD_OPTION', `${call}: ${fault}`)
  }
  if (given === undefined) return
  if (typeof given !== 'object' || given === null || Symbol.iterator in given) {
    return refuse(`expected an object of options: ${Object.keys(kinds).join(', ')}`)
  }
  for (const fault of unknownOptions(given, Object.keys(kinds))) refuse(fault)
  for (const [key, kind] of Object.entries(kinds)) {
    const value = (given as Record<string, unknown>)[key]
    if (value === undefined) continue
    if (typeof kind !== 'string') {
      if (!kind.includes(value as string)) refuse(`${key} must be one of ${kind.join(', ')}`)
    } else if (!KINDS[kind].test(value)) {
      refuse(`${key} must be ${KINDS[kind].expected}`)
    }
  }
}
