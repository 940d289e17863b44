import { randomUUID } from 'node:crypto'
import type { Knex } from 'knex'
import type { Dialect } from './database.js'
import { type Caller, CALLERS, DELETIONS, type Lane, LANES } from './enqueue.js'
import type { ObjectName, Ref } from './ref.js'

// A host's open transaction may hold queue rows. So no statement here waits for one row while it
// holds another: in a deadlock, the database might pick the host's save as the victim.

interface QueueRow extends ObjectName {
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
  /** Failures so far. */
  attempts: number
}

/** What becomes of a job's row: it goes, waits for an embargo or lease to end, or is tried again. */
export type NextRun =
  { is: 'done' } | { is: 'recheck'; at: number } | { is: 'retry'; at: number; forced: boolean }

const queue = (db: Knex): Knex.QueryBuilder<QueueRow, QueueRow[]> =>
  db<QueueRow, QueueRow[]>('doi_queue')
const RELEASED = { lease: 0, holder: null }

function nameOf<Name extends string>(codes: Record<Name, number>, code: number): Name {
  return (Object.keys(codes) as Name[]).find((name) => codes[name] === code) as Name
}

/** Changes the rows that `choose` selects, passing over any that are locked. */
async function changeUnlocked(
  db: Knex,
  dialect: Dialect,
  choose: (rows: Knex.QueryBuilder) => Knex.QueryBuilder,
  change: Partial<QueueRow>,
): Promise<QueueRow[]> {
  if (dialect !== 'mysql') {
    const chosen = choose(queue(db).select('ref'))
    if (dialect === 'sqlite') return queue(db).whereIn('ref', chosen).update(change, '*')
    // As an array, so that the planner runs the limited query exactly once.
    const locked = db.raw('ref = any(array(?))', [chosen.forUpdate().skipLocked()])
    return queue(db).where(locked).update(change, '*')
  }
  const inTransaction = async (trx: Knex.Transaction): Promise<QueueRow[]> => {
    const rows = (await choose(queue(trx).select()).forUpdate().skipLocked()) as QueueRow[]
    // One by one: for a list of keys, the optimiser may scan a small table, and wait for its locks.
    for (const { ref } of rows) await queue(trx).where({ ref }).update(change)
    return rows
  }
  // The default isolation would also lock the gaps, into which hooks insert.
  return db.transaction(inTransaction, { isolationLevel: 'read committed' })
}

/** When the next unleased row of each lane is due. */
export async function nextDue(
  db: Knex,
  repositories: string[],
): Promise<Record<Lane, number | null>> {
  const first = (lane: Lane): Knex.QueryBuilder =>
    queue(db)
      .select('due')
      .where('lane', LANES[lane])
      .where('lease', '<=', Date.now())
      .whereIn('repository', repositories)
      .orderBy('due')
      .limit(1)
      .as(lane)
  const [row] = await db.select<Record<Lane, number | string | null>[]>(
    first('live'),
    first('backlog'),
  )
  const time = (due: number | string | null = null): number | null =>
    due === null ? null : Number(due)
  return { live: time(row?.live), backlog: time(row?.backlog) }
}

interface Claim {
  lane: Lane
  count: number
  leaseMs: number
  repositories: string[]
  /** Only those that have not failed yet. */
  untried?: boolean
}

export async function claimJobs(
  db: Knex,
  dialect: Dialect,
  { lane, count, leaseMs, repositories, untried }: Claim,
): Promise<Job[]> {
  const now = Date.now()
  const lease = { holder: randomUUID(), lease: now + leaseMs }
  const due = (rows: Knex.QueryBuilder): Knex.QueryBuilder =>
    rows
      .where('lane', LANES[lane])
      .where('due', '<=', now)
      .where('lease', '<=', now)
      .whereIn('repository', repositories)
      .where(untried ? { attempts: 0 } : {})
      .orderBy('due')
      .limit(count)
  const rows = await changeUnlocked(db, dialect, due, lease)
  return rows.map((row) => ({
    ...lease,
    ref: row.ref,
    repository: row.repository,
    id: row.id,
    revision: row.revision,
    reports: row.reports,
    lane,
    caller: nameOf(CALLERS, row.caller),
    deletion: nameOf(DELETIONS, row.deletion),
    resend: row.resend === 1,
    forced: row.forced === 1,
    attempts: row.attempts,
  }))
}

/** False if another instance has taken the job. */
export async function renewLease(db: Knex, job: Job, leaseMs: number): Promise<boolean> {
  const lease = Date.now() + leaseMs
  const held = (await queue(db).where({ ref: job.ref, holder: job.holder }).update({ lease })) > 0
  if (held) job.lease = lease
  return held
}

/** The same for a heartbeat, which must not hold a connection behind a host's open transaction. */
export async function renewLeaseIfFree(
  db: Knex,
  dialect: Dialect,
  job: Job,
  leaseMs: number,
): Promise<void> {
  const lease = Date.now() + leaseMs
  const own = (rows: Knex.QueryBuilder): Knex.QueryBuilder =>
    rows.where({ ref: job.ref, holder: job.holder })
  if ((await changeUnlocked(db, dialect, own, { lease })).length > 0) job.lease = lease
}

/** Hands the job back as it was. */
export async function releaseJob(db: Knex, { ref, holder }: Job): Promise<boolean> {
  return (await queue(db).where({ ref, holder }).update(RELEASED)) > 0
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
    forced: Number(next.is === 'retry' && next.forced),
    attempts: next.is === 'retry' ? job.attempts + 1 : 0,
  }
  const count = await (next.is === 'done'
    ? unchanged.delete()
    : unchanged.update({
        ...flagsCleared,
        due: next.at,
        ...(next.is === 'recheck' && { queued: next.at, lane: LANES.live }),
      }))
  if (count > 0) return true
  // Queued again by a related object alone, it must not queue that one again as if newly reported.
  return (
    (await queue(db).where({ ref, holder, reports }).update(flagsCleared)) > 0 ||
    releaseJob(db, job)
  )
}

/** Makes everything due that waits to be retried. */
export async function makeRetriesDue(db: Knex, dialect: Dialect): Promise<void> {
  const now = Date.now()
  const batch = 500
  const waiting = (rows: Knex.QueryBuilder): Knex.QueryBuilder =>
    rows
      .whereIn('lane', Object.values(LANES))
      .where('due', '>', now)
      .where('attempts', '>', 0)
      .limit(batch)
  while ((await changeUnlocked(db, dialect, waiting, { due: now })).length === batch);
}

/** Whether anything is due or in flight. A retry counts only if it was due at `since`. */
export async function hasDueWork(
  db: Knex,
  repositories: string[],
  since: number,
): Promise<boolean> {
  const row = await queue(db)
    .whereIn('lane', Object.values(LANES))
    .where('due', '<=', Date.now())
    .where((rows) => void rows.where('attempts', 0).orWhere('due', '<=', since))
    .whereIn('repository', repositories)
    .first('ref')
  return row !== undefined
}

export async function findQueuedName(db: Knex, ref: Ref): Promise<ObjectName | undefined> {
  return queue(db).where({ ref }).first('repository', 'id')
}

/** What was reported of an object and not yet looked into. */
export async function findQueued(
  db: Knex,
  ref: Ref,
): Promise<{ caller: Caller; deleted: boolean; retrying: boolean } | null> {
  const row = await queue(db).where({ ref }).first('caller', 'deletion', 'attempts')
  return row
    ? {
        caller: nameOf(CALLERS, row.caller),
        deleted: row.deletion === DELETIONS.latest,
        retrying: row.attempts > 0,
      }
    : null
}
