import { type CallApi, createApiCaller } from '../exchange.js'
import { type Account, type ListedDoi, RegistrarError, type Transport } from '../registrar.js'
import { repositoryId } from './rest-account.js'
import { probe } from './rest-probe.js'
import { fieldsOf, jsonOf, parseRecord, xmlOf, REST, textOf } from './rest-reply.js'

const MAX_PAGE_SIZE = 1000
const FIRST_CURSOR = '1'

interface Page {
  resources: unknown[]
  total: number
  nextCursor: string | null
}

export async function* listDois(
  account: Account,
  transport: Transport,
  starts: string[],
): AsyncGenerator<ListedDoi> {
  const [first] = starts
  if (first === undefined) return
  const callApi = createApiCaller(REST, account, transport)
  const query = queryFor(account, starts)
  // With a wrong password the list succeeds, and holds only the findable DOIs.
  await probe(callApi, first)
  let [pageCount, seen, total] = [0, 0, 0]
  for await (const page of pages(callApi, query)) {
    for (const resource of page.resources) {
      const record = parseRecord(resource)
      if (!record) throw incomplete('an entry is not a DOI record')
      const { doi, state, url } = record
      if (!starts.some((start) => doi.startsWith(start))) continue
      const xml = await xmlOf(record)
      yield { doi, copy: state && { state, url, xml, raw: JSON.stringify(resource) } }
    }
    pageCount += 1
    seen += page.resources.length
    total = page.total
  }
  if (seen < total) throw incomplete(`it ended after ${seen} of ${total}`)
  if (pageCount > 1) await probe(callApi, first)
}

function queryFor(account: Account, starts: string[]): Record<string, string> {
  const id = repositoryId(account)
  if (id === null) {
    const message =
      "DataCite lists DOIs by repository: set doi.username to the repository's id, and doi.password to the API key"
    throw new RegistrarError('refused', message, { unwritten: true })
  }
  return {
    'client-id': id,
    prefix: [...new Set(starts.map((start) => start.split('/')[0]))].join(','),
    // The XML comes only with the details.
    detail: 'true',
    'fields[dois]': 'doi,state,url,xml',
    'disable-facets': 'true',
  }
}

/** By cursor, since numbered pages stop at 10,000 DOIs. */
async function* pages(callApi: CallApi, query: Record<string, string>): AsyncGenerator<Page> {
  const cursors = new Set<string>()
  let cursor: string | null = FIRST_CURSOR
  let size = MAX_PAGE_SIZE
  while (cursor !== null) {
    let page: Page
    try {
      page = await readPage(callApi, { ...query, 'page[size]': `${size}`, 'page[cursor]': cursor })
    } catch (error) {
      if (!(error instanceof RegistrarError && error.details.oversize && size > 1)) throw error
      size = Math.ceil(size / 10)
      continue
    }
    cursors.add(cursor)
    cursor = page.nextCursor
    if (cursor !== null && cursors.has(cursor)) throw incomplete('its pages repeat')
    size = Math.min(size * 2, MAX_PAGE_SIZE)
    yield page
  }
}

async function readPage(callApi: CallApi, query: Record<string, string>): Promise<Page> {
  const reply = await callApi('GET', `/dois?${new URLSearchParams(query).toString()}`)
  const { data, meta, links } = jsonOf(reply)
  const { total } = fieldsOf(meta)
  if (reply.status !== 200 || !Array.isArray(data) || typeof total !== 'number') {
    throw reply.failure()
  }
  // Only the cursor is taken from the link, so that the password stays with `doi.baseUrl`.
  const nextQuery = new URLSearchParams(textOf(fieldsOf(links).next)?.split('?')[1])
  return { resources: data, total, nextCursor: nextQuery.get('page[cursor]') }
}

function incomplete(cause: string): RegistrarError {
  const message = `DataCite's list of DOIs may be incomplete: ${cause}`
  return new RegistrarError('temporary', message, { unwritten: true })
}
