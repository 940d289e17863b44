import type { Reader } from './reader.js'
import type { Container, Item } from './resources.js'

const MAX_DEPTH = 50

export const PARENTS_QUERY = `embed=owningCollection${'/parentCommunity'.repeat(4)}`

/** An item's owning collection, and the communities above it. */
export async function readParents(reader: Reader, item: Item): Promise<Container[]> {
  const parents: Container[] = []
  let parent = await reader.linked<Container>(item, `/api/core/items/${item.uuid}/owningCollection`)
  while (parent && parents.push(parent) < MAX_DEPTH) {
    const kind = parents.length === 1 ? 'collections' : 'communities'
    const path = `/api/core/${kind}/${encodeURIComponent(parent.uuid)}/parentCommunity`
    parent = await reader.linked<Container>(parent, path)
  }
  return parents
}
