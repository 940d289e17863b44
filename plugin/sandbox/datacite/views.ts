import type { Answer, Call } from '../api.js'
import { type Entry, owns, type RecordStore } from '../record-store.js'
import { json } from './errors.js'
import { propertiesOf } from './metadata.js'

const STATES = { reserved: 'draft', published: 'findable', hidden: 'registered' }

export function resourceOf(entry: Entry): object {
  const { doi, state, url, xml, reason, created, updated } = entry
  const slash = doi.indexOf('/')
  return {
    id: doi,
    type: 'dois',
    attributes: {
      doi,
      prefix: doi.slice(0, slash),
      suffix: doi.slice(slash + 1),
      state: STATES[state],
      isActive: state === 'published',
      url,
      reason,
      ...propertiesOf(entry),
      xml: xml && Buffer.from(xml).toString('base64'),
      created,
      registered: state === 'reserved' ? null : created,
      updated,
    },
    relationships: { client: { data: { id: entry.owner.toLowerCase(), type: 'clients' } } },
  }
}

export function isVisible(entry: Entry, { account }: Call): boolean {
  return entry.state === 'published' || owns(account, entry)
}

export function list(call: Call, store: RecordStore): Answer {
  const { query, baseUrl } = call
  const client = query.get('client-id')?.toLowerCase()
  const entries = store
    .all()
    .filter((entry) => isVisible(entry, call) && (!client || entry.owner.toLowerCase() === client))
  const size = Math.min(Number(query.get('page[size]')) || 25, 1000)
  const key = query.has('page[cursor]') ? 'page[cursor]' : 'page[number]'
  const page = Number(query.get(key)) || 1
  const totalPages = Math.ceil(entries.length / size)
  const link = (number: number): string => {
    query.set(key, String(number))
    return `${baseUrl}/dois?${query.toString()}`
  }
  return json(200, {
    data: entries.slice((page - 1) * size, page * size).map(resourceOf),
    meta: { total: entries.length, totalPages },
    links: { self: link(page), next: page < totalPages ? link(page + 1) : undefined },
  })
}
