import type { Field } from './field.js'

/**
 * A value for each field, which the field itself holds. A `WeakMap` would do the same, but V8's
 * quick collections keep its values, and with them the whole document that they are cut from.
 */
export class FieldMap<T> {
  has(field: Field): boolean {
    return field.notes?.has(this) ?? false
  }

  get(field: Field): T | undefined {
    return field.notes?.get(this) as T | undefined
  }

  set(field: Field, value: T): void {
    ;(field.notes ??= new Map()).set(this, value)
  }
}
