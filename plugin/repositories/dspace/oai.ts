import { readXmlDocument } from '../../../crosswalks/dataone/document.js'
import type { Client } from './client.js'
import { HANDLE } from './properties.js'
import type { Reader } from './reader.js'
import { SiteError } from './reply.js'
import { search } from './search.js'

/** So that a search for them fits into a URL. */
const HANDLES_AT_ONCE = 50

interface OaiPage {
  handles: string[]
  token: string | undefined
}

/**
 * Lists the items that OAI-PMH offers and the search does not. The search index learns of an
 * embargo's end only at the item's next edit, and never of a save whose indexing failed.
 */
export async function* missedBySearch(
  reader: Reader,
  since: Date | undefined,
): AsyncGenerator<string> {
  for (let page = await firstOaiPage(reader.client, since); page;) {
    const { handles, token }: OaiPage = page
    for (let start = 0; start < handles.length; start += HANDLES_AT_ONCE) {
      for await (const handle of notFound(
        reader.client,
        handles.slice(start, start + HANDLES_AT_ONCE),
      )) {
        const found = await reader.resolve(handle)
        if (found?.kind === 'items') yield found.uuid
      }
    }
    page = token
      ? await oaiPage(reader.client, `resumptionToken=${encodeURIComponent(token)}`)
      : null
    if (page && page.token === token)
      throw new SiteError('OAI-PMH gives the same page again and again')
  }
}

/** Null where the site has no OAI-PMH. */
export function firstOaiPage(client: Client, since: Date | undefined): Promise<OaiPage | null> {
  const from = since ? `&from=${since.toISOString().slice(0, 19)}Z` : ''
  return oaiPage(client, `metadataPrefix=oai_dc${from}`)
}

async function oaiPage(client: Client, query: string): Promise<OaiPage | null> {
  const { status, body } = await client.read(`/oai/request?verb=ListIdentifiers&${query}`, {
    accept: (reply) =>
      reply.status === 404 || (reply.status === 200 && reply.body.includes('<OAI-PMH')),
  })
  if (status === 404) return null
  const root = await readXmlDocument(body, 'OAI-PMH', 'an OAI-PMH reply')
  const [error] = root.all('error')
  if (error && error.attributes.code !== 'noRecordsMatch')
    throw new SiteError(`OAI-PMH answered ${error.attributes.code}: ${error.text}`)
  const handles = root
    .all('ListIdentifiers/header')
    .filter(({ attributes }) => attributes.status !== 'deleted')
    .map((header) => header.get('identifier')?.split(':').at(-1) ?? '')
  return {
    handles: handles.filter((handle) => HANDLE.test(handle)),
    token: root.get('ListIdentifiers/resumptionToken'),
  }
}

/** Counts, and halves the list where the count falls short, so that no items need be read. */
async function* notFound(client: Client, handles: string[]): AsyncGenerator<string> {
  const { total } = await search(client, `handle:("${handles.join('" OR "')}")`, 1)
  if (total >= handles.length) return
  if (total === 0) return yield* handles
  const half = Math.ceil(handles.length / 2)
  yield* notFound(client, handles.slice(0, half))
  yield* notFound(client, handles.slice(half))
}
