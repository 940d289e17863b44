import type { Client } from './client.js'
import { embedded, entriesOf, type Item, type Page, type Resource } from './resources.js'

/** A listing is thousands of searches, and fails if one does. */
const ATTEMPTS = 8

export interface Found {
  total: number
  /** Including hits whose item has gone since it was indexed. */
  hits: number
  items: Item[]
}

/** The first page of a search among public items. `more` adds to the URL's query. */
export async function search(
  client: Client,
  query: string,
  size: number,
  more = '',
): Promise<Found> {
  // This configuration includes superseded versions. A site that lacks it uses its default.
  const { json } = await client.read(
    `/api/discover/search/objects?dsoType=item&configuration=default-relationships&size=${size}&page=0${query && `&query=${encodeURIComponent(query)}`}${more}`,
    {
      attempts: ATTEMPTS,
      accept: (reply) =>
        reply.status === 200 &&
        Number.isInteger(embedded<Page>(reply.json, 'searchResult')?.page?.totalElements),
    },
  )
  const result = embedded<Page>(json, 'searchResult')
  const hits = entriesOf<Resource>(result, 'objects')
  return {
    total: result?.page?.totalElements ?? 0,
    hits: hits.length,
    items: hits.flatMap((hit) => embedded<Item>(hit, 'indexableObject') ?? []),
  }
}
