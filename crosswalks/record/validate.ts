import type { Warn } from '../warnings.js'
import type { Shape, Slot } from './schema.js'

/**
 * The one way into a record. Returns a normalised copy of the value that is valid DataCite, without
 * the parts that are blank or wrong; undefined where nothing valid is left. Each loss is warned of.
 * Text is cleaned on the way, unless it is to be read `verbatim`.
 */
export function validate(value: unknown, slot: Slot, warn: Warn, verbatim = false): unknown {
  if (value === undefined || value === null || value === false) return undefined
  const { holds } = slot
  if (typeof holds === 'function') {
    const read = holds(
      typeof value === 'string' ? value : numberAsText(value, slot),
      warn,
      verbatim,
    )
    return read === '' ? undefined : read
  }
  if (typeof value === 'object') return validateParts(value, holds, slot, warn, verbatim)
  if (value === '') return undefined
  throw new TypeError(
    `${nameOf(slot)} must be an object with ${holds.slots.map(({ key }) => key).join(', ')}`,
  )
}

function numberAsText(value: unknown, slot: Slot): string {
  if (typeof value === 'number') return String(value)
  throw new TypeError(`${nameOf(slot)} must be text, not ${typeof value}`)
}

function validateParts(
  value: object,
  shape: Shape,
  whole: Slot,
  warn: Warn,
  verbatim: boolean,
): object | undefined {
  const { slots, dependent } = shape
  const parts = new Array<unknown>(slots.length)
  for (const key in value) {
    let index = 0
    while (index < slots.length && slots[index]?.key !== key) index++
    // Types are not checked when a crosswalk is loaded from a file, so a misspelling can get here.
    if (index === slots.length) throw new TypeError(`${nameOf(whole)} has no part "${key}"`)
    parts[index] = (value as Record<string, unknown>)[key]
  }
  const valid: Record<string, unknown> = {}
  let isBlank = true
  let missing: Slot | undefined
  for (let index = 0; index < slots.length; index++) {
    const slot = slots[index] as Shape['slots'][number]
    const { key } = slot
    const given = parts[index]
    const read = slot.atLeast === undefined ? validate : validateList
    const part = given === undefined ? undefined : read(given, slot, warn, verbatim)
    if (part !== undefined) {
      valid[key] = part
      if (key !== 'lang') isBlank = false
    } else if (slot.ifMissing === 'blank') return undefined
    else if (slot.ifMissing === 'incomplete') missing ??= slot
  }
  if (isBlank) return undefined
  if (missing) {
    warn(`a ${nameOf(whole)} without a valid ${nameOf(missing)} is left out`)
    return undefined
  }
  for (const { key, needs } of dependent) {
    if (needs === undefined || needs in valid || !(key in valid)) continue
    delete valid[key]
    warn(`a ${key} without a ${needs} is left out`)
  }
  return valid
}

function validateList(given: unknown, slot: Slot, warn: Warn, verbatim: boolean): unknown {
  const { atLeast = 0 } = slot
  const items: unknown[] = Array.isArray(given) ? given : [given]
  const valid = items
    .map((item) => validate(item, slot, warn, verbatim))
    .filter((item) => item !== undefined)
  // A polygon that has lost a corner is another shape.
  const isWhole = valid.length === items.length && valid.length >= atLeast
  if (atLeast === 0 || isWhole) return valid.length > 0 ? valid : undefined
  if (items.length > 0)
    warn(`a polygon needs at least ${atLeast} points, all valid; it is left out`)
  return undefined
}

function nameOf({ at }: Slot): string {
  return at === '.' ? 'a value' : at.replace(/^.*[/@]/, '')
}
