import { Field, NO_ATTRIBUTES } from './field.js'
import { fieldCounter, type Limits, tooDeep } from './limits.js'
import type { Work } from './turns.js'

/**
 * Makes fields of an object, so that the same rules read it as read XML. Each property is a child,
 * an array is a repeated child, and null is absent. A `Date` becomes an ISO timestamp in UTC.
 */
export function* readObject(source: object, limits: Limits): Work<Field> {
  const countField = fieldCounter(limits)
  function* fill(parent: Field, container: object, depth: number, listName?: string): Work {
    const keys = listName === undefined ? Object.keys(container) : (container as unknown[]).keys()
    for (const key of keys) {
      const value = (container as Record<string, unknown>)[key]
      if (value === null || value === undefined) continue
      const name = listName ?? (key as string)
      const level = listName === undefined || Array.isArray(value) ? depth + 1 : depth
      if (level > limits.depth) throw tooDeep(limits)
      if (countField() % 64 === 0) yield
      const text = textOf(value)
      if (text !== undefined) parent.add(name, text)
      else if (Array.isArray(value)) yield* fill(parent, value, level, name)
      else yield* fill(parent.add(name), value, level)
    }
  }
  const record = new Field('record', NO_ATTRIBUTES)
  record.isRecord = true
  yield* fill(record, source, 1)
  return record
}

/** Undefined where the value has parts. */
export function textOf(value: unknown): string | undefined {
  if (value instanceof Date) return value.toJSON() ?? ''
  if (value instanceof Uint8Array) return Buffer.from(value).toString()
  if (value instanceof URL) return value.href
  if (typeof value === 'function') return ''
  return typeof value === 'object' ? undefined : `${value as string}`
}
