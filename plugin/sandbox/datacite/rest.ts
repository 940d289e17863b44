import { randomInt } from 'node:crypto'
import { type Answer, type Api, type Call, plain } from '../api.js'
import { type Entry, hasShoulder, owns, type RecordStore } from '../record-store.js'
import { error, json, refusal } from './errors.js'
import { list } from './list.js'
import { type Attributes, member, mergeMetadata } from './metadata.js'
import { validationErrors } from './validation.js'
import { isVisible, resourceOf } from './views.js'

export const DATACITE_XML = 'application/vnd.datacite.datacite+xml'
export const DOI_SHAPE = /^10\.\d{4,5}\/./

/** Any other event, or one from another state, succeeds and does nothing. */
const TRANSITIONS = new Map<string, Entry['state']>([
  ['register reserved', 'hidden'],
  ['publish reserved', 'published'],
  ['publish hidden', 'published'],
  ['hide published', 'hidden'],
  ['show hidden', 'published'],
])

interface Payload {
  attributes?: Attributes
  relationships?: { client?: { data?: { id?: unknown } } }
}

export const rest: Api = {
  mount: '/rest',
  rootRoutes: ['/dois', '/dois/*', '/heartbeat'],
  maxBytes: 10 * 2 ** 20,
  maxInFlight: Infinity,
  error,

  answer(call, store) {
    const [, doi, getUrl = ''] = /^\/dois\/(.+?)(\/get-url)?$/s.exec(call.path) ?? []
    switch (`${call.method} ${doi ? `/dois/:doi${getUrl}` : call.path}`) {
      case 'GET /heartbeat':
        return plain(200, 'OK')
      case 'GET /dois':
        return list(call, store)
      case 'POST /dois':
        return post(call, store)
      case 'PUT /dois/:doi':
      case 'PATCH /dois/:doi':
        return put(doi as string, call, store)
      case 'GET /dois/:doi':
        return show(existing(doi, store), call)
      case 'GET /dois/:doi/get-url':
        return showUrl(existing(doi, store), call)
      case 'DELETE /dois/:doi':
        return destroy(existing(doi, store), call, store)
      default:
        return error(404)
    }
  },
}

function existing(doi: string | undefined, store: RecordStore): Entry {
  const entry = store.find(doi ?? '')
  if (!entry) throw refusal(404)
  return entry
}

function authorise(isAllowed: boolean, { account }: Call): void {
  if (!isAllowed) throw refusal(account ? 403 : 401)
}

function show(entry: Entry, call: Call): Answer {
  if (!isVisible(entry, call)) return error(404)
  if (call.headers.accept !== DATACITE_XML) return json(200, { data: resourceOf(entry) })
  return plain(200, entry.xml ?? '', { 'content-type': `${DATACITE_XML}; charset=utf-8` })
}

/** Open to the anonymous, whom a wrong password makes of anybody, but not to other accounts. */
function showUrl(entry: Entry, call: Call): Answer {
  authorise(!call.account || owns(call.account, entry), call)
  if (entry.resolvesTo === null) return error(404, 'Not found')
  const url = entry.resolvesTo ?? entry.url
  return url === null ? plain(204, '') : json(200, { url })
}

function destroy(entry: Entry, call: Call, store: RecordStore): Answer {
  authorise(owns(call.account, entry), call)
  if (entry.state !== 'reserved') return error(405)
  store.remove(entry.doi)
  return plain(204, '')
}

function post(call: Call, store: RecordStore): Answer {
  if (!call.credentials) return error(401)
  const payload = payloadOf(call)
  const { doi, prefix } = payload.attributes ?? {}
  return create(member(doi) || randomDoi(member(prefix)), payload, call, store)
}

function put(doi: string, call: Call, store: RecordStore): Answer {
  const entry = store.find(doi)
  if (entry) {
    authorise(owns(call.account, entry), call)
    return save(entry, payloadOf(call), false, store)
  }
  return DOI_SHAPE.test(doi) ? create(doi, payloadOf(call), call, store) : error(404)
}

function create(doi: string, payload: Payload, call: Call, store: RecordStore): Answer {
  const named = member(payload.relationships?.client?.data?.id)
  const client = named ? store.account(named) : call.account
  // The server looks the repository up before it asks who is calling.
  if (!client) return error(404)
  const prefix = `${doi.split('/')[0]}/`
  authorise(client === call.account && hasShoulder(client, (held) => held.startsWith(prefix)), call)
  return save(store.blank(doi, 'reserved', client.username), payload, true, store)
}

function save(before: Entry, payload: Payload, isNew: boolean, store: RecordStore): Answer {
  const sent = { ...payload.attributes }
  const entry: Entry = {
    ...before,
    ...mergeMetadata(before, sent),
    resolvesTo: undefined,
    state: TRANSITIONS.get(`${member(sent.event)} ${before.state}`) ?? before.state,
    url: 'url' in sent ? member(sent.url) || null : before.url,
    reason: 'reason' in sent ? member(sent.reason) || null : before.reason,
  }
  const mustValidate = sent.should_validate === true || sent.should_validate === 'true'
  const errors = validationErrors(entry, { isNew, mustValidate }, store)
  if (errors.length > 0) return json(422, { errors })
  store.save(entry)
  return json(isNew ? 201 : 200, { data: resourceOf(entry) })
}

function payloadOf({ headers, body }: Call): Payload {
  let data: Payload | undefined
  try {
    const isJson = /^application\/(vnd\.api\+)?json/.test(headers['content-type'] ?? '')
    if (isJson && body) data = (JSON.parse(body) as { data?: Payload } | null)?.data
  } catch (cause) {
    throw refusal(400, (cause as Error).message)
  }
  if (!data) throw refusal(400, 'You need to provide a payload following the JSONAPI spec')
  return data
}

/** `10.1234/abcd-ef56`, or with a shoulder, `10.1234/x1-abcd-ef56`. */
export function randomDoi(shoulder: string): string {
  const [, prefix, rest] = /^(10\.\d{4,5})(?:\/(.*))?$/.exec(shoulder) ?? []
  if (!prefix) throw refusal(400, 'No valid prefix found')
  const block = (): string =>
    randomInt(32 ** 4)
      .toString(32)
      .padStart(4, '0')
  return `${prefix}/${[rest, block(), block()].filter(Boolean).join('-')}`
}
