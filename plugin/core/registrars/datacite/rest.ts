import { bareShoulder, type Doi, doiPath } from '../../../../crosswalks/doi.js'
import { bytesInTurns, turnIfLarge } from '../../large-text.js'
import { afterWrite, type ApiReply, REFUSED, createApiCaller } from '../exchange.js'
import { excerptOf } from '../quote.js'
import type {
  Account,
  Change,
  Registrar,
  RegistrarCopy,
  RegistrarError,
  RegistrarState,
  Transport,
} from '../registrar.js'
import { lowerScheme } from '../stored.js'
import { resolvedUrl } from './lookup.js'
import { FOREIGN } from './probe.js'
import { listDois } from './rest-list.js'
import { checkDomain, checkPrefix } from './rest-probe.js'
import {
  hasError,
  JSON_API,
  jsonOf,
  NOT_FOUND,
  recordOf,
  REST,
  type RestRecord,
  xmlOf,
} from './rest-reply.js'

type Attributes = Record<string, string | null | undefined>
type KnownRecord = RestRecord & { state: RegistrarState }

const TAKEN = ['doi: This DOI has already been taken', 'The resource already exists.']

/**
 * A new document replaces every property but these two, which are retained unless they are sent as null
 * (the document's own value still wins over a null). Naming them would have DataCite rebuild the
 * XML from JSON and lose what JSON cannot hold. The text "false" prevents that: unlike the
 * boolean, it gets past the server's `params[:regenerate] || true`.
 */
const CLEAR_RETAINED = { language: null, version: null, regenerate: 'false' }

export function dataciteRest(account: Account, transport: Transport): Registrar {
  const callApi = createApiCaller(REST, account, transport)
  const send = (method: 'POST' | 'PUT', path: string, attributes: Attributes): Promise<ApiReply> =>
    callApi(method, path, {
      type: JSON_API,
      body: JSON.stringify({ data: { type: 'dois', attributes } }),
    })

  async function checkCredentials(shoulderOrDoi: string): Promise<void> {
    await checkPrefix(callApi, shoulderOrDoi)
  }

  /** A write creates what is missing, so its 404 is most likely about the account. */
  async function write(method: 'POST' | 'PUT', target: string, attributes: Attributes) {
    const reply = await send(method, method === 'PUT' ? pathOf(target as Doi) : '/dois', attributes)
    if (reply.errorText === NOT_FOUND) await checkCredentials(target)
    return reply
  }

  /** Null where the DOI is taken. */
  async function createIfAbsent(doi: Doi, attributes: Attributes): Promise<ApiReply | null> {
    const reply = await write('POST', doi, { doi, ...attributes })
    return isTaken(reply) ? null : reply
  }

  /** A PUT to an unknown DOI has made a draft, which nobody asked for. */
  async function discard(doi: Doi): Promise<'missing'> {
    const reply = await callApi('DELETE', pathOf(doi))
    if (reply.status !== 204 && reply.errorText !== NOT_FOUND) throw failure(reply)
    return 'missing'
  }

  async function read(doi: Doi, { resolve = false } = {}): Promise<RegistrarCopy | null> {
    const reply = await callApi('GET', pathOf(doi))
    if (reply.errorText !== NOT_FOUND) {
      const record = await confirm(reply, doi)
      const { state, url } = record
      const copy = { state, url, xml: await xmlOf(record), raw: excerptOf(reply) }
      if (!resolve || state !== 'published') return copy
      const resolvesTo = await resolvedUrl((path) => callApi('GET', path), doi)
      return resolvesTo === url ? copy : { ...copy, resolvesTo }
    }
    // That 404 also stands for "not yours" and "wrong password". This call tells them apart.
    const lookup = await callApi('GET', `${pathOf(doi)}/get-url`)
    if (lookup.errorText === NOT_FOUND) return null
    if (lookup.status === 403 && lookup.errorText !== null) {
      return { state: 'reserved', url: null, xml: null, raw: lookup.body, foreign: true }
    }
    if (lookup.status !== 204 && !jsonOf(lookup).url) throw failure(lookup)
    await checkCredentials(doi)
    throw reply.failure({
      kind: 'temporary',
      unwritten: true,
      explanation: 'The DOI is just being made.',
    })
  }

  return {
    read,
    checkCredentials,
    checkUrl: (shoulder, url) => checkDomain(callApi, shoulder, lowerScheme(url)),
    list: (starts) => listDois(account, transport, starts),

    async mint(shoulder) {
      const bare = bareShoulder(shoulder)
      const reply = await write('POST', bare, { prefix: bare.replace(/\/$/, '') })
      const doi = (await recordOf(reply))?.doi
      if (!doi?.startsWith(bare)) throw failure(reply)
      return doi
    },

    async reserve(doi) {
      const reply = await createIfAbsent(doi, {})
      return reply ? expectState('reserved', reply, await confirm(reply, doi)) : 'taken'
    },

    async create(doi, record) {
      const reply = await createIfAbsent(doi, await attributesOf(doi, { ...record, publish: true }))
      return reply ? expectState('published', reply, await confirm(reply, doi)) : 'taken'
    },

    async update(doi, change) {
      const cleared = change.xml === undefined ? {} : CLEAR_RETAINED
      const attributes = await attributesOf(doi, change)
      const reply = await write('PUT', doi, { doi, ...attributes, ...cleared })
      // An unknown DOI is validated as a new one, which lacks whatever this change leaves alone.
      const isBlank = ['url', 'xml'].some((name) => hasError(reply, `${name}: Can't be blank`))
      if (isBlank && !(await read(doi))) return 'missing'
      const record = await confirm(reply, doi)
      if (change.publish) return expectState('published', reply, record)
      return reply.status === 201
        ? afterWrite(discard(doi))
        : expectState(record.state, reply, record)
    },

    async hide(doi) {
      const reply = await write('PUT', doi, { event: 'hide' })
      const record = await confirm(reply, doi)
      if (reply.status === 201) return afterWrite(discard(doi))
      return record.state === 'reserved' ? 'reserved' : expectState('hidden', reply, record)
    },
  }
}

