import type { Crosswalk } from '../engine/crosswalk.js'
import type { AnyRule } from '../engine/rules.js'
import { PROPERTY_NAMES } from '../record/schema.js'
import type { Field } from '../source/field.js'
import { READ_FIELDS } from './field-names.js'

/** A repository's items have few different sets of fields. */
const MAX_SETS = 200

const BITS = new Map([...READ_FIELDS].map((name, index) => [name, index]))
const known = new WeakMap<Crosswalk, Map<string, Crosswalk>>()

function narrowed(crosswalk: Crosswalk, item: Field): Crosswalk {
  const mayBeThere = (path: string): boolean =>
    !READ_FIELDS.has(path) || item.named(path).length > 0
  const table = PROPERTY_NAMES.map((property) => [
    property,
    (crosswalk.rules[property] as readonly AnyRule[]).flatMap((rule) => {
      const paths = rule.paths.filter(mayBeThere)
      return paths.length > 0 || rule.paths.length === 0 ? [{ ...rule, paths }] : []
    }),
  ])
  return { ...crosswalk, rules: Object.fromEntries(table) as Crosswalk['rules'] }
}

/** The crosswalk without the paths that the item does not have, which are most of them. */
export function withPresentRules(crosswalk: Crosswalk, item: Field): Crosswalk {
  const present = new Array<number>(Math.ceil(BITS.size / 16)).fill(0)
  for (const name of item.childNames()) {
    const bit = BITS.get(name)
    if (bit !== undefined) present[bit >> 4] = (present[bit >> 4] ?? 0) | (1 << (bit & 15))
  }
  const key = String.fromCharCode(...present)
  let bySet = known.get(crosswalk)
  if (!bySet || bySet.size >= MAX_SETS) known.set(crosswalk, (bySet = new Map<string, Crosswalk>()))
  let found = bySet.get(key)
  if (!found) bySet.set(key, (found = narrowed(crosswalk, item)))
  return found
}
