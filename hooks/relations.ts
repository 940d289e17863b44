import { whyNotAnId } from './events.js'
import type { RepositoryObject } from './repository.js'

/** What one object has to do with another. `head` and `version` start at a series. */
export type RelationKind =
  'obsoletes' | 'obsoletedBy' | 'partOf' | 'series' | 'member' | 'head' | 'version'

export interface Relation {
  kind: RelationKind
  /** The other object. */
  id: string
}

/** How a relation shows in the record. A resource map does not list its members. */
export const RELATION_TYPES = {
  obsoletes: 'IsNewVersionOf',
  obsoletedBy: 'IsPreviousVersionOf',
  partOf: 'IsPartOf',
  series: 'IsVersionOf',
  head: 'HasVersion',
  version: 'HasVersion',
  member: null,
} as const satisfies Record<RelationKind, string | null>

/** The relations that an object states itself. */
export function statedRelations(object: RepositoryObject): Relation[] {
  return [
    ...relationsTo('series', [object.seriesId]),
    ...relationsTo('obsoletes', [object.obsoletes]),
    ...relationsTo('obsoletedBy', [object.obsoletedBy]),
    ...relationsTo('partOf', object.partOf),
    ...relationsTo('member', object.members),
  ].filter(({ id }) => id !== object.id)
}

/**
 * The relations that only the other side states, for hosts that keep one direction alone.
 * `incoming` are other objects' relations to this one.
 */
export function impliedRelations(object: RepositoryObject, incoming: Relation[]): Relation[] {
  return [
    ...relationsTo('obsoletedBy', object.obsoletedBy ? [] : idsOf(incoming, 'obsoletes')),
    ...relationsTo('partOf', object.partOf ? [] : idsOf(incoming, 'member')),
  ]
}

/** Sorted, so that a record does not change with the order of a query's rows. */
export function idsOf(relations: Relation[], kind: RelationKind): string[] {
  return relations
    .filter((relation) => relation.kind === kind)
    .map(({ id }) => id)
    .sort()
}

function relationsTo(kind: RelationKind, ids: (string | undefined)[] = []): Relation[] {
  const usable = ids.filter((id): id is string => id !== undefined && !whyNotAnId(id))
  return [...new Set(usable)].sort().map((id) => ({ kind, id }))
}
