import { bareShoulder, type Doi, doiPath } from '../../../../crosswalks/doi.js'
import { type ApiReply, createApiCaller } from '../exchange.js'
import type { Account, Change, Registrar, Transport } from '../registrar.js'
import { writeAnvl } from './anvl.js'
import { listDois } from './list.js'
import { confirm, copyOf, doiOf, type Elements, EZID, failure } from './reply.js'

// EZID says all of these with a 400. They are matched whole, since a refusal echoes the metadata.
const UNKNOWN = 'bad request - no such identifier'
const TAKEN = 'bad request - identifier already exists, cannot create'
const STILL_RESERVED = 'bad request - _status: invalid identifier status change'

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

  return {
    async mint(shoulder) {
      const bare = bareShoulder(shoulder)
      const path = `/shoulder/doi:${encodeURI(bare.toUpperCase())}`
      const reply = await write('POST', path, { _status: 'reserved' })
      const doi = doiOf(reply)
      if (reply.status !== 201 || !doi?.startsWith(bare)) throw failure(reply)
      return doi
    },

    async reserve(doi) {
      return (await createIfAbsent(doi, { _status: 'reserved' })) ? 'reserved' : 'taken'
    },

    async create(doi, record) {
      return (await createIfAbsent(doi, elementsOf({ ...record, publish: true })))
        ? 'published'
        : 'taken'
    },

    async update(doi, change) {
      const reply = await write('POST', pathOf(doi), elementsOf(change))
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

    async read(doi) {
      const reply = await callApi('GET', pathOf(doi))
      if (reply.errorText === UNKNOWN) return null
      confirm(reply, 200, doi)
      const copy = copyOf(doi, reply.body, account)
      if (!copy) throw failure(reply)
      return copy
    },

    list: (starts) => listDois(account, transport, starts),

    // EZID authorises a create before it validates it. So unlike /login, this invalid one tests
    // the shoulder as well as the password.
    async checkCredentials(shoulder) {
      const path = pathOf(`${bareShoulder(shoulder)}credentials-check` as Doi)
      const reply = await write('PUT', path, { _status: 'reserved', _check: 'credentials' })
      if (!reply.errorText?.startsWith('bad request - _check')) throw failure(reply)
    },
  }
}

function pathOf(doi: Doi): string {
  return `/id/doi:${doiPath(doi)}`
}

function elementsOf({ url, xml, publish }: Change): Elements {
  return {
    _status: publish ? 'public' : undefined,
    // EZID would put the DOI in the place of this.
    _target: url?.replaceAll('${identifier}', () => '$%7Bidentifier%7D'),
    _profile: xml === undefined ? undefined : 'datacite',
    datacite: xml,
  }
}
