import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { escapeUTF8 as escape } from 'entities'
import { EML, eml } from './memory-repository.js'

export const NODE_ID = 'urn:node:EXAMPLE'
export const ORE = 'http://www.openarchives.org/ore/terms'
const BASE = '/metacat/d1/mn'
const V1 = 'http://ns.dataone.org/service/types/v1'
const V2 = 'http://ns.dataone.org/service/types/v2.0'
const XML = { 'content-type': 'text/xml' }

const element = (name, text) =>
  text === undefined ? '' : `<${name}>${escape(String(text))}</${name}>`
const hash = (text) => createHash('md5').update(text).digest('hex')

export function errorXml(name, status, { description = name, ...more } = {}) {
  const attributes = Object.entries({ detailCode: 0, ...more }).map(
    ([key, value]) => ` ${key}="${escape(String(value))}"`,
  )
  return `<?xml version="1.0" encoding="UTF-8"?><error name="${name}" errorCode="${status}"${attributes.join('')}>${element('description', description)}</error>`
}

export function resourceMap(id, members) {
  const uri = (each) => `https://cn.example.org/cn/v2/resolve/${encodeURIComponent(each)}`
  const described = (each, more = '') =>
    `<rdf:Description rdf:about="${uri(each)}">${element('dcterms:identifier', each)}${more}</rdf:Description>`
  return `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:ore="${ORE}/" xmlns:dcterms="http://purl.org/dc/terms/">
${described(id, `<ore:describes rdf:resource="${uri(id)}#aggregation"/>`)}
<ore:Aggregation rdf:about="${uri(id)}#aggregation">${members.map((each) => `<ore:aggregates rdf:resource="${uri(each)}"/>`).join('\n')}</ore:Aggregation>
${members.map((each) => described(each)).join('\n')}
</rdf:RDF>`
}

/** Ways to answer badly, for `intercept`. */
export const FAULTS = {
  hang: () => {},
  reset: (response) => response.destroy(),
  reply:
    (status, body, headers = XML) =>
    (response) =>
      response.writeHead(status, headers).end(body),
  endless:
    (piece, status = 200) =>
    (response) => {
      const block = piece.repeat(Math.ceil(65_536 / piece.length))
      const more = () => response.write(block, (error) => error || setImmediate(more))
      response.writeHead(status, XML)
      more()
    },
  /** Sends a start, and then nothing. */
  stall: (start) => (response) => response.writeHead(200, XML).write(start),
}

/** A DataONE Member Node with Metacat's quirks, or GMN's. */
class MemberNode {
  objects = new Map()
  /** Each as `{ call, id, query, headers }`. */
  requests = []
  /** Given a request, it may return one of the FAULTS. */
  intercept = () => undefined

  constructor({ kind = 'metacat', nodeId = NODE_ID, pageCap, token, closedListing = false }) {
    this.isMetacat = kind === 'metacat'
    this.pageCap = pageCap ?? (this.isMetacat ? 7000 : 5000)
    Object.assign(this, { nodeId, token, closedListing })
  }

  /**
   * Adds a public EML object, or changes the given fields of one. `members` makes a resource map,
   * and `systemMetadata` is served in place of the generated document. With `accessQueryFails`,
   * Metacat calls it not found, and still lists it. Returns the id.
   */
  put(id, { members, ...fields } = {}) {
    this.objects.set(id, {
      id,
      formatId: EML,
      bytes: eml('Tide pool census'),
      readers: ['public'],
      rightsHolder: 'CN=Ada Lee,O=Example',
      authority: this.nodeId,
      ...this.objects.get(id),
      modified: Date.now(),
      ...(members && { formatId: ORE, bytes: resourceMap(id, members) }),
      ...fields,
    })
    return id
  }

  /** How many requests of one call there were, for one id or for all. */
  count(call, id) {
    return this.requests.filter((each) => each.call === call && (!id || each.id === id)).length
  }

  handle({ url, headers }, response) {
    const [path, search] = url.split('?')
    const [, name, encoded] =
      new RegExp(`^${BASE}/v2/(node|meta|object)(?:/([^/]+))?$`).exec(path) ?? []
    const id =
      encoded && decodeURIComponent(this.isMetacat ? encoded.replaceAll('+', ' ') : encoded)
    const call = name === 'object' && !id ? 'list' : name
    const request = { call, id, query: Object.fromEntries(new URLSearchParams(search)), headers }
    this.requests.push(request)
    const answer = this.intercept(request) ?? this.answer(request)
    answer(response)
  }

