import type { Answer, Call } from '../api.js'
import type { Entry, RecordStore } from '../record-store.js'
import { json } from './errors.js'
import { resourceOf, STATES } from './views.js'

/** Numbered pages reach no further. */
const MAX_NUMBERED = 10_000
const DETAILS = ['prefix', 'suffix', 'xml']

type Position = Pick<Entry, 'created' | 'doi'>

/** The last search, so that paging through it takes linear time. */
const searches = new WeakMap<RecordStore, { key: string; entries: Entry[] }>()

export function list(call: Call, store: RecordStore): Answer {
  const { query, baseUrl } = call
  const entries = search(call, store)
  const size = Math.min(Number(query.get('page[size]')) || 25, 1000)
  const cursor = query.get('page[cursor]')
  const number = Math.min(Number(query.get('page[number]')) || 1, Math.floor(MAX_NUMBERED / size))
  const start = cursor === null ? (number - 1) * size : indexAfter(positionOf(cursor), entries)
  const page = entries.slice(start, start + size)
  const reachable = cursor === null ? Math.min(entries.length, MAX_NUMBERED) : entries.length
  const totalPages = Math.ceil(reachable / size)

  // A full page has a next link even where nothing follows. The link forgets the `state` filter.
  const last = number === totalPages ? undefined : page[size - 1]
  const next = new URLSearchParams(query)
  next.delete('state')
  if (cursor === null) next.set('page[number]', String(number + 1))
  else if (last) next.set('page[cursor]', cursorOf(last))
  return json(200, {
    data: page.map((entry) => listed(entry, query)),
    meta: { total: entries.length, totalPages },
    links: {
      self: `${baseUrl}/dois?${query.toString()}`,
      next: last && `${baseUrl}/dois?${next.toString()}`,
    },
  })
}

/** A wrong password makes the caller anonymous, who is shown only what is findable. */
function search({ query, account }: Call, store: RecordStore): Entry[] {
  const filters = [query.get('client-id'), query.get('prefix')]
  filters.push(account ? query.get('state') : 'findable')
  const key = JSON.stringify([store.revision, filters])
  const last = searches.get(store)
  if (last?.key === key) return last.entries
  const lists = filters.map((filter) => (filter ? filter.toLowerCase().split(',') : null))
  const matches = ({ owner, doi, state }: Entry): boolean =>
    [owner.toLowerCase(), doi.slice(0, doi.indexOf('/')), STATES[state]].every(
      (value, index) => lists[index]?.includes(value) ?? true,
    )
  const entries = store.all().filter(matches).sort(compare)
  searches.set(store, { key, entries })
  return entries
}

function compare(one: Position, other: Position): number {
  const byDoi = Number(one.doi > other.doi) - Number(one.doi < other.doi)
  return one.created.getTime() - other.created.getTime() || byDoi
}

function cursorOf({ created, doi }: Position): string {
  return Buffer.from(`${created.getTime()},${doi}`).toString('base64url')
}

/** A cursor that cannot be read is the start. */
function positionOf(cursor: string): Position {
  const [, time = 0, doi = ''] =
    /^(\d+),(.*)$/s.exec(Buffer.from(cursor, 'base64url').toString()) ?? []
  return { created: new Date(Number(time)), doi }
}

function indexAfter(position: Position, entries: Entry[]): number {
  let [low, high] = [0, entries.length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if (compare(entries[middle] as Entry, position) > 0) high = middle
    else low = middle + 1
  }
  return low
}

function listed(entry: Entry, query: URLSearchParams): object {
  const fields = query.get('fields[dois]')?.split(',')
  const bare = resourceOf(entry, {})
  const resource = fields?.every((name) => name in bare.attributes) ? bare : resourceOf(entry)
  const attributes = Object.entries(resource.attributes).filter(
    ([name]) =>
      (fields?.includes(name) ?? true) && (query.has('detail') || !DETAILS.includes(name)),
  )
  const relationships = fields ? {} : resource.relationships
  return { ...resource, attributes: Object.fromEntries(attributes), relationships }
}
