import type { Knex } from 'knex'
import { dialectOf, retryingDeadlocks, rowsOf } from './database.js'
import { BATCH, type Caller, CALLERS, DELETIONS, type Lane, LANES } from './enqueue.js'
import { hasEvents } from './events.js'
import type { ObjectName, Ref } from './ref.js'

export interface QueueRow extends ObjectName {
  ref: Ref
  revision: number
  reports: number
  lane: number
  queued: number | string
  due: number | string
  caller: number
  deletion: number
  resend: number
  forced: number
  unattended: number
  replacing: number
  crashes: number
  /** When its times were last set, by the clock that set them. */
  stamped: number | string
  attempts: number
  lease: number | string
  holder: string | null
}

/** A queue row as it was when this instance took its lease. */
export interface Job extends ObjectName {
  ref: Ref
  revision: number
  reports: number
  holder: string
  /** Until when no other instance takes it. */
  lease: number
  lane: Lane
  caller: Caller
  deletion: keyof typeof DELETIONS
  resend: boolean
  forced: boolean
  unattended: boolean
  replace: boolean
  /** How many processes have died with it. */
  crashes: number
  /** Failures so far. */
  attempts: number
}

/** What becomes of a job's row: it goes, waits for an embargo or lease to end, or is tried again. */
export type NextRun =
  { is: 'done' } | { is: 'recheck'; at: number } | { is: 'retry'; at: number; forced: boolean }

export const queue = (db: Knex): Knex.QueryBuilder<QueueRow, QueueRow[]> =>
  db<QueueRow, QueueRow[]>('doi_queue')
const RELEASED = { lease: 0, holder: null }

export function nameOf<Name extends string>(codes: Record<Name, number>, code: number): Name {
  return (Object.keys(codes) as Name[]).find((name) => codes[name] === code) as Name
}

/** False if another instance has taken the job. */
export async function renewLease(db: Knex, job: Job, leaseMs: number): Promise<boolean> {
  const change = { stamped: Date.now(), lease: Date.now() + leaseMs }
  const held = (await queue(db).where({ ref: job.ref, holder: job.holder }).update(change)) > 0
  if (held) job.lease = change.lease
  return held
}

/** The job's row, while this instance holds it. Nobody can claim it during a statement that uses this. */
export function heldRow(db: Knex, { ref, holder }: Job): Knex.QueryBuilder {
  const row = db('doi_queue').where({ 'doi_queue.ref': ref, holder })
  return dialectOf(db) === 'sqlite' ? row : row.forShare()
}

/** Counts a crash in advance. Ending or releasing the job takes that back. */
export async function expectCrash(db: Knex, { ref, holder, crashes }: Job): Promise<void> {
  await queue(db)
    .where({ ref, holder })
    .update({ crashes: crashes + 1 })
}

/** Hands the job back as it was. */
export async function releaseJob(db: Knex, { ref, holder, crashes }: Job): Promise<boolean> {
  return (
    (await queue(db)
      .where({ ref, holder })
      .update({ ...RELEASED, crashes })) > 0
  )
}

/** Ends a job. A row that changed meanwhile stays due. False if the lease was lost. */
export async function finishJob(db: Knex, job: Job, next: NextRun): Promise<boolean> {
  const { ref, holder, revision, reports } = job
  const unchanged = queue(db).where({ ref, holder, revision })
  const flagsCleared = {
    ...RELEASED,
    caller: CALLERS.recheck,
    deletion: DELETIONS.none,
    resend: 0,
    crashes: 0,
    stamped: Date.now(),
    replacing: Number(next.is === 'retry' && job.replace),
    forced: Number(next.is === 'retry' && next.forced),
    attempts: next.is === 'retry' ? job.attempts + 1 : 0,
  }
  const count = await (next.is === 'done'
    ? unchanged.delete()
    : unchanged.update({
        ...flagsCleared,
        due: next.at,
        ...(next.is === 'recheck' && { queued: next.at, lane: LANES.live, unattended: 1 }),
      }))
  if (count > 0) return true
  // Queued again by a related object alone, it must not queue that one again as if newly reported.
  return (
    (await queue(db).where({ ref, holder, reports }).update(flagsCleared)) > 0 ||
    releaseJob(db, { ...job, crashes: 0 })
  )
}

/** Makes everything due that waits to be retried. */
export async function makeRetriesDue(db: Knex): Promise<void> {
  const now = Date.now()
  for (;;) {
    const refs = await queue(db)
      .whereIn('lane', Object.values(LANES))
      .where('due', '>', now)
      .where('attempts', '>', 0)
      .limit(BATCH)
      .pluck('ref')
    if (refs.length === 0) return
    await retryingDeadlocks(() => queue(db).whereIn('ref', refs).update({ due: now }))
  }
}

/** Frees and makes due each row whose times were set by a clock beyond `limit`. Resolves to how many. */
export async function resetFutureRows(db: Knex, limit: number): Promise<number> {
  for (let count = 0; ;) {
    const now = Date.now()
    const refs = await queue(db).where('stamped', '>', limit).limit(BATCH).pluck('ref')
    if (refs.length === 0) return count
    const present = { ...RELEASED, due: now, queued: now, stamped: now }
    count += await retryingDeadlocks(() => queue(db).whereIn('ref', refs).update(present))
  }
}

/** Whether anything is due or in flight. A retry counts only if it was due at `since`. */
export async function hasDueWork(
  db: Knex,
  repositories: string[],
  since: number,
): Promise<boolean> {
  // The events first, since they move from there to the queue.
  if (await hasEvents(db)) return true
  const row = await queue(db)
    .whereIn('lane', Object.values(LANES))
    .where('due', '<=', Date.now())
    .where((rows) => void rows.where('attempts', 0).orWhere('due', '<=', since))
    .whereIn('repository', repositories)
    .first('ref')
  return row !== undefined
}

export async function findQueuedName(db: Knex, ref: Ref): Promise<ObjectName | undefined> {
  const reported = db('doi_events').where({ ref }).select('repository', 'id')
  return (await queue(db).where({ ref }).select('repository', 'id').unionAll(reported))[0]
}

/** What was reported of an object and has had no job yet, in the queue or on its way there. */
export interface Queued {
  caller: Caller
  deleted: boolean
  retrying: boolean
}

export async function findQueued(db: Knex, ref: Ref): Promise<Queued | null> {
  return (await findAllQueued(db, [ref])).get(ref) ?? null
}

export async function findAllQueued(db: Knex, refs: Ref[]): Promise<Map<Ref, Queued>> {
  const isAsked = `ref in (${refs.map(() => '?').join()})`
  const reply: unknown = await db.raw(
    `select ref, caller, deletion, attempts, 0 as serial from doi_queue where ${isAsked}
     union all select ref, ${CALLERS.host}, deleted, 0, serial from doi_events where ${isAsked}
     order by serial`,
    [...refs, ...refs],
  )
  // The latest of an object's rows counts.
  return new Map(
    rowsOf<QueueRow>(reply, dialectOf(db)).map(({ ref, caller, deletion, attempts }) => [
      ref,
      {
        caller: nameOf(CALLERS, Number(caller)),
        deleted: Number(deletion) === DELETIONS.latest,
        retrying: attempts > 0,
      },
    ]),
  )
}