function pathOf(doi: Doi): string {
  return `/dois/${doiPath(doi)}`
}

async function attributesOf(doi: Doi, { url, xml, publish }: Change): Promise<Attributes> {
  const encoded = xml && (await bytesInTurns(...withIdentifier(xml, doi))).toString('base64')
  await turnIfLarge(encoded)
  return { url: url && lowerScheme(url), xml: encoded, event: publish ? 'publish' : undefined }
}

/**
 * DataCite corrects the identifier itself only where nothing but the document is sent. The document
 * comes back in parts, since joining those of a large one takes long.
 */
function withIdentifier(xml: string, doi: Doi): string[] {
  const found = /(<identifier\s[^>]*?)(?:\/>|>[^<]*<\/identifier>)/.exec(xml)
  if (!found) return [xml]
  const identifier = `${found[1]}>${doi.toUpperCase()}</identifier>`
  return [xml.slice(0, found.index), identifier, xml.slice(found.index + found[0].length)]
}

async function confirm(reply: ApiReply, doi: Doi): Promise<KnownRecord> {
  const record = await recordOf(reply)
  if (record?.doi !== doi) throw failure(reply)
  if (record.state) return { ...record, state: record.state }
  const explanation = 'The DOI is neither draft, registered nor findable: ask DataCite why.'
  throw reply.failure({ kind: 'doubtful', unwritten: false, explanation })
}

/** DataCite answers with success to an event that it ignored. */
function expectState<State extends RegistrarState>(
  state: State,
  reply: ApiReply,
  record: KnownRecord,
): State {
  if (record.state !== state) {
    const explanation = `The DOI should now be ${state}, but is ${record.state}.`
    throw reply.failure({ kind: 'doubtful', unwritten: false, explanation })
  }
  if (state === 'published' && record.lacksHandle) {
    const explanation = 'The DOI is stored but does not resolve yet; the next update tries again.'
    throw reply.failure({ kind: 'temporary', unwritten: false, explanation })
  }
  return state
}

function isTaken(reply: ApiReply): boolean {
  return TAKEN.some((text) => hasError(reply, text))
}

function failure(reply: ApiReply): RegistrarError {
  // DataCite drew a suffix that exists, or a PUT raced somebody's create.
  if (isTaken(reply)) return reply.failure({ kind: 'temporary', unwritten: true })
  const isForeign = reply.status === 403 && reply.errorText !== null
  return reply.failure(isForeign ? { ...REFUSED, explanation: FOREIGN } : undefined)
}
