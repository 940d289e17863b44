import type { Readable } from 'node:stream'
import { pMapIterable, pMapSkip } from 'p-map'
import {
  isResourceMap,
  type Limits,
  readSystemMetadata,
  type RepositoryObject,
  type SystemMetadata,
} from '../../../crosswalks/index.js'
import { accessOf } from '../../../hooks/access.js'
import type { DoiOwner } from '../../../hooks/repository.js'
import { saveNoteIfUnset } from '../../core/ledger/facts.js'
import type { Log } from '../../core/log.js'
import { NodeClient, NodeError, segment } from './client.js'
import { metacatAsOwner } from './companion.js'
import { openContent } from './content.js'
import { NodeIdentity } from './identity.js'
import { isListed, pageReader, type ReadPage } from './list-page.js'
import { Listing } from './listing.js'
import { type MembersOf, membersReader } from './members.js'
import type { DataoneCore } from './properties.js'

const NODE_ID_KEY = 'member node'
/** Metacat's code for NotFound from `getSystemMetadata`. The standard's is 1060. */
const METACAT_NOT_FOUND = '1420'
const CHECK_CONCURRENCY = 4

export interface NodeSettings {
  baseUrl: string
  nodeId: string | undefined
  token: string | undefined
  timeoutMs: number
  limits?: Partial<Limits>
  log?: Log
}

/** What a Member Node's answers mean. Objects are read anonymously, so nothing private can arrive. */
export class MemberNode {
  readonly baseUrl: string
  doiOwner: () => DoiOwner | undefined = () => undefined
  private readonly client: NodeClient
  private readonly identity: NodeIdentity
  private readonly membersOf: MembersOf
  private readonly readPage: ReadPage
  private readonly token: string | undefined
  private log: Log | undefined

  constructor({ baseUrl, nodeId, token, timeoutMs, limits, log }: NodeSettings) {
    this.baseUrl = baseUrl
    this.client = new NodeClient(baseUrl, timeoutMs)
    this.identity = new NodeIdentity(this.client, nodeId)
    this.membersOf = membersReader(this.client, limits, (message) => this.log?.warn(message))
    this.readPage = pageReader(this.client, token)
    this.token = token
    this.log = log
  }

  /** Lets the settings, or else the ledger, say which node this must be, and who owns its DOIs. */
  attach(core: DataoneCore): void {
    const { ledger, settings, log } = core
    this.log = log
    this.doiOwner = metacatAsOwner(core)
    this.identity.remember = async (found) =>
      settings.current.dataoneNodeId ??
      (await saveNoteIfUnset(ledger.db, NODE_ID_KEY, found)) ??
      found
  }

  /** Null for a replica: it is neither ours to register, nor gone. */
  async getObject(id: string): Promise<RepositoryObject | 'private' | 'deleted' | null> {
    const found = await this.describe(id)
    if (found === null || typeof found === 'string') return found
    // An obsoleted map counts too: its members are still part of that version of the package.
    const isPackage = isResourceMap(found.formatId ?? '') && isPublic(found)
    const members = isPackage && { members: await this.membersOf(found) }
    return { ...found, ...members } as RepositoryObject
  }

  async getMetadata(id: string): Promise<Readable | null> {
    const found = await this.describe(id)
    if (found === null || typeof found === 'string' || !isPublic(found)) return null
    return openContent(this.client, found)
  }

  async *listObjects(since?: Date): AsyncGenerator<string> {
    await this.identity.confirm()
    // GMN lists an object that it has handed over to another node, which would be asked for
    // without end. One that cannot be judged in good time is left to the worker.
    const timeoutMs = Math.ceil(this.client.timeoutMs / 10)
    const unlessReplica = async (id: string): Promise<string | typeof pMapSkip> => {
      const found = await this.systemMetadata(id, timeoutMs).catch(() => undefined)
      return found === null ? pMapSkip : id
    }
    const ids = new Listing(this.readPage).ids(since?.getTime())
    yield* pMapIterable(ids, unlessReplica, { concurrency: CHECK_CONCURRENCY })
  }

  /** One page of the listing. At a Metacat, these have changed last. */
  async firstIds(): Promise<string[]> {
    const { entries } = await this.readPage({ from: -Infinity, to: Infinity }, 0, 1000)
    return entries.map(({ id }) => id)
  }

  close(): Promise<void> {
    return this.client.close()
  }

  private async describe(id: string): Promise<SystemMetadata | 'private' | 'deleted' | null> {
    try {
      return await this.systemMetadata(id)
    } catch (error) {
      if (!(error instanceof NodeError) || !error.exception) throw error
      const { name, detailCode, identifier, nodeId } = error.exception
      if (name === 'NotAuthorized') return 'private'
      if (name !== 'NotFound') throw error
      // Asked anew: a proxy may have been pointed elsewhere a moment ago.
      const ours = await this.identity.confirm(0)
      if ((nodeId && nodeId !== ours) || (identifier && identifier !== id)) {
        throw new NodeError(
          `${error.message} That is said of ${identifier ?? id} at ${nodeId ?? ours}: check the web server in front of the node.`,
        )
      }
      // Metacat says the same when its query for the access rules fails. Its listing reads none.
      if (detailCode !== METACAT_NOT_FOUND || !(await isListed(this.client, id, this.token)))
        return 'deleted'
      throw new NodeError(
        `${error.message} But the node still lists it: look for an SQL error in Metacat's log.`,
      )
    }
  }

  /** Null for a replica. */
  private async systemMetadata(id: string, timeoutMs?: number): Promise<SystemMetadata | null> {
    const ours = await this.identity.confirm()
    const found = await this.client.read({ path: `/meta/${segment(id)}`, timeoutMs }, (document) =>
      readSystemMetadata(document),
    )
    if ((found.authoritativeMemberNode ?? ours) !== ours) return null
    // DSpace's word for everyone is an ordinary subject here.
    const accessPolicy = found.accessPolicy.filter(({ subject }) => subject !== 'Anonymous')
    if (found.rightsHolder === 'public')
      accessPolicy.push({ subject: 'public', permission: 'changePermission' })
    return { ...found, accessPolicy }
  }
}

function isPublic(object: SystemMetadata): boolean {
  return accessOf(object, Date.now()).isPublic
}
