import { type Doi, parseDoi } from '../../../crosswalks/doi.js'
import { accessOf, earliest, hasEndedLease } from '../../../hooks/access.js'
import { DoiError } from '../../../hooks/errors.js'
import { idsOf } from '../../../hooks/relations.js'
import type { RepositoryObject } from '../../../hooks/repository.js'
import { findObject } from '../ledger/objects.js'
import { findQueued } from '../ledger/queue.js'
import { findRelations } from '../ledger/relations.js'
import { unknownToHost } from './host-client.js'
import { refIn, type Scope } from './scope.js'

interface AccessDetails {
  /** When the access changes by itself. */
  changesAt: number | null
  /** It is private because a time that the host gave has come. */
  leaseEnded?: boolean
  /** The DOI that the host holds for a private object. */
  doi?: Doi | null
  warnings: string[]
}

export interface PublicObject extends AccessDetails {
  is: 'public'
  /** For a series id, the version that stands for it. */
  object: RepositoryObject
}

/** What the repository says of an id now. Only a public state holds anything of the object. */
export type ObjectState = PublicObject | ({ is: 'private' | 'deleted' | 'unknown' } & AccessDetails)

export function notPublic(is: 'private' | 'deleted' | 'unknown'): ObjectState {
  return { is, changesAt: null, warnings: [] }
}

/** Asks the host. Whether `onDelete` has named this very id is for the caller to know. */
export async function readObject(scope: Scope, id: string): Promise<ObjectState> {
  const current = await readFromHost(scope, id)
  if (current.is === 'public' || !parseDoi(id)) return current

  // A series whose newest version is not public goes by the version that it was made from.
  // So a private draft changes nothing, and withdrawing that version hides the series.
  const [head] = idsOf((await findRelations(scope.ledger.db, refIn(scope, id))).outgoing, 'head')
  if (!head) return current
  const former = await readUnlessDeleted(scope, head)
  const formerApplies =
    former.is === 'public'
      ? current.is !== 'unknown' && former.object.seriesId === id
      : former.is !== 'unknown'
  return formerApplies
    ? { ...former, changesAt: earliest(current.changesAt, former.changesAt) }
    : current
}

/** Like `readObject`, for an object other than the job's own. */
export async function readUnlessDeleted(scope: Scope, id: string): Promise<ObjectState> {
  return (await isReportedDeleted(scope, id)) ? notPublic('deleted') : readObject(scope, id)
}

/** The public-read gate, asked again: throws unless `object` still is what the id stands for. */
export async function requireStillPublic(
  scope: Scope,
  id: string,
  object: RepositoryObject,
): Promise<void> {
  const current = await readObject(scope, id)
  if (current.is === 'unknown') throw unknownToHost('getObject', id)
  if (current.is === 'public' && current.object.id === object.id) return
  throw new DoiError(
    'DOI_HOST_CHANGED',
    `The repository's answer for ${id} changed while its record was being made`,
  )
}

async function readFromHost(scope: Scope, id: string): Promise<ObjectState> {
  const object = await scope.host.getObject(id)
  const isSeries = object !== null && typeof object !== 'string' && object.id !== id
  if (isSeries && (await isReportedDeleted(scope, object.id))) return notPublic('deleted')
  return stateOf(object)
}

/** What an answer of `getObject` means. */
export function stateOf(object: RepositoryObject | 'private' | 'deleted' | null): ObjectState {
  if (object === null || typeof object === 'string') return notPublic(object ?? 'unknown')
  const { isPublic, ...details } = accessOf(object, Date.now())
  const whenPrivate = { doi: parseDoi(object.doi), leaseEnded: hasEndedLease(object, Date.now()) }
  return isPublic
    ? { is: 'public', object, ...details }
    : { is: 'private', ...details, ...whenPrivate }
}

async function isReportedDeleted(scope: Scope, id: string): Promise<boolean> {
  const ref = refIn(scope, id)
  // The queue first: a finishing job moves the mark from there to the object.
  const queued = await findQueued(scope.ledger.db, ref)
  if (queued?.caller === 'host') return queued.deleted
  return (await findObject(scope.ledger.db, { ref }))?.deleted === 'reported'
}
