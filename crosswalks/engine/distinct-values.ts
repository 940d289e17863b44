type Parts = Record<string, unknown>

/** Tells whether a valid value repeats an earlier one, however many there are. */
export class DistinctValues {
  /** Most values differ in their first text. Null where several have it, and are told by signature. */
  readonly #byFirstText = new Map<unknown, unknown>()
  readonly #signatures = new Set<string>()

  constructor(values: readonly unknown[]) {
    for (const value of values) this.add(value)
  }

  /** Returns whether the value is new. */
  add(value: unknown): boolean {
    const text = firstText(value)
    const earlier = this.#byFirstText.get(text)
    this.#byFirstText.set(text, earlier === undefined ? value : null)
    if (earlier === undefined) return true
    if (earlier !== null) this.#signatures.add(signature(earlier))
    return this.#signatures.size < this.#signatures.add(signature(value)).size
  }
}

export function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object') return a === b
  const left = a as Parts
  const right = b as Parts
  for (const key in left) if (!isSame(left[key], right[key])) return false
  for (const key in right) if (!(key in left)) return false
  return true
}

// The validator writes parts in one order, so equal values agree in both of these.

function firstText(value: unknown): unknown {
  if (typeof value === 'object') for (const key in value) return firstText((value as Parts)[key])
  return value
}

function signature(value: unknown): string {
  if (typeof value !== 'object') return `${value as string}`
  let text = ''
  for (const key in value) text += `${key}\0${signature((value as Parts)[key])}\0`
  return text
}
