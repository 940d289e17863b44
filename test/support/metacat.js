import { escapeUTF8 as escape } from 'entities'
import { startMemberNode } from './member-node.js'

const UNKNOWN = '(:unkn)'
const PUBLIC = { _status: 'public', _export: 'yes' }
const RESERVED = { _status: 'reserved', _export: 'no' }

/** Of EML it takes the title, among little else. Of anything else it knows only the system metadata. */
function thinRecord(doi, { formatId, bytes, rightsHolder }) {
  const title = /eml/.test(formatId) && /<title>([^<]*)/.exec(bytes)?.[1]
  return `<resource xmlns="http://datacite.org/schema/kernel-4" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="http://datacite.org/schema/kernel-4 https://schema.datacite.org/meta/kernel-4.3/metadata.xsd"><identifier identifierType="DOI">${escape(doi.slice(4))}</identifier><creators><creator><creatorName>${escape(rightsHolder)}</creatorName></creator></creators><titles><title xml:lang="en">${title || UNKNOWN}</title></titles><publisher>Example Data Repository</publisher><publicationYear>2022</publicationYear><resourceType resourceTypeGeneral="Dataset"/><formats><format>${escape(formatId)}</format></formats></resource>`
}

/**
 * Metacat with its own DOI code on. Each call changes `node` at once. As in Metacat, the write to
 * EZID follows in the background, and its failure is only logged: `settled()` waits for it.
 */
class Metacat {
  /** Each as `{ doi, elements, reply }`. */
  writes = []
  /** Each write waits for this first. Set it to have one arrive late. */
  beforeWrite = async () => {}
  #queue = Promise.resolve()

  constructor(node, ezidUrl, { shoulder = 'doi:10.5072/FK2', autoPublish = true, siteUrl }) {
    Object.assign(this, { node, ezidUrl, shoulder, autoPublish })
    this.siteUrl = siteUrl ?? new URL(node.baseUrl).origin
  }

  settled() {
    return this.#queue
  }

  /** Reserves a DOI. The node does not change. */
  async generate() {
    const names = ['title', 'creator', 'publisher', 'publicationyear']
    const unknown = Object.fromEntries(names.map((name) => [`datacite.${name}`, UNKNOWN]))
    const reply = await this.#ezid('POST', `shoulder/${this.shoulder}`, { ...unknown, ...RESERVED })
    const doi = /^success: (doi:\S+)/.exec(reply)?.[1]
    if (!doi) throw new Error(reply)
    return doi
  }

  /** `fields` are those of the node's `put`. A private object's DOI is registered like any other. */
  create(id, fields) {
    this.#register(this.node.put(id, fields))
    return id
  }

  /** Both versions get a new time of modification, but only the new one is registered. */
  update(oldId, id, fields) {
    const old = this.node.objects.get(oldId)
    this.node.put(oldId, { obsoletedBy: id })
    return this.create(id, { ...old, id, modified: Date.now(), obsoletes: oldId, ...fields })
  }

  /** MetacatUI's button: a new, public version under a new DOI. A package's map is not imitated. */
  async publish(oldId) {
    return this.update(oldId, await this.generate(), { readers: ['public'] })
  }

  updateSystemMetadata(id, fields) {
    const { readers, seriesId = '' } = this.node.objects.get(id)
    const closes = readers.includes('public') && fields?.readers?.includes('public') === false
    if (closes && [id, seriesId].some((each) => each.startsWith('doi:')))
      throw new Error("InvalidRequest: a DOI's object must stay public")
    this.#register(this.node.put(id, fields))
  }

  /** It sends no record, and the time of modification moves only if the object was private. */
  publishIdentifier(id) {
    const object = this.#head(id)
    if (!object.readers.includes('public'))
      this.node.put(object.id, { readers: [...object.readers, 'public'] })
    this.#write(id, PUBLIC, { mayCreate: false })
  }

  /** The time of modification moves, and nothing is written. */
  archive(id) {
    this.node.put(id, { archived: true })
  }

  /** The admin page's "Update DOIs": it writes, and the time of modification stays. */
  updateDois(ids) {
    for (const id of ids) this.#register(this.#head(id).id)
  }

  #head(id) {
    const { objects } = this.node
    return (
      objects.get(id) ??
      [...objects.values()].findLast((each) => each.seriesId === id && !each.obsoletedBy)
    )
  }

  #register(id) {
    const object = this.node.objects.get(id)
    const dois = [id, ...(object.seriesId && !object.obsoletedBy ? [object.seriesId] : [])]
    for (const doi of dois.filter((each) => each.startsWith(this.shoulder))) {
      // The id is not encoded.
      const _target = /eml/.test(object.formatId)
        ? `${this.siteUrl}/metacatui/view/${doi}`
        : `${this.node.baseUrl}/v1/object/${doi}`
      const elements = {
        ...(this.autoPublish && PUBLIC),
        datacite: thinRecord(doi, object),
        _target,
      }
      // Without autoPublish, Metacat reads the DOI first, and gives up if EZID does not have it.
      this.#write(doi, elements, { mayCreate: this.autoPublish })
    }
  }

  #write(doi, elements, { mayCreate }) {
    this.#queue = this.#queue.then(async () => {
      await this.beforeWrite(doi)
      const send = (method) => this.#ezid(method, `id/${doi}`, elements).catch(String)
      let reply = mayCreate ? await send('PUT') : ''
      if (!reply.startsWith('success')) reply = await send('POST')
      this.writes.push({ doi, elements, reply })
    })
  }

  async #ezid(method, path, elements) {
    const lines = Object.entries(elements).map(
      ([name, value]) => `${name}: ${value.replace(/[%\r\n]/g, encodeURIComponent)}`,
    )
    const headers = {
      authorization: `Basic ${btoa('apitest:apitest')}`,
      'content-type': 'text/plain; charset=UTF-8',
      'user-agent': 'Metacat',
    }
    const url = `${this.ezidUrl}/${encodeURI(path).replace(/[#?]/g, encodeURIComponent)}`
    return (await fetch(url, { method, headers, body: lines.join('\n') })).text()
  }
}

/** A Member Node, `metacat.node`, that registers its DOIs at the sandbox's EZID. */
export async function startMetacat(t, sandbox, options = {}) {
  const metacat = new Metacat(await startMemberNode(t, options), sandbox.baseUrl('ezid'), options)
  t.teardown(() => metacat.settled())
  return metacat
}
