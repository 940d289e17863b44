import type { Answer } from '../api.js'
import { administersItems, type Call, json, mayRead, refuse } from './call.js'
import { pagingOf, render } from './hal.js'
import { itemResource } from './resources.js'
import { isAtLeast } from './site.js'

const SORTS = ['score', 'dc.title', 'dc.date.issued', 'dc.date.accessioned']

/** Hits come from the index, and their items from the database. Only one of the orders is played. */
export function search(call: Call): Answer {
  const { content, query, baseUrl } = call
  const { setup } = content
  const [sort = 'score', direction] = query.get('sort')?.split(',') ?? []
  const found = setup.solr ? content.index.find(query.get('query') ?? '') : undefined
  if (!found || !SORTS.includes(sort) || [...query.keys()].some((key) => key.startsWith('f.')))
    refuse(call, 400)

  const configuration = query.get('configuration')
  const showsEarlier = configuration === 'default-relationships' && isAtLeast(setup, '7.3')
  const seesAll = administersItems(call) || setup.onCampus
  const hits = found.filter(
    (hit) => hit.isFindable && (hit.isPublic || seesAll) && (hit.isLatest || showsEarlier),
  )
  if (sort === 'dc.date.accessioned') {
    hits.sort((a, b) => a.accessioned.localeCompare(b.accessioned))
    if (direction?.toUpperCase() === 'DESC') hits.reverse()
  }

  const { number, size } = pagingOf(call)
  const capped = Math.min(size, setup.maxResults)
  const type = {
    type: 'discover',
    ...(isAtLeast(setup, '10') && { uniqueType: 'discover.discover' }),
  }
  const objects = hits.slice(number * size, number * size + capped).map(({ uuid }) => {
    const item = content.items.get(uuid)
    const shown = item &&
      mayRead(call, item) && {
        _links: { indexableObject: { href: `${baseUrl}/api/core/items/${uuid}` } },
        _embedded: { indexableObject: render(call, itemResource(call, item)) },
      }
    return { hitHighlights: null, ...type, ...shown }
  })
  const _links = { self: { href: `${baseUrl}/api/discover/search/objects` } }
  const page = {
    number,
    size,
    totalPages: Math.ceil(hits.length / size),
    totalElements: hits.length,
  }
  return json({
    ...{ id: null, scope: null, query: query.get('query'), appliedFilters: null, sort: null },
    ...{ configuration, ...type, _links },
    _embedded: { searchResult: { _embedded: { objects }, page, _links }, facets: [] },
  })
}
