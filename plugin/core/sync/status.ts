import type { Knex } from 'knex'
import { parseDoi } from '../../../crosswalks/doi.js'
import { doiOfId } from '../../../hooks/assignment.js'
import { DoiError } from '../../../hooks/errors.js'
import { idOf } from '../../../hooks/events.js'
import type { HoldReason } from '../../../hooks/holds.js'
import type { DoiState, IdOrObject } from '../../../hooks/repository.js'
import type { Settings } from '../config/settings.js'
import { findHolds } from '../ledger/holds.js'
import { findObject, HELD } from '../ledger/objects.js'
import { findQueued } from '../ledger/queue.js'
import { HOST, type ObjectName, refOf } from '../ledger/ref.js'
import { findRegistration } from '../ledger/registrations.js'
import type { Pause } from './pause.js'

export interface DoiStatus {
  /** Null until the object has a DOI that is certain to stay its own. */
  doi: string | null
  /** `pending` whenever the registrar may not agree with the repository yet. */
  state: DoiState
  /** Why it failed, or why it is still pending. */
  error?: string
  /** Of a `failed` one: false where it is parked, true where it is still being retried. */
  willRetry?: boolean
  /** Of a `pending` one that waits for an admin. */
  held?: { reason: HoldReason; message: string }
  /** Of an `excluded` one: why it gets no DOI. */
  reason?: string
  warnings: string[]
}

/** The object that an id or a DOI names: the DOI's owner, unless the text is an id of its own. */
export async function resolveName(
  db: Knex,
  repository: string,
  idOrDoi: string,
): Promise<ObjectName> {
  const doi = parseDoi(idOrDoi)
  const asId = { repository, id: idOrDoi }
  if (!doi) return asId
  const ref = refOf(asId)
  if ((await findQueued(db, ref)) ?? (await findObject(db, { ref }))) return asId
  const owner = (await findRegistration(db, { doi }))?.ref
  const entry = await findObject(db, owner ? { ref: owner } : { doi })
  return entry ? { repository: entry.repository, id: entry.id } : asId
}

/** The same, but it throws unless the ledger knows that object. */
export async function findListed(
  db: Knex,
  idOrDoi: IdOrObject,
  repositories: string[] = [],
): Promise<ObjectName> {
  const id = idOf(idOrDoi)
  for (const repository of new Set([HOST, ...repositories])) {
    const name = await resolveName(db, repository, id)
    const ref = refOf(name)
    if ((await findQueued(db, ref)) ?? (await findObject(db, { ref }))) return name
  }
  throw new DoiError(
    'DOI_NOT_FOUND',
    `${id} is not in the ledger. Check the id. If the object is new to the plugin, run a backfill.`,
  )
}

export async function statusOf(
  db: Knex,
  name: ObjectName,
  settings: Settings,
  pause: Pick<Pause, 'refresh'>,
): Promise<DoiStatus | null> {
  const ref = refOf(name)
  // The queue first: a finishing job moves its state from there to the object.
  const queued = await findQueued(db, ref)
  const entry = await findObject(db, { ref })
  const state = queued && queued.caller !== 'recheck' ? 'pending' : entry?.state
  if (!state) return entry ? null : unclaimedStatus(db, name.id)

  const status = { doi: entry?.doi ?? null, state, warnings: entry?.warnings ?? [] }
  if (state === 'failed')
    return { ...status, error: entry?.error ?? '', willRetry: queued?.retrying ?? false }
  if (state === 'excluded') return { ...status, reason: entry?.error ?? '' }
  const hold =
    entry?.code === HELD &&
    (queued?.caller ?? 'recheck') === 'recheck' &&
    (await findHolds(db, [ref])).get(ref)
  if (hold && hold.decision === 'held')
    return { ...status, held: { reason: hold.reason, message: hold.message } }
  if (state !== 'pending') return entry?.error ? { ...status, error: entry.error } : status
  const error = settings.enabled
    ? ((entry?.state === 'pending' ? entry.error : null) ?? (await pause.refresh())?.reason)
    : 'doi.enabled is false'
  const doi = entry ? entry.doi : doiOfId(name.id, settings)
  return { ...status, doi, ...(error && { error }) }
}

/** A DOI that no finished job has tied to an object yet. */
async function unclaimedStatus(db: Knex, text: string): Promise<DoiStatus | null> {
  const doi = parseDoi(text)
  const known = doi && (await findRegistration(db, { doi }))
  if (!known?.disclosed) return null
  return { doi, state: known.ref === null ? 'reserved' : 'pending', warnings: [] }
}
