import { Field, NO_ATTRIBUTES } from './field.js'
import { fieldCounter, type Limits, tooDeep } from './limits.js'

/**
 * Makes fields of an object, so that the same rules read it as read XML. Each property is a child,
 * an array is a repeated child, and null is absent. A `Date` becomes an ISO timestamp in UTC.
 */
export function readObject(source: object, limits: Limits): Field {
  const countField = fieldCounter(limits)
  const fill = (field: Field, value: object, depth: number): void => {
    for (const [key, part] of Object.entries(value)) add(field, key, part, depth + 1)
  }
  const add = (parent: Field, name: string, value: unknown, depth: number): void => {
    if (value === null || value === undefined) return
    if (depth > limits.depth) throw tooDeep(limits)
    countField()
    const text = textOf(value)
    if (text !== undefined) parent.add(name, text)
    else if (!Array.isArray(value)) fill(parent.add(name), value, depth)
    else for (const item of value) add(parent, name, item, Array.isArray(item) ? depth + 1 : depth)
  }
  const record = new Field('record', NO_ATTRIBUTES)
  record.isRecord = true
  fill(record, source, 1)
  return record
}

function textOf(value: unknown): string | undefined {
  if (value instanceof Date) return value.toJSON() ?? ''
  if (value instanceof Uint8Array) return Buffer.from(value).toString()
  if (value instanceof URL) return value.href
  if (typeof value === 'function') return ''
  return typeof value === 'object' ? undefined : `${value as string}`
}
