import { encodePath } from '../../../crosswalks/url-path.js'
import { messageOf } from '../../../hooks/errors.js'
import type { RepositoryObject } from '../../../hooks/repository.js'
import { digestOf } from '../../core/digest.js'
import { Client } from './client.js'
import { Entities } from './entities.js'
import { FILES_QUERY, type Originals, readFiles, readOriginals } from './files.js'
import { Identity } from './identity.js'
import { claimOf, type ItemDois, sortDois } from './item-dois.js'
import { searchAll } from './listing.js'
import { Memory } from './memory.js'
import { type Described, metadataOf } from './metadata.js'
import { missedBySearch } from './oai.js'
import { PARENTS_QUERY, readParents } from './parents.js'
import { type DspaceCore, UUID } from './properties.js'
import { Reader } from './reader.js'
import { type AccessStatus, type Identifiers, type Item, textsOf } from './resources.js'
import { needsParents, type Rule, whyLeftOut } from './rule.js'
import { type Account, Session } from './session.js'
import { readVersions, type Versions } from './versions.js'
import { WriteBack } from './write-back.js'

const FORMAT_ID = 'http://www.dspace.org/xmlns/dspace/dim'
const ITEM_QUERY = `embed=identifiers&embed=version&embed=accessStatus&${FILES_QUERY}`
/** OAI-PMH moves only when cron runs, so it has nothing to add to a shorter time. */
const OAI_DELAY_MS = 600_000

export interface SiteSettings {
  url: string
  uiUrl: string | undefined
  /** `uiUrl` is the admin's own word, which goes before what the ledger remembers. */
  overrulesLedger: boolean
  account: Account | undefined
  rule: Rule
  rateLimit: number
  timeoutMs: number
}

interface Details extends Described {
  versions: Versions
  dois: ItemDois
  originals: Originals[]
}

/** What a DSpace site's answers mean. Items are read anonymously, so nothing private can arrive. */
export class DspaceSite {
  readonly client: Client
  readonly reader: Reader
  readonly rule: Rule
  readonly writeBack: WriteBack | undefined
  private readonly identity: Identity
  private readonly entities: Entities
  private readonly memory = new Memory()

  constructor({ url, uiUrl, overrulesLedger, account, rule, rateLimit, timeoutMs }: SiteSettings) {
    this.rule = rule
    this.client = new Client(url, timeoutMs, rateLimit)
    this.identity = new Identity(this.client, uiUrl)
    this.identity.remember = (found) =>
      this.memory.pin(found, overrulesLedger && uiUrl !== undefined)
    this.reader = new Reader(this.client, this.identity)
    this.entities = new Entities(this.reader)
    this.writeBack =
      account && new WriteBack(this.reader, new Session(this.client, account), this.memory)
  }

  /** Gives it the plugin's settings and ledger. */
  attach(core: DspaceCore): void {
    this.memory.core = core
    this.identity.forget()
  }

  async getObject(id: string): Promise<RepositoryObject | 'private' | 'deleted' | null> {
    if (!UUID.test(id)) return this.identity.confirm().then(() => null)
    const { reader, rule, memory } = this
    const item = await reader.item(
      id,
      needsParents(rule) ? `${ITEM_QUERY}&${PARENTS_QUERY}` : ITEM_QUERY,
    )
    if (typeof item === 'string') return item
    const details = await this.detailsOf(item)
    const { versions, dois, originals, access } = details
    const leftOut = whyLeftOut(
      {
        item,
        hasVersions: item._embedded?.version !== null,
        // The files of a closed bundle are not listed, but the access status tells of them.
        hasFiles:
          originals.some(({ total }) => total > 0) ||
          /^(?:embargo|restricted)$/.test(access?.status ?? ''),
        parents: needsParents(rule) ? await readParents(reader, item) : [],
      },
      rule,
    )
    const claim = await claimOf(item, dois, { isLeftOut: leftOut !== undefined, memory })
    const reason = claim.reason ?? leftOut
    // A new DOI is for good, so the site is asked again who it is before one can be made.
    const mayGetOne = !reason && !dois.shown.some((doi) => memory.isOurs(doi))
    const { uiUrl, name } = await this.identity.confirm(mayGetOne ? 0 : undefined)
    return {
      ...{ id, formatId: FORMAT_ID, rightsHolder: name, doi: claim.doi },
      dateUploaded: textsOf(item, 'dc.date.accessioned')[0] ?? item.lastModified,
      accessPolicy: [{ subject: 'Anonymous', permission: 'read' }],
      url: `${uiUrl}/handle/${encodePath(item.handle ?? '')}`,
      obsoletes: versions.earlier.at(-1)?.uuid,
      obsoletedBy: versions.next?.uuid,
      excluded: reason ? { reason } : undefined,
      // `lastModified` moves neither with a linked Person nor with the end of a file's embargo.
      metadataRevision: digestOf([metadataOf(details, { files: [], isWhole: false }), originals]),
    }
  }

  async getMetadata(id: string): Promise<object | null> {
    const item = UUID.test(id) ? await this.reader.item(id, ITEM_QUERY) : 'deleted'
    if (typeof item === 'string') return null
    const details = await this.detailsOf(item)
    return metadataOf(details, await readFiles(this.reader, details.originals))
  }

  async *listObjects(since?: Date): AsyncGenerator<string> {
    await this.identity.confirm(0)
    for await (const id of searchAll(this.reader, since)) {
      this.entities.forget(id)
      yield id
    }
    // A listing that another site has answered must not count as whole.
    await this.identity.confirm(0)
    if (since && Date.now() - since.getTime() < OAI_DELAY_MS) return
    try {
      yield* missedBySearch(this.reader, since)
    } catch (error) {
      this.memory.core?.log.warn(
        `DSpace's OAI-PMH could not be read, so an item whose embargo has ended may be found only later: ${messageOf(error)}`,
      )
    }
  }

  private async detailsOf(item: Item): Promise<Details> {
    const { reader } = this
    const path = `/api/core/items/${item.uuid}`
    const table = await reader.linked<Identifiers>(item, `${path}/identifiers`)
    if (table === undefined && item._links?.identifiers)
      throw this.client.failure({ method: 'GET', path }, 'DSpace does not say whether it has a DOI')
    const versions = await readVersions(reader, item)
    const dois = await sortDois(item, table, versions, this.memory)
    return {
      ...{ item, versions, dois, field: this.memory.field() },
      originals: await readOriginals(reader, item),
      access: (await reader.linked<AccessStatus>(item, `${path}/accessStatus`)) ?? undefined,
      parties: await this.entities.partiesOf(item),
    }
  }
}
