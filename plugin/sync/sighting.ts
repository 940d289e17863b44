import { accessOf, earliest } from '../../hooks/access.js'
import { idsOf } from '../../hooks/relations.js'
import type { RepositoryObject } from '../../hooks/repository.js'
import { parseDoi } from '../../crosswalks/doi.js'
import { findObject } from '../ledger/objects.js'
import { findQueued } from '../ledger/queue.js'
import { findTies } from '../ledger/ties.js'
import { refIn, type Scope } from './scope.js'

interface Outlook {
  /** When the access changes by itself. */
  changesAt: number | null
  warnings: string[]
}

export interface PublicSighting extends Outlook {
  is: 'public'
  /** For a series id, the version that stands for it. */
  object: RepositoryObject
}

/** What the repository says of an id now. Only a public sighting holds anything of the object. */
export type Sighting = PublicSighting | ({ is: 'private' | 'deleted' | 'unknown' } & Outlook)

export function unseen(is: 'private' | 'deleted' | 'unknown'): Sighting {
  return { is, changesAt: null, warnings: [] }
}

/** Asks the host. Whether `onDelete` has named this very id is for the caller to know. */
export async function sight(scope: Scope, id: string): Promise<Sighting> {
  const seen = await ask(scope, id)
  if (seen.is === 'public' || !parseDoi(id)) return seen

  // A series whose newest version is not public goes by the version that it was made from.
  // So a private draft changes nothing, and withdrawing that version hides the series.
  const [head] = idsOf((await findTies(scope.ledger.db, refIn(scope, id))).outgoing, 'head')
  if (!head) return seen
  const former = await sightOther(scope, head)
  const stands =
    former.is === 'public'
      ? seen.is !== 'unknown' && former.object.seriesId === id
      : former.is !== 'unknown'
  return stands ? { ...former, changesAt: earliest(seen.changesAt, former.changesAt) } : seen
}

/** Like `sight`, for an object other than the job's own. */
export async function sightOther(scope: Scope, id: string): Promise<Sighting> {
  return (await isReportedDeleted(scope, id)) ? unseen('deleted') : sight(scope, id)
}

async function ask(scope: Scope, id: string): Promise<Sighting> {
  const object = await scope.host.getObject(id)
  if (object === null) return unseen('unknown')
  if (typeof object === 'string') return unseen(object)
  if (object.id !== id && (await isReportedDeleted(scope, object.id))) return unseen('deleted')
  const { isPublic, ...outlook } = accessOf(object, Date.now())
  return isPublic ? { is: 'public', object, ...outlook } : { is: 'private', ...outlook }
}

async function isReportedDeleted(scope: Scope, id: string): Promise<boolean> {
  const ref = refIn(scope, id)
  // The queue first: a finishing job moves the mark from there to the object.
  const queued = await findQueued(scope.ledger.db, ref)
  if (queued?.caller === 'host') return queued.deleted
  return (await findObject(scope.ledger.db, { ref }))?.deleted === 'reported'
}
