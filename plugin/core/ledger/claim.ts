import { randomUUID } from 'node:crypto'
import type { Knex } from 'knex'
import type { Dialect } from './database.js'
import { CALLERS, DELETIONS, type Lane, LANES } from './enqueue.js'
import { type Job, nameOf, queue, type QueueRow } from './queue.js'
import type { Ref } from './ref.js'

/** A job that has outlived so many processes runs alone, so that a further crash is its own. */
export const CRASHES_BEFORE_ALONE = 2

export interface Work {
  /** When the next unleased row of each lane is due. */
  due: Record<Lane, number | null>
  hasEvents: boolean
}

export async function findWork(db: Knex, repositories: string[]): Promise<Work> {
  const first = (lane: Lane): Knex.QueryBuilder =>
    queue(db)
      .select('due')
      .where('lane', LANES[lane])
      .where('lease', '<=', Date.now())
      .whereIn('repository', repositories)
      .orderBy('due')
      .limit(1)
      .as(lane)
  const [row] = await db.select<Record<Lane | 'event', number | string | null>[]>(
    first('live'),
    first('backlog'),
    db('doi_events').select('serial').limit(1).as('event'),
  )
  const time = (due: number | string | null = null): number | null =>
    due === null ? null : Number(due)
  return { due: { live: time(row?.live), backlog: time(row?.backlog) }, hasEvents: !!row?.event }
}

/** Those of the rows that are in the live lane. */
export function findLive(db: Knex, refs: Ref[]): Promise<Ref[]> {
  return queue(db).whereIn('ref', refs).where('lane', LANES.live).pluck('ref')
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
  const due = (from: Knex): Knex.QueryBuilder<QueueRow, QueueRow[]> =>
    queue(from)
      .where('lane', LANES[lane])
      .where('due', '<=', now)
      .where('lease', '<=', now)
      .whereIn('repository', repositories)
      .where(untried ? { attempts: 0 } : {})
      .orderBy('due')
      .limit(count)
  // A lease that was never given back is a crash. First, since MySQL assigns from left to right.
  const crashes = db.raw(
    `case when holder is not null and crashes < ${CRASHES_BEFORE_ALONE} then crashes + 1 else crashes end`,
  )
  const change = { crashes, ...lease, stamped: now }

  const inMysql = async (trx: Knex.Transaction): Promise<QueueRow[]> => {
    const rows = await due(trx).forUpdate().skipLocked()
    if (rows.length === 0) return []
    // For a list of keys, the optimiser may scan a small table, and wait for its locks.
    await trx(trx.raw('doi_queue force index (primary)'))
      .whereIn(
        'ref',
        rows.map(({ ref }) => ref),
      )
      .update(change)
    return rows.map((row) => {
      const isCrash = row.holder !== null && row.crashes < CRASHES_BEFORE_ALONE
      return { ...row, crashes: row.crashes + Number(isCrash) }
    })
  }
  const chosen = due(db).select('ref')
  const rows: QueueRow[] = await (dialect === 'mysql'
    ? db.transaction(inMysql, { isolationLevel: 'read committed' })
    : dialect === 'sqlite'
      ? queue(db).whereIn('ref', chosen).update(change, '*')
      : // As an array, so that the planner runs the limited query exactly once.
        queue(db)
          .where(db.raw('ref = any(array(?))', [chosen.forUpdate().skipLocked()]))
          .update(change, '*'))

  return rows
    .sort((one, other) => Number(one.due) - Number(other.due))
    .map(({ ref, repository, id, revision, reports, attempts, crashes, ...row }) => ({
      ...{ ...lease, ref, repository, id, revision, reports, attempts, crashes, lane },
      caller: nameOf(CALLERS, row.caller),
      deletion: nameOf(DELETIONS, row.deletion),
      resend: row.resend === 1,
      forced: row.forced === 1,
      unattended: row.unattended === 1,
      replace: row.replacing === 1,
    }))
}
