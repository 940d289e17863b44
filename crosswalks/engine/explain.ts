import type { DataCiteRecord, Property } from '../record/record.js'
import { PROPERTY_NAMES } from '../record/schema.js'
import type { Field } from '../source/field.js'
import type { Origin } from './record-builder.js'

export interface Explanation {
  /** The crosswalk that read the source, if one did. */
  crosswalk?: string
  /** Each value of the record, with the rule that made it and the field that the rule matched. */
  values: { property: Property; value: unknown; rule: string; field?: string; line?: number }[]
  /** The fields that no rule read, with how often each occurs and the first line that has it. */
  unread: { field: string; count: number; line?: number }[]
}

export function explainValues(
  record: DataCiteRecord,
  origins: readonly Origin[],
): Explanation['values'] {
  return PROPERTY_NAMES.flatMap((property) => {
    // `fitToSize` takes values from the end of a list, so the rest still pair off with their origins.
    const values = [record[property] ?? []].flat()
    return origins
      .filter((origin) => origin.property === property)
      .slice(0, values.length)
      .map(({ rule, field }, index) => ({
        property,
        value: values[index],
        rule,
        field: field?.path,
        line: field?.line,
      }))
  })
}

export function unreadFields(root: Field): Explanation['unread'] {
  const unread = new Map<string, Explanation['unread'][number]>()
  const note = (field: string, line: number | undefined, count = 1): void => {
    const earlier = unread.get(field)
    if (earlier) earlier.count += count
    else unread.set(field, { field, count, line })
  }
  const visit = (field: Field): void => {
    if (!field.wasRead && field.ownText.trim() !== '') note(field.path, field.line)
    field.children.forEach(visit)
    for (const [name, { line, count }] of field.skipped ?? []) {
      note(field.isRecord ? name : `${field.path}/${name}`, line, count)
    }
  }
  root.all('/.').forEach(visit)
  return [...unread.values()].sort((a, b) => (a.line ?? 0) - (b.line ?? 0))
}
