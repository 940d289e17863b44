import { whyNotAnId } from './events.js'
import type { RepositoryObject } from './repository.js'

/** What one object has to do with another. `head` and `version` start at a series. */
export type Relation =
  'obsoletes' | 'obsoletedBy' | 'partOf' | 'series' | 'member' | 'head' | 'version'

export interface Tie {
  relation: Relation
  /** The other object. */
  id: string
}

/** How a tie shows in the record. A resource map does not list its members. */
export const RELATION_TYPES = {
  obsoletes: 'IsNewVersionOf',
  obsoletedBy: 'IsPreviousVersionOf',
  partOf: 'IsPartOf',
  series: 'IsVersionOf',
  head: 'HasVersion',
  version: 'HasVersion',
  member: null,
} as const satisfies Record<Relation, string | null>

/** The ties that an object states itself. */
export function statedTies(object: RepositoryObject): Tie[] {
  return [
    ...tiesTo('series', [object.seriesId]),
    ...tiesTo('obsoletes', [object.obsoletes]),
    ...tiesTo('obsoletedBy', [object.obsoletedBy]),
    ...tiesTo('partOf', object.partOf),
    ...tiesTo('member', object.members),
  ].filter(({ id }) => id !== object.id)
}

/**
 * The ties that only the other side states, for hosts that keep one direction alone.
 * `incoming` are other objects' ties to this one.
 */
export function impliedTies(object: RepositoryObject, incoming: Tie[]): Tie[] {
  return [
    ...tiesTo('obsoletedBy', object.obsoletedBy ? [] : idsOf(incoming, 'obsoletes')),
    ...tiesTo('partOf', object.partOf ? [] : idsOf(incoming, 'member')),
  ]
}

/** Sorted, so that a record does not change with the order of a query's rows. */
export function idsOf(ties: Tie[], relation: Relation): string[] {
  return ties
    .filter((tie) => tie.relation === relation)
    .map(({ id }) => id)
    .sort()
}

function tiesTo(relation: Relation, ids: (string | undefined)[] = []): Tie[] {
  const usable = ids.filter((id): id is string => id !== undefined && !whyNotAnId(id))
  return [...new Set(usable)].sort().map((id) => ({ relation, id }))
}
