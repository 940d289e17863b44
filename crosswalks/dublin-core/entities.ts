import type { Field } from '../source/field.js'
import { FieldMap } from '../source/field-map.js'
import type { Work } from '../source/turns.js'

/** What DSpace copies from a linked Person or OrgUnit, with the same authority as its name. */
const LINKED = {
  orcid: ['person.identifier.orcid', 'dspace.virtual.orcid', 'cris.virtual.orcid'],
  affiliation: ['person.affiliation.name', 'organization.legalname'],
  ror: ['organization.identifier.ror'],
}
type Entity = Partial<Record<keyof typeof LINKED, Field[]>>

const MAX_AFFILIATIONS = 50
const entitiesByItem = new FieldMap<Map<string, Entity>>()

/** For an item of many fields this is run ahead, in turns, since a rule cannot be interrupted. */
export function* indexEntities(item: Field): Work {
  const byAuthority = new Map<string, Entity>()
  for (const [part, names] of Object.entries(LINKED) as [keyof Entity, string[]][]) {
    for (const name of names) {
      for (const field of item.named(name)) {
        const key = field.attributes.authority
        if (!key) continue
        const entity = byAuthority.get(key) ?? {}
        byAuthority.set(key, entity)
        const fields = entity[part]
        if (!fields) entity[part] = [field]
        else if (fields.length < MAX_AFFILIATIONS) fields.push(field)
        yield
      }
    }
  }
  entitiesByItem.set(item, byAuthority)
}

export function entityOf(item: Field, authority: string): Entity | undefined {
  if (!entitiesByItem.has(item)) Array.from(indexEntities(item))
  return entitiesByItem.get(item)?.get(authority)
}
