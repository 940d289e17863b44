import type { Field } from '../source/field.js'

/** For a rule that looks at other fields for each of its own. With all of them it would be quadratic. */
export function firstFields(item: Field | undefined, name: string, most = 20): readonly Field[] {
  const fields = item?.named(name) ?? []
  return fields.length > most ? fields.slice(0, most) : fields
}
