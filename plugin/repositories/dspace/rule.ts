import { type Container, type Item, textsOf } from './resources.js'

/** Which items get a DOI. */
export interface Rule {
  entityTypes: string[]
  /** Communities and collections, by Handle or UUID. */
  include: string[]
  exclude: string[]
  requireFiles: boolean
}

export interface Candidate {
  item: Item
  /** It is one of several versions, or may be. */
  hasVersions: boolean
  hasFiles: boolean
  /** Its owning collection, and then the communities above that, as far as the public sees them. */
  parents: Container[]
}

export function needsParents({ include, exclude }: Rule): boolean {
  return include.length + exclude.length > 0
}

/** Why an item gets no new DOI, if so. */
export function whyLeftOut(candidate: Candidate, rule: Rule): string | undefined {
  const { item, hasVersions, hasFiles, parents } = candidate
  const type = item.entityType ?? textsOf(item, 'dspace.entity.type')[0] ?? 'none'
  if (!rule.entityTypes.some((each) => each.toLowerCase() === type.toLowerCase()))
    return type === 'none'
      ? 'It has no entity type, and doi.dspace.entityTypes does not list "none".'
      : `Its entity type is ${type}, which is not in doi.dspace.entityTypes.`
  if (!item.discoverable) return 'It is not discoverable in DSpace.'
  if (!item.inArchive && !hasVersions) return "It is not in DSpace's archive yet."

  const among = (names: string[]): Container | undefined =>
    parents.find(({ uuid, handle }) => names.includes(uuid) || names.includes(handle ?? ''))
  const excluded = among(rule.exclude)
  if (excluded) return `It is in "${excluded.name}", which doi.dspace.exclude names.`
  // Every item has a collection, and every collection a community.
  if (
    parents.length < 2 &&
    (rule.exclude.length > 0 || (needsParents(rule) && !among(rule.include)))
  )
    return 'Its collection or community is not public, so doi.dspace.include and doi.dspace.exclude cannot be applied.'
  if (rule.include.length > 0 && !among(rule.include))
    return `It is in "${parents[0]?.name}", which is not under doi.dspace.include.`
  if (rule.requireFiles && !hasFiles) return 'It has no files, and doi.dspace.requireFiles is on.'
  return undefined
}
