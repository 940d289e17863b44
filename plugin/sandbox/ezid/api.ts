import { randomInt } from 'node:crypto'
import { bareShoulder } from '../../../crosswalks/doi.js'
import { type Answer, type Api, type Call, page, Refusal } from '../api.js'
import {
  type Entry,
  hasShoulder,
  owns,
  type RecordStore,
  type SandboxAccount,
} from '../record-store.js'
import { redirectToBucket, requestDownload, serveDownload } from './download.js'
import { elementsToRead, identifierOf, merge, shadowArkOf } from './elements.js'
import { forward, readDataciteCopy, TEST_SHOULDER } from './forwarding.js'
import { badRequest, error, readElements, success } from './wire.js'

const BETANUMERIC = '0123456789bcdfghjkmnpqrstvwxz'

export const ezid: Api = {
  mount: '/ezid',
  rootRoutes: [
    '/id/*',
    '/shoulder/*',
    '/status',
    '/login',
    '/download_request',
    '/s3_download/*',
    '/s3_bucket/*',
  ],
  maxBytes: 2 * 2 ** 20,
  // Four run and twelve wait.
  maxInFlight: 16,
  error,

  answer(call, store) {
    const { method, path } = call
    if (path.startsWith('/id/')) {
      if (wantsHtml(call)) return page(200, 'EZID: Identifier Details')
      return ON_IDENTIFIER[method]?.(call, store) ?? error(405)
    }
    if (path.startsWith('/shoulder/')) return method === 'POST' ? mint(call, store) : error(405)
    if (path === '/download_request') {
      if (method !== 'POST') return error(405)
      checkQuery(call)
      return requestDownload(call, signedIn(call), store)
    }
    if (path.startsWith('/datacite/')) return readDataciteCopy(call, store)
    if (path.startsWith('/s3_download/')) return redirectToBucket(call)
    if (path.startsWith('/s3_bucket/')) return serveDownload(call, store)
    if (path !== '/status' && path !== '/login') return page(404, 'EZID: Page Not Found')
    if (method !== 'GET') return error(405)
    checkQuery(call)
    if (path === '/status') return success(200, 'EZID is up')
    signedIn(call)
    return success(200, 'session cookie returned')
  },
}

const ON_IDENTIFIER: Record<string, (call: Call, store: RecordStore) => Answer> = {
  GET(call, store) {
    checkQuery(call, 'prefix_match')
    const entry = existing(call, store)
    return success(200, identifierOf(entry), elementsToRead(entry, call.baseUrl))
  },

  PUT(call, store) {
    const account = signedIn(call)
    const sent = bodyOf(call)
    checkQuery(call, 'update_if_exists')
    // It must pass as a new record before EZID looks whether it is one.
    const entry = newEntry(doiOf(call), account, sent, store)
    if (!store.find(entry.doi)) return create(entry, call, store)
    if (call.query.get('update_if_exists') !== 'yes') {
      throw badRequest('identifier already exists, cannot create')
    }
    return { ...update(call, sent, store), status: 201 }
  },

  POST(call, store) {
    signedIn(call)
    const sent = bodyOf(call)
    checkQuery(call)
    return update(call, sent, store)
  },

  DELETE(call, store) {
    signedIn(call)
    checkQuery(call)
    const entry = owned(call, store)
    if (entry.state !== 'reserved') throw badRequest('identifier status does not support deletion')
    store.remove(entry.doi)
    return success(200, identifierOf(entry))
  },
}

function mint(call: Call, store: RecordStore): Answer {
  const account = signedIn(call)
  const sent = bodyOf(call)
  checkQuery(call)
  const [, issued = ''] = /^\/shoulder\/doi:(10\.[1-9]\d{3,4}\/[^a-z]*)$/.exec(call.path) ?? []
  const shoulder = issued.toLowerCase()
  const isKnown =
    shoulder === TEST_SHOULDER ||
    store.accounts.some((holder) => hasShoulder(holder, (held) => held === shoulder))
  if (!issued || !isKnown) throw badRequest('no such shoulder')
  if (listedShoulders(store, 'shouldersWithoutMinter').includes(shoulder)) {
    throw badRequest('shoulder does not support minting')
  }
  let doi
  do {
    doi = shoulder + Array.from({ length: 6 }, () => BETANUMERIC[randomInt(29)]).join('')
  } while (store.find(doi))
  return create(newEntry(doi, account, sent, store), call, store)
}

function newEntry(
  doi: string,
  account: SandboxAccount,
  sent: Map<string, string>,
  store: RecordStore,
): Entry {
  const blank = store.blank(doi, 'published', account.username)
  const isUnder = (shoulder: string): boolean => blank.doi.startsWith(shoulder)
  if (!isUnder(TEST_SHOULDER) && !hasShoulder(account, isUnder)) throw new Refusal(error(403))
  return merged(blank, sent, true, store)
}

function merged(
  entry: Entry,
  sent: Map<string, string>,
  isNew: boolean,
  store: RecordStore,
): Entry {
  const isCrossref = listedShoulders(store, 'crossrefShoulders').some((shoulder) =>
    entry.doi.startsWith(shoulder),
  )
  return merge(entry, sent, { isNew, isCrossref, options: store.options })
}

function listedShoulders(
  store: RecordStore,
  list: 'shouldersWithoutMinter' | 'crossrefShoulders',
): string[] {
  return store.accounts.flatMap((account) => account[list] ?? []).map(bareShoulder)
}

function create(entry: Entry, call: Call, store: RecordStore): Answer {
  store.save(entry)
  forward(entry, call, store)
  return success(201, `${identifierOf(entry)} | ${shadowArkOf(entry)}`)
}

function update(call: Call, sent: Map<string, string>, store: RecordStore): Answer {
  const entry = merged(owned(call, store), sent, false, store)
  store.save(entry)
  forward(entry, call, store)
  return success(200, identifierOf(entry))
}

function wantsHtml({ headers }: Call): boolean {
  return (
    (headers['user-agent'] ?? '').includes('Mozilla') ||
    /text\/html|application\/(xhtml\+)?xml/.test(headers.accept ?? '')
  )
}

function signedIn({ account }: Call): SandboxAccount {
  if (!account) throw new Refusal(error(401))
  return account
}

function bodyOf({ headers, body }: Call): Map<string, string> {
  if (!/^(text\/plain)?\s*(;\s*charset=utf-8)?$/i.test(headers['content-type'] ?? '')) {
    throw badRequest('If specified, Content-Type must be text/plain and encoding must be UTF-8')
  }
  return readElements(body)
}

function checkQuery({ query }: Call, allowed?: string): void {
  for (const name of query.keys()) {
    if (name !== allowed) throw badRequest(`unrecognized URL query parameter '${name}'`)
  }
}

function doiOf({ path }: Call): string {
  const [, doi] = /^\/id\/doi:(10\.[1-9]\d{3,4}\/[!-~]+)$/.exec(path) ?? []
  if (!doi || doi.length > 251 || /[#?]|\/\/|\/$/.test(doi)) throw badRequest('invalid identifier')
  return doi
}

function existing(call: Call, store: RecordStore): Entry {
  const entry = store.find(doiOf(call))
  if (!entry) throw badRequest('no such identifier')
  return entry
}

function owned(call: Call, store: RecordStore): Entry {
  const entry = existing(call, store)
  if (!owns(call.account, entry)) throw new Refusal(error(403))
  return entry
}
