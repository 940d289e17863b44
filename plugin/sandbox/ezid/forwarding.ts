// EZID passes each change on to DataCite's MDS, and tells nobody when that fails.
import { escapeUTF8 } from 'entities/escape'
import { type Answer, answerOf, type Call } from '../api.js'
import { mds } from '../datacite/mds.js'
import { rest } from '../datacite/rest.js'
import { type Entry, RecordStore } from '../record-store.js'
import { KERNEL_4 } from '../schema.js'
import { CITATION, quotedIdentifierOf } from './elements.js'

export const TEST_SHOULDER = '10.5072/fk2'

const copies = new WeakMap<RecordStore, RecordStore>()

/** DataCite's records of the DOIs that came through this EZID. */
function copiesOf(store: RecordStore): RecordStore {
  const { accounts, options } = store
  const copy = copies.get(store) ?? new RecordStore({ accounts, domains: options.domains })
  copies.set(store, copy)
  return copy
}

/** An unavailable DOI gets the tombstone's URL, and stays findable. */
export function forward(entry: Entry, call: Call, store: RecordStore): void {
  if (entry.state === 'reserved' || entry.doi.startsWith(TEST_SHOULDER)) return
  const post = (path: string, body: string): Answer =>
    answerOf(() => mds.answer({ ...call, method: 'POST', path, body }, copiesOf(store)))
  if (post('/metadata', entry.xml ?? formRecord(entry)).status !== 201) return
  const page = `/id/${quotedIdentifierOf(entry)}`
  const url =
    entry.state === 'hidden'
      ? `${call.baseUrl}/tombstone${page}`
      : (entry.url ?? call.baseUrl + page)
  // MDS form-decodes what EZID has not encoded.
  post('/doi', `doi=${entry.doi.toUpperCase()}\nurl=${url}`.replaceAll('\\', '\\\\'))
}

/** DataCite's REST API as the public sees it, under `/datacite`. An EZID account is none there. */
export function readDataciteCopy(call: Call, store: RecordStore): Answer {
  if (call.method !== 'GET') return rest.error(401)
  const path = call.path.slice('/datacite'.length)
  const baseUrl = `${call.baseUrl}/datacite`
  return rest.answer({ ...call, path, baseUrl, account: null }, copiesOf(store))
}

function formRecord({ doi, elements }: Entry): string {
  const [creator, title, publisher, date = ''] = Object.values(CITATION).map((names) =>
    escapeUTF8(names.map((name) => elements[name]).find(Boolean) ?? ''),
  )
  const [type = 'Other'] = /^\w+/.exec(elements['datacite.resourcetype'] ?? '') ?? []
  return `<resource xmlns="${KERNEL_4}">
<identifier identifierType="DOI">${escapeUTF8(doi)}</identifier>
<creators><creator><creatorName>${creator}</creatorName></creator></creators>
<titles><title>${title}</title></titles>
<publisher>${publisher}</publisher>
<publicationYear>${/^\d{4}/.exec(date)?.[0] ?? '0000'}</publicationYear>
<resourceType resourceTypeGeneral="${type}"/>
</resource>`
}
