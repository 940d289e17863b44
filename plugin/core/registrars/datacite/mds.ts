import { randomInt } from 'node:crypto'
import { bareShoulder, type Doi, doiPath, parseDoi } from '../../../../crosswalks/doi.js'
import { afterWrite, type ApiReply, createApiCaller } from '../exchange.js'
import {
  type Account,
  type Registrar,
  type RegistrarCopy,
  RegistrarError,
  type Transport,
} from '../registrar.js'
import { lowerScheme } from '../stored.js'
import { DENIED, failure, isOk, MDS, NO_DOI, NO_METADATA, writeFailure } from './mds-reply.js'
import { placeholder } from './placeholder.js'
import { probeDoi } from './probe.js'
import { restAccount } from './rest-account.js'
import { listDois } from './rest-list.js'
import { checkDomain } from './rest-probe.js'
import { REST } from './rest-reply.js'

export function dataciteMds(account: Account, transport: Transport): Registrar {
  const callApi = createApiCaller(MDS, account, transport)

  /** MDS's 403 says either "not yours" or "I cannot reach my back end". */
  async function readUrl(doi: Doi): Promise<{ reply: ApiReply; url: string | null }> {
    const reply = await callApi('GET', `/doi/${doiPath(doi)}`)
    const url = reply.body.trim()
    if (reply.status === 200 && /^[a-z]+:\/\/[^\r\n]+$/i.test(url)) return { reply, url }
    if (reply.status === 204 || reply.errorText === NO_DOI || reply.errorText === DENIED) {
      return { reply, url: null }
    }
    throw failure(reply)
  }

  /** Null for a DOI that we may not see; empty for a draft without metadata. */
  async function readXml(doi: Doi): Promise<string | null> {
    const reply = await callApi('GET', `/metadata/${doiPath(doi)}`)
    if (reply.errorText === NO_METADATA) return null
    const isXml = reply.headers['content-type']?.startsWith('application/xml')
    const isRecord = reply.body.trim() === '' || /<(\w+:)?resource[\s>]/.test(reply.body)
    if (reply.status !== 200 || !isXml || !isRecord) throw failure(reply)
    return reply.body.trim() && reply.body
  }

  async function read(doi: Doi): Promise<RegistrarCopy | null> {
    const { reply, url } = await readUrl(doi)
    // This call is never refused, so by answering at all it shows that the back end is up.
    const xml = await readXml(doi)
    const raw = `${reply.status} ${reply.body}\n${xml ?? ''}`
    if (reply.errorText === DENIED) {
      return { state: xml ? 'published' : 'reserved', url, xml: xml || null, raw, foreign: true }
    }
    if (xml !== null) {
      return { state: reply.status === 204 ? 'reserved' : 'published', url, xml: xml || null, raw }
    }
    if (reply.errorText === NO_DOI) return null
    // Anybody may look up a URL, but only the owner sees metadata that is not findable.
    await checkCredentials(doi)
    throw reply.failure({
      kind: 'temporary',
      unwritten: true,
      explanation: 'The DOI has just gone.',
    })
  }

  function putXml(doi: Doi, xml: string): Promise<ApiReply> {
    const content = { type: 'application/xml;charset=UTF-8', body: xml }
    return callApi('PUT', `/metadata/${doiPath(doi)}`, content)
  }

  async function storeXml(doi: Doi, xml: string): Promise<void> {
    const reply = await putXml(doi, xml)
    const stored = parseDoi(/^OK \((.+)\)$/.exec(reply.body.trim())?.[1])
    if (reply.status !== 201 || stored !== doi) throw writeFailure(reply)
  }

  /** Setting the URL is what publishes. */
  async function publish(doi: Doi, url: string): Promise<'published' | 'missing'> {
    // MDS form-decodes both values.
    const body = `doi=${encodeURIComponent(doi)}\nurl=${encodeURIComponent(lowerScheme(url))}`
    const type = 'text/plain;charset=UTF-8'
    const reply = await callApi('PUT', `/doi/${doiPath(doi)}`, { type, body })
    if (reply.status === 201 && reply.body.trim() === 'OK') return 'published'
    if (reply.errorText === "Can't be blank" && !(await read(doi))) return 'missing'
    if (reply.errorText === NO_DOI) await checkCredentials(doi)
    throw failure(reply)
  }

  /** MDS has no create-only call. Whoever writes between this read and this write loses. */
  async function createIfAbsent(doi: Doi, xml: string): Promise<boolean> {
    if (await read(doi)) return false
    await storeXml(doi, xml)
    return true
  }

  async function checkCredentials(shoulderOrDoi: string): Promise<void> {
    const doi = probeDoi(shoulderOrDoi)
    const reply = await putXml(doi, placeholder(doi))
    if (reply.status !== 422 || reply.errorText === null) throw writeFailure(reply)
  }

  /** Hiding an unknown DOI has made an empty draft of it. */
  async function discard(doi: Doi): Promise<'missing'> {
    const reply = await callApi('DELETE', `/doi/${doiPath(doi)}`)
    if (!isOk(reply) && reply.errorText !== NO_DOI) throw failure(reply)
    return 'missing'
  }

  return {
    read,
    checkCredentials,

    // MDS passes on only the first of DataCite's objections, which would be to the invalid DOI.
    checkUrl: (shoulder, url) =>
      checkDomain(
        createApiCaller(REST, restAccount(account), transport),
        shoulder,
        lowerScheme(url),
      ),

    // MDS's own list has no drafts, covers only the account's first prefix, and silently leaves
    // out whatever the Handle system failed to send.
    list: (starts) => listDois(restAccount(account), transport, starts),

    // MDS can choose a suffix, but overwrites a DOI that has it already.
    async mint(shoulder) {
      const doi = `${bareShoulder(shoulder)}${randomBlock()}-${randomBlock()}` as Doi
      if (await createIfAbsent(doi, placeholder(doi))) return doi
      const message = `${doi} was drawn at random and is taken: the next attempt draws another`
      throw new RegistrarError('temporary', message, { unwritten: true })
    },

    async reserve(doi) {
      return (await createIfAbsent(doi, placeholder(doi))) ? 'reserved' : 'taken'
    },

    async create(doi, { url, xml }) {
      if (!(await createIfAbsent(doi, xml))) return 'taken'
      if ((await afterWrite(publish(doi, url))) === 'published') return 'published'
      throw new RegistrarError('temporary', `The draft of ${doi} was deleted before it had its URL`)
    },

    async update(doi, change) {
      let { url } = change
      // Metadata alone restores a hidden DOI but leaves a draft a draft, with the same reply.
      if (url === undefined && change.publish) {
        const copy = await read(doi)
        if (!copy) return 'missing'
        if (copy.url === null) throw withoutUrl(doi, copy)
        url = copy.url
      }
      if (change.xml === undefined) {
        if (url !== undefined) return publish(doi, url)
        return (await read(doi)) ? 'accepted' : 'missing'
      }
      await storeXml(doi, change.xml)
      return url === undefined ? 'accepted' : afterWrite(publish(doi, url))
    },

    async hide(doi) {
      const reply = await callApi('DELETE', `/metadata/${doiPath(doi)}`)
      if (isOk(reply)) return 'hidden'
      if (reply.status !== 201 || reply.body.trim() !== '') throw writeFailure(reply)
      return afterWrite(discard(doi))
    },
  }
}

function withoutUrl(doi: Doi, { foreign }: RegistrarCopy): RegistrarError {
  const cause = foreign
    ? 'it belongs to another account'
    : 'it has no URL there, and none was given'
  const message = `DataCite MDS cannot publish ${doi}: ${cause}`
  return new RegistrarError('refused', message, { unwritten: true })
}

function randomBlock(): string {
  return randomInt(36 ** 4)
    .toString(36)
    .padStart(4, '0')
}
