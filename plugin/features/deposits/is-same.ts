import { isDeepStrictEqual } from 'node:util'

/** As they would be stored. */
export function isSame(a: unknown, b: unknown): boolean {
  const [one, other] = [JSON.stringify([a]), JSON.stringify([b])]
  // Texts of the same length may differ only in the order of their keys.
  return (
    one === other ||
    (one.length === other.length && isDeepStrictEqual(JSON.parse(one), JSON.parse(other)))
  )
}