  answer({ call, id, query, headers }) {
    // An invalid token silently becomes `public`.
    const isTrusted = this.token !== undefined && headers.authorization === `Bearer ${this.token}`
    const mayRead = ({ readers, rightsHolder }) =>
      isTrusted || [...readers, rightsHolder].includes('public')
    const refuse = (name, status, detailCode) => {
      const about = this.isMetacat ? {} : { nodeId: this.nodeId, ...(id && { identifier: id }) }
      return FAULTS.reply(status, errorXml(name, status, { detailCode, ...about }))
    }
    if (!call) return FAULTS.reply(404, '<html><h1>Not Found</h1></html>')
    if (call === 'node') {
      const facts = element('identifier', this.nodeId) + element('baseURL', this.baseUrl)
      return FAULTS.reply(200, `<d1:node xmlns:d1="${V2}" type="mn">${facts}</d1:node>`)
    }
    if (call === 'list') {
      if (this.closedListing && !isTrusted) return refuse('NotAuthorized', 401, 1520)
      return FAULTS.reply(200, this.list(query, this.isMetacat ? () => true : mayRead))
    }
    const object =
      this.objects.get(id) ??
      [...this.objects.values()].findLast((each) => each.seriesId === id && !each.obsoletedBy)
    if (!object) return refuse('NotFound', 404, this.isMetacat ? 1420 : 1060)
    if (object.accessQueryFails) return refuse('NotFound', 404, call === 'meta' ? 1420 : 1800)
    if (!mayRead(object)) return refuse('NotAuthorized', 401, 1040)
    return FAULTS.reply(200, call === 'meta' ? systemMetadata(object) : object.bytes)
  }

  list({ fromDate, toDate, identifier, replicaStatus, start = 0, count = 1000 }, isListed) {
    // GMN goes by how an object came to it, and Metacat by who has the authority now.
    const isReplica = (each) =>
      each.authority !== this.nodeId && (this.isMetacat || !each.handedOver)
    const all = [...this.objects.values()].filter(
      (each) =>
        isListed(each) &&
        (!identifier || [each.id, each.seriesId].includes(identifier)) &&
        !(replicaStatus === 'false' && isReplica(each)) &&
        !(each.modified < Date.parse(fromDate)) &&
        !(each.modified >= Date.parse(toDate)),
    )
    const end = Number(start) + Math.min(Number(count), this.pageCap)
    // With no tie-break, the order of equals depends on how many rows the database has to sort.
    const rank = new Map(all.map((each) => [each, hash(`${each.id} ${end}`)]))
    all.sort((a, b) =>
      this.isMetacat
        ? b.modified - a.modified || (rank.get(a) < rank.get(b) ? -1 : 1)
        : a.modified - b.modified,
    )
    const infos = all.slice(Number(start), end).map(({ id, formatId, modified, bytes }) => {
      const time = new Date(modified).toISOString().replace('Z', this.isMetacat ? '+00:00' : '417')
      return `<objectInfo>${element('identifier', id)}${element('formatId', formatId)}<checksum algorithm="MD5">${hash(bytes)}</checksum>${element('dateSysMetadataModified', time)}${element('size', Buffer.byteLength(bytes))}</objectInfo>`
    })
    return `<d1:objectList xmlns:d1="${V1}" start="${start}" count="${infos.length}" total="${all.length}">${infos.join('')}</d1:objectList>`
  }
}

function systemMetadata(object) {
  const rules = object.readers.map(
    (subject) => `<allow>${element('subject', subject)}<permission>read</permission></allow>`,
  )
  return (
    object.systemMetadata ??
    `<?xml version="1.0" encoding="UTF-8"?><d1:systemMetadata xmlns:d1="${V2}">${[
      element('identifier', object.id),
      element('formatId', object.formatId),
      element('size', Buffer.byteLength(object.bytes)),
      `<checksum algorithm="MD5">${hash(object.bytes)}</checksum>`,
      element('rightsHolder', object.rightsHolder),
      rules.length > 0 ? `<accessPolicy>${rules.join('')}</accessPolicy>` : '',
      element('obsoletes', object.obsoletes),
      element('obsoletedBy', object.obsoletedBy),
      element('archived', object.archived),
      element('dateUploaded', '2022-03-04T05:06:07.000+00:00'),
      element('dateSysMetadataModified', new Date(object.modified).toISOString()),
      element('authoritativeMemberNode', object.authority),
      element('seriesId', object.seriesId),
    ].join('')}</d1:systemMetadata>`
  )
}

/** A Member Node on loopback, closed with the test. `kind` is `metacat` or `gmn`. */
export async function startMemberNode(t, options = {}) {
  const node = new MemberNode(options)
  const server = createServer((request, response) => node.handle(request, response))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => server.close().closeAllConnections())
  node.baseUrl = `http://127.0.0.1:${server.address().port}${BASE}`
  return node
}
