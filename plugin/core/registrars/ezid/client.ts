import { bareShoulder, type Doi, doiPath } from '../../../../crosswalks/doi.js'
import { readPublicCopy } from '../datacite/lookup.js'
import { type ApiReply, createApiCaller, REFUSED } from '../exchange.js'
import type { Account, Change, Registrar, RegistrarCopy, Transport } from '../registrar.js'
import { parseAnvl, writeAnvl } from './anvl.js'
import { listDois } from './list.js'
import { confirm, copyOf, doiOf, type Elements, EZID, failure } from './reply.js'
import { arrivalOf, isForwarded, targetFor } from './target.js'

// EZID says all of these with a 400. They are matched whole, since a refusal echoes the metadata.
const UNKNOWN = 'bad request - no such identifier'
const TAKEN = 'bad request - identifier already exists, cannot create'
const STILL_RESERVED = 'bad request - _status: invalid identifier status change'
const NO_MINTER = [
  'bad request - no such shoulder',
  'bad request - shoulder does not support minting',
]

export function ezid(account: Account, transport: Transport): Registrar {
  const callApi = createApiCaller(EZID, account, transport)
  const write = (method: 'PUT' | 'POST', path: string, elements: Elements): Promise<ApiReply> =>
    callApi(method, path, { type: 'text/plain; charset=UTF-8', body: writeAnvl(elements) })

  /** Without `update_if_exists`, a PUT only creates. */
  async function createIfAbsent(doi: Doi, elements: Elements): Promise<boolean> {
    const reply = await write('PUT', pathOf(doi), elements)
    if (reply.errorText === TAKEN) return false
    confirm(reply, 201, doi)
    return true
  }

  /** EZID draws a suffix before it refuses the element, so this skips one that nobody has seen. */
  async function checkMinter(shoulder: string): Promise<void> {
    const reply = await write('POST', minterPath(shoulder), {
      _status: 'reserved',
      _check: 'minter',
    })
    if (reply.errorText?.startsWith('bad request - _check')) return
    if (!NO_MINTER.includes(reply.errorText ?? '')) throw failure(reply)
    const explanation = `EZID cannot choose suffixes under ${shoulder}: ask EZID for a minter, or change doi.suffix.`
    throw reply.failure({ ...REFUSED, explanation })
  }

  return {
    async mint(shoulder) {
      const bare = bareShoulder(shoulder)
      const reply = await write('POST', minterPath(shoulder), { _status: 'reserved' })
      const doi = doiOf(reply)
      if (reply.status !== 201 || !doi?.startsWith(bare)) throw failure(reply)
      return doi
    },

    async reserve(doi) {
      return (await createIfAbsent(doi, { _status: 'reserved' })) ? 'reserved' : 'taken'
    },

    async create(doi, record) {
      return (await createIfAbsent(doi, elementsOf(doi, { ...record, publish: true })))
        ? 'published'
        : 'taken'
    },

    async update(doi, change) {
      const reply = await write('POST', pathOf(doi), elementsOf(doi, change))
      if (reply.errorText === UNKNOWN) return 'missing'
      confirm(reply, 200, doi)
      return change.publish ? 'published' : 'accepted'
    },

    async hide(doi) {
      const reply = await write('POST', pathOf(doi), { _status: 'unavailable | withdrawn' })
      if (reply.errorText === UNKNOWN) return 'missing'
      if (reply.errorText === STILL_RESERVED) return 'reserved'
      confirm(reply, 200, doi)
      return 'hidden'
    },

    async read(doi, { resolve = false } = {}) {
      const reply = await callApi('GET', pathOf(doi))
      if (reply.errorText === UNKNOWN) return null
      confirm(reply, 200, doi)
      const copy = copyOf(doi, reply.body, account)
      if (!copy) throw failure(reply)
      const { dataciteUrl } = account
      if (!resolve || !dataciteUrl || copy.state !== 'published' || !isForwarded(doi)) return copy
      return withPublicCopy(copy, await readPublicCopy(dataciteUrl, transport, doi))
    },

    list: (starts) => listDois(account, transport, starts),

    // EZID authorises a create before it validates it. So unlike /login, this invalid one tests
    // the shoulder as well as the password. A Crossref shoulder objects to `_export` first.
    async checkCredentials(shoulder, { mints = false } = {}) {
      const path = pathOf(`${bareShoulder(shoulder)}credentials-check` as Doi)
      const reply = await write('PUT', path, {
        _status: 'reserved',
        _export: 'no',
        datacite: 'invalid on purpose',
      })
      if (reply.errorText?.includes('Crossref')) {
        const explanation = `EZID registers ${shoulder} with Crossref, which takes no DataCite record: use a DataCite shoulder.`
        throw reply.failure({ ...REFUSED, explanation })
      }
      if (!reply.errorText?.includes('Metadata validation error')) throw failure(reply)
      if (mints) await checkMinter(shoulder)
    },

    // EZID does not tell which domains DataCite allows.
    async checkUrl(shoulder, url) {
      targetFor(bareShoulder(shoulder) as Doi, url)
    },
  }
}

function minterPath(shoulder: string): string {
  return `/shoulder/doi:${encodeURI(bareShoulder(shoulder).toUpperCase())}`
}

function withPublicCopy(
  copy: RegistrarCopy,
  { url, xml }: Pick<RegistrarCopy, 'url' | 'xml'>,
): RegistrarCopy {
  const { resolvesTo, ...rest } = copy
  // Some escapes arrive decoded, and mean the same.
  const expected =
    resolvesTo === undefined ? arrivalOf(parseAnvl(copy.raw)._target ?? '') : copy.url
  const agrees = url !== null && (url === expected || url === copy.url)
  return { ...rest, publicXml: xml, ...(!agrees && { resolvesTo: url }) }
}

function pathOf(doi: Doi): string {
  return `/id/doi:${doiPath(doi)}`
}

function elementsOf(doi: Doi, { url, xml, publish }: Change): Elements {
  return {
    _status: publish ? 'public' : undefined,
    // Metacat reserves with `no`, which keeps a DOI out of EZID's search.
    _export: publish ? 'yes' : undefined,
    _target: url && targetFor(doi, url),
    _profile: xml === undefined ? undefined : 'datacite',
    datacite: xml,
  }
}
