import type { Readable } from 'node:stream'
import type { RepositoryObject } from '../crosswalks/object.js'

export type { AccessRule, RepositoryObject } from '../crosswalks/object.js'

export const HOOK_NAMES = ['onInsert', 'onUpdate', 'onSystemMetadataChange', 'onDelete'] as const
export type HookName = (typeof HOOK_NAMES)[number]

/** An object's id, or anything that has one. A row's number stands for its digits. */
export type IdOrObject = string | number | { id: string | number }

/** `excluded`: the repository or an admin has said that it is to get no DOI. */
export type DoiState =
  'pending' | 'reserved' | 'private' | 'registered' | 'hidden' | 'failed' | 'excluded'

export interface HookResult {
  /** Null until the object has a DOI that is certain to stay its own. */
  doi: string | null
  /** Null where `wait` found that the object gets no DOI. `preview` says why. */
  state: DoiState | null
}

export interface HookOptions<Transaction = unknown> {
  /** The host's open transaction: the save and the queue entry commit together, or neither does. */
  trx?: Transaction
  /** Holds the answer for up to this many milliseconds, until the DOI is dealt with. */
  wait?: number
}

export type Hook<Transaction = unknown> = (
  idOrObject: IdOrObject,
  options?: HookOptions<Transaction>,
) => Promise<HookResult>

export interface AssignedDoi {
  /** Bare and in lower case. */
  doi: string
  /** Where the admin wants it stored: `doi.field`. */
  field: string
  /** The DOI in the form of `doi.fieldFormat`. */
  value: string
}

export type Metadata = string | Uint8Array | Readable | object

export interface ListedFile {
  /** With `/` between folders. */
  path: string
  size: number
  checksum?: { algorithm: string; value: string }
  /** Where it is downloaded. */
  url?: string
}

export interface FileListing {
  /** Of all the object's files, not of this page. */
  total: number
  files: ListedFile[]
}

/** Another system that creates a repository's DOIs, decides their state and URL, and writes records of its own. */
export interface DoiOwner {
  /** For messages. */
  name: string
  /** When the object last changed in a way that has the owner write. */
  changedAt(object: RepositoryObject): string | Date | undefined
  /** Its write may come late, so the DOI is read again this long after each change. */
  rereadAfterMs: readonly number[]
}

/** What a host gives the plugin. */
export interface Repository {
  /** Null means unknown, which is retried and never hides a DOI. A series id gives its head. */
  getObject(id: string): Promise<RepositoryObject | 'private' | 'deleted' | null>
  /** Asked only of public metadata objects. */
  getMetadata(id: string): Promise<Metadata | null>
  /** For backfill and sweep. */
  listObjects?(options: { since?: Date }): AsyncIterable<string>
  /** Retried until it succeeds, so it may be called again with the same DOI. */
  saveDoi?(id: string, assigned: AssignedDoi): Promise<void>
  /** For the landing page of a public object. */
  listFiles?(id: string, page: { offset: number; limit: number }): Promise<FileListing>
  /** If present, the plugin registers its four hooks here itself. */
  addHook?(name: HookName, handler: Hook): void
  /** Objects have no versions of their own, so the plugin raises a record's version with each edit. */
  editsInPlace?: boolean
  /** While this gives one, the plugin sends records alone: it creates, publishes, hides and repoints no DOI. */
  doiOwner?(): DoiOwner | undefined
  /** Values for `doi.*` properties that the admin leaves unset. */
  defaults?: Record<string, string>
}
