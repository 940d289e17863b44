// Like the real MDS, this holds nothing: it turns each request into one to the REST API.
import { STATUS_CODES } from 'node:http'
import { unescape } from 'node:querystring'
import { bareShoulder } from '../../../crosswalks/doi.js'
import { type Answer, answerOf, type Api, type Call, plain, Refusal } from '../api.js'
import { select, textOf } from '../document.js'
import { owns, type RecordStore } from '../record-store.js'
import { type Attributes, rootOf } from './metadata.js'
import { DATACITE_XML, DOI_SHAPE, randomDoi, rest } from './rest.js'

const MESSAGES: Record<number, string> = {
  400: "param 'url' required",
  401: 'Bad credentials',
  403: 'Access is denied',
  404: 'DOI not found',
  408: 'Request timeout',
}

type Handler = (id: string, call: Call, store: RecordStore) => Answer

export const mds: Api = {
  mount: '/mds',
  rootRoutes: ['/doi', '/doi/*', '/metadata', '/metadata/*'],
  // What is left of REST's 10 MiB once the document is in base64.
  maxBytes: 7.5 * 2 ** 20,
  maxInFlight: Infinity,
  error: (status) => plain(status, MESSAGES[status] ?? STATUS_CODES[status] ?? ''),

  answer(call, store) {
    if (call.path === '/heartbeat') return plain(200, 'OK')
    const [, resource, id = ''] = /^\/(doi|metadata)(?:\/(.*))?$/s.exec(call.path) ?? []
    const handle = ROUTES[`${call.method} /${resource}${id && '/:id'}`]
    if (!handle) return plain(404, 'Resource not found')
    if (call.credentials) return handle(id, call, store)
    return plain(401, 'An Authentication object was not found in the SecurityContext', {
      'www-authenticate': 'Basic realm="mds.datacite.org"',
    })
  },
}

const storeMetadata: Handler = (id, call, store) => {
  const type = call.headers['content-type']?.split(';')[0]
  if (type === 'application/x-www-form-urlencoded') {
    return plain(415, `Content type ${type} is not supported`)
  }
  if (call.body && !call.body.includes('http://datacite.org/schema/kernel')) {
    return plain(415, 'Metadata format not recognized')
  }
  const root = id ? null : rootOf(call.body)
  const named = root ? textOf(select(root, 'identifier')[0]).trim() : id
  const doi = checked(/^10\.\d{4,5}\/?$/.test(id) ? randomDoi(id) : named)
  const xml = Buffer.from(call.body).toString('base64')
  const answer = write(doi, { doi, xml, event: 'show', should_validate: 'true' }, call, store)
  if (answer.status > 201) return relay(answer, 'Not found')
  const location = `${call.baseUrl}/metadata/${encodeURI(doi.toLowerCase())}`
  return plain(201, `OK (${doi.toUpperCase()})`, { location })
}

const setUrl: Handler = (id, call, store) => {
  if (!call.body) return plain(400, '')
  const { doi, url } = Object.fromEntries(
    call.body.split('\n').map((line) => {
      const [name = '', ...value] = line.split('=')
      return [name, unescape(value.join('=').trim().replaceAll('+', ' '))]
    }),
  )
  if (!doi) return plain(400, "param 'doi' required")
  if (DOI_SHAPE.test(id) && id.toLowerCase() !== doi.toLowerCase()) {
    return plain(400, 'doi parameter does not match doi of resource')
  }
  if (!url) return plain(400, "param 'url' required")
  if (!/^(https?|ftp):\/\/\S/.test(url)) return plain(200, 'Not a valid HTTP(S) or FTP URL')
  const answer = write(doi, { url, event: 'publish', should_validate: 'true' }, call, store)
  return answer.status > 201 ? relay(answer) : plain(201, 'OK')
}

const ROUTES: Record<string, Handler> = {
  'POST /metadata': storeMetadata,
  'POST /metadata/:id': storeMetadata,
  'PUT /metadata/:id': storeMetadata,
  'POST /doi': setUrl,
  'PUT /doi/:id': setUrl,

  'GET /metadata/:id'(id, call, store) {
    const answer = forward(checked(id), { ...call, headers: { accept: DATACITE_XML } }, store)
    if (answer.status !== 200) return relay(answer, 'DOI is unknown to MDS')
    return plain(200, answer.body, { 'content-type': 'application/xml; charset=utf-8' })
  },

  'DELETE /metadata/:id'(id, call, store) {
    const answer = write(checked(id), { event: 'hide' }, call, store)
    return answer.status === 200 ? plain(200, 'OK') : relay(answer, 'Not found')
  },

  'GET /doi/:id'(id, call, store) {
    const answer = forward(`${checked(id)}/get-url`, call, store)
    if (answer.status !== 200) return relay(answer)
    return plain(200, (JSON.parse(answer.body) as { url: string }).url)
  },

  'DELETE /doi/:id'(id, call, store) {
    const answer = forward(checked(id), call, store)
    return answer.status === 204 ? plain(200, 'OK') : relay(answer)
  },

  'GET /doi'(_id, { account }, store) {
    if (!account) return mds.error(401)
    // It lists the handles under the account's first prefix, whoever owns them.
    const entries = store.all()
    const first = account.shoulders?.[0] ?? entries.find((entry) => owns(account, entry))?.doi
    const prefix = `${bareShoulder(first ?? '').split('/')[0]}/`
    const dois = entries
      .filter(({ doi, state }) => state !== 'reserved' && doi.startsWith(prefix))
      .map(({ doi }) => doi.toUpperCase())
    return plain(dois.length > 0 ? 200 : 204, dois.join('\n'))
  },
}

function checked(doi: string): string {
  if (!DOI_SHAPE.test(doi)) throw new Refusal(mds.error(404))
  return doi
}

function forward(path: string, call: Call, store: RecordStore): Answer {
  return answerOf(() => rest.answer({ ...call, path: `/dois/${path}` }, store))
}

function write(doi: string, attributes: Attributes, call: Call, store: RecordStore): Answer {
  const relationships = { client: { data: { id: call.credentials?.username } } }
  const body = JSON.stringify({ data: { type: 'dois', attributes, relationships } })
  const headers = { 'content-type': 'application/vnd.api+json' }
  return forward(doi, { ...call, method: 'PUT', headers, body }, store)
}

/** Passes on REST's status, with MDS's own words or REST's first title. */
function relay({ status, body }: Answer, notFound = MESSAGES[404]): Answer {
  const { errors } = JSON.parse(body || '{}') as { errors?: { title: string }[] }
  if (status === 401 || status === 403) return mds.error(status)
  return plain(status, (status === 404 ? notFound : errors?.[0]?.title) ?? '')
}
