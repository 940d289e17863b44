import { LRUCache } from 'lru-cache'
import pMap from 'p-map'
import { UUID } from './properties.js'
import type { Reader } from './reader.js'
import { type Item, type Metadata, textsOf } from './resources.js'

export const NAME_FIELD = /^dc\.(?:creator|contributor(?:\.\w+)?)$/
const MAX_LINKED = 1000
const MAX_AFFILIATIONS = 10
/** An edit is noticed sooner, by `forget`. This is for an entity that has been withdrawn. */
const TTL_MS = 600_000

const FIELDS = [
  'person.identifier.orcid',
  'person.affiliation.name',
  'relation.isOrgUnitOfPerson',
  'organization.legalName',
  'organization.identifier.ror',
  'dc.title',
]

type Entity = Pick<Item, 'metadata' | 'entityType'>

/** What the Person or OrgUnit behind a name adds to it. */
export interface Party {
  orcid?: string | undefined
  /** Of an OrgUnit. */
  ror?: string | undefined
  affiliations: { name: string; ror?: string | undefined }[]
}

/** Reads the public entities that an item's authors and contributors are linked to. */
export class Entities {
  private readonly cache = new LRUCache<string, { entity: Entity | undefined }>({
    max: 10_000,
    ttl: TTL_MS,
    ignoreFetchAbort: true,
    fetchMethod: async (id) => {
      const item = await this.reader.item(id)
      if (typeof item === 'string' || !item.discoverable) return { entity: undefined }
      const metadata: Metadata = Object.fromEntries(
        FIELDS.map((name) => [name, item.metadata[name]]),
      )
      return { entity: { metadata, entityType: item.entityType } }
    },
  })

  constructor(private readonly reader: Reader) {}

  forget(id: string): void {
    this.cache.delete(id)
  }

  /** By the `authority` of each name. */
  async partiesOf(item: Item): Promise<Map<string, Party>> {
    const parties = await pMap(
      [...linksOf(item)].slice(0, MAX_LINKED),
      async ([authority, id]) => {
        const entity = await this.read(id)
        return entity ? [[authority, await this.partyOf(entity)] as const] : []
      },
      { concurrency: 2 },
    )
    return new Map(parties.flat())
  }

  private async partyOf(entity: Entity): Promise<Party> {
    const [orcid] = textsOf(entity, 'person.identifier.orcid')
    const [ror] = textsOf(entity, 'organization.identifier.ror')
    if (entity.entityType === 'OrgUnit') return { ror, affiliations: [] }

    const stated = (entity.metadata['person.affiliation.name'] ?? []).slice(0, MAX_AFFILIATIONS)
    const units = textsOf(entity, 'relation.isOrgUnitOfPerson').slice(0, MAX_AFFILIATIONS)
    const affiliations = new Map<string, Party['affiliations'][number]>()
    for (const { value, authority } of [
      ...stated,
      ...units.map((id) => ({ value: '', authority: id })),
    ]) {
      const unit = await this.read(authority ?? '')
      const [legalName] = unit
        ? [...textsOf(unit, 'organization.legalName'), ...textsOf(unit, 'dc.title')]
        : []
      const name = legalName ?? value?.trim()
      if (name)
        affiliations.set(name, {
          name,
          ror: unit && textsOf(unit, 'organization.identifier.ror')[0],
        })
    }
    return { orcid, affiliations: [...affiliations.values()] }
  }

  private async read(id: string): Promise<Entity | undefined> {
    return UUID.test(id) ? (await this.cache.fetch(id))?.entity : undefined
  }
}

/** A name's authority is the entity's UUID, or a `virtual::…` that a `relation.*` value shares. */
function linksOf({ metadata }: Item): Map<string, string> {
  const related = new Map<string, string>()
  const authorities = []
  for (const [field, values = []] of Object.entries(metadata)) {
    for (const { value, authority } of values) {
      if (!authority) continue
      if (NAME_FIELD.test(field)) authorities.push(authority)
      else if (/^relation\.\w+$/.test(field) && value) related.set(authority, value)
    }
  }
  const links = authorities.map(
    (authority) => [authority, related.get(authority) ?? authority] as const,
  )
  return new Map(links.filter(([, id]) => UUID.test(id)))
}
