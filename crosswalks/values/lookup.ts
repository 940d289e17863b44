import { once } from '../once.js'
import { remember } from './remember.js'

const NOT_ASCII = /[^ -~]/

const BEYOND_LATIN = /[^ -\u017f]/

const withoutAccents = (text: string): string =>
  text.normalize('NFD').replace(/[\u0300-\u036f]+/g, '')

const latinLetters = once(() =>
  Array.from({ length: 0x180 }, (_, code) => withoutAccents(String.fromCharCode(code))),
)

export function looseKey(text: string): string {
  const lower = text.toLowerCase()
  return lower.replace(NOT_ASCII.test(lower) ? /[^\p{L}\p{N}]+/gu : /[^a-z\d]+/g, '')
}

/** In lower case and without accents, to compare words of any language. */
export function folded(text: string): string {
  const lower = text.toLowerCase()
  if (!NOT_ASCII.test(lower)) return lower
  if (lower.length > 60 || BEYOND_LATIN.test(lower)) return withoutAccents(lower)
  // Most such texts are names, for which a table is far quicker.
  let plain = ''
  for (let index = 0; index < lower.length; index++)
    plain += latinLetters()[lower.charCodeAt(index)]
  return plain
}

/** As `looseKey`, and without accents. */
export function foldedKey(text: string): string {
  return looseKey(folded(text))
}

/** Makes a table searchable without regard to case, spaces or punctuation. */
export function lookup<const T>(
  table: Readonly<Record<string, T>>,
): (text: string | undefined) => T | undefined {
  const rows = new Map(Object.entries(table).map(([key, value]) => [looseKey(key), value]))
  const find = remember((text) => rows.get(looseKey(text)))
  return (text) => (text === undefined ? undefined : find(text))
}

/** Finds a word in a controlled vocabulary, however it is capitalised or spaced. */
export function termOf<T extends string>(
  vocabulary: readonly T[],
): (text: string | undefined) => T | undefined {
  const find = lookup(Object.fromEntries(vocabulary.map((term) => [term, term])))
  const exact = new Set<string | undefined>(vocabulary)
  return (text) => (exact.has(text) ? (text as T) : find(text))
}
