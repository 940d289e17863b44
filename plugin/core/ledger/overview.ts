import type { Knex } from 'knex'
import type { DoiState } from '../../../hooks/repository.js'
import type { Dialect } from './database.js'
import { CALLERS, LANES } from './enqueue.js'

/** `excluded` is there only where some object is. */
export type StateCounts = Record<Exclude<DoiState, 'excluded'>, number> & { excluded?: number }

export interface QueueCounts {
  /** All that the registrar has yet to hear of: due, in flight or waiting to be retried. */
  depth: number
  retrying: number
  /** Of the depth, what bulk work queued. */
  backlog: number
  /** Waiting for an embargo or a lease to end. Not part of the depth. */
  scheduled: number
  oldestAgeMs: number | null
}

export interface FailureGroup {
  cause: string
  code: string
  count: number
}

/** Drivers give a count as a number or as text. */
type Count = number | string
type Totals = Record<'depth' | 'retrying' | 'backlog' | 'scheduled' | 'oldest', Count>
type Counted = { state: DoiState | null; count: Count }

function tally(rows: Counted[]): StateCounts {
  const counts: StateCounts = {
    pending: 0,
    reserved: 0,
    private: 0,
    registered: 0,
    hidden: 0,
    failed: 0,
  }
  for (const { state, count } of rows)
    if (state) counts[state] = (counts[state] ?? 0) + Number(count)
  return counts
}

const STATES = [...Object.keys(tally([])), 'excluded']

/** Of the objects whose jobs have ended since that time. */
export async function countOutcomes(db: Knex, since: number): Promise<StateCounts> {
  const rows = db('doi_objects').whereIn('state', STATES).where('updated', '>=', since)
  return tally(await rows.groupBy('state').select('state').count<Counted[]>({ count: '*' }))
}

/** Of those, the ones that get no DOI, and so have no state. */
export async function countWithoutDoi(db: Knex, since: number): Promise<number> {
  const rows = db('doi_objects').whereNull('state').where('updated', '>=', since)
  const [row] = await rows.count<Counted[]>({ count: '*' })
  return Number(row?.count)
}

/** Of those, the ones that are in the backlog for another attempt. */
export async function countTriedBacklog(db: Knex, since: number): Promise<number> {
  const [row] = await db('doi_objects')
    .where((query) => void query.whereIn('state', STATES).orWhereNull('state'))
    .where('updated', '>=', since)
    .whereExists(
      db('doi_queue').whereRaw('doi_queue.ref = doi_objects.ref').where('lane', LANES.backlog),
    )
    .count<Counted[]>({ count: '*' })
  return Number(row?.count)
}

/** The states as `status` gives them: whatever has been reported anew is pending. */
export async function countStates(db: Knex, dialect: Dialect): Promise<StateCounts> {
  const settled = await db('doi_objects')
    .groupBy('state')
    .select('state')
    .count<Counted[]>({ count: '*' })
  // Left to themselves, MySQL and MariaDB read each whole row from disk.
  const hint = dialect === 'mysql' ? 'force index (doi_objects_states)' : ''
  const reported = await db('doi_queue')
    .joinRaw(`left join doi_objects ${hint} on doi_objects.ref = doi_queue.ref`)
    .where('caller', '>', CALLERS.recheck)
    .groupBy('state')
    .select('state')
    .count<Counted[]>({ count: '*' })
  const unclaimed = await db('doi_registrations').whereNull('ref').count<Counted[]>({ count: '*' })
  const counts = tally([
    ...settled,
    ...reported.flatMap(({ state, count }): Counted[] => [
      { state, count: -Number(count) },
      { state: 'pending', count },
    ]),
    ...unclaimed.map(({ count }): Counted => ({ state: 'reserved', count })),
  ])
  // A job may end between the queries.
  for (const state of Object.keys(counts) as DoiState[])
    counts[state] = Math.max(0, counts[state] ?? 0)
  return counts
}

export async function countQueue(db: Knex): Promise<QueueCounts> {
  const now = Date.now()
  const sum = (condition: string, name: string): Knex.Raw =>
    db.raw(`coalesce(sum(case when ${condition} then 1 else 0 end), 0) as ${name}`)
  const row = await db('doi_queue').first<Knex.Raw[], Totals>(
    sum(`queued <= ${now}`, 'depth'),
    sum('attempts > 0', 'retrying'),
    sum(`lane = ${LANES.backlog}`, 'backlog'),
    sum(`queued > ${now}`, 'scheduled'),
    db.raw('min(queued) as oldest'),
  )
  const depth = Number(row.depth)
  return {
    depth,
    retrying: Number(row.retrying),
    backlog: Number(row.backlog),
    scheduled: Number(row.scheduled),
    oldestAgeMs: depth > 0 ? now - Number(row.oldest) : null,
  }
}

/** Why the object that was last put off is still pending. */
export async function latestPendingError(db: Knex): Promise<string | null> {
  const row = await db<{ state: DoiState; id: string; error: string | null }>('doi_objects')
    .where('state', 'pending')
    .whereNotNull('error')
    .orderBy('updated', 'desc')
    .first('id', 'error')
  return row?.error ? `${row.id}: ${row.error}` : null
}

/** What is left of bulk work. From the index alone, so that a progress bar can ask often. */
export async function countBacklog(db: Knex): Promise<number> {
  const [row] = await db('doi_queue').where('lane', LANES.backlog).count<Counted[]>({ count: '*' })
  return Number(row?.count)
}

export async function countRegistered(db: Knex): Promise<number> {
  const [row] = await db('doi_objects')
    .where('state', 'registered')
    .count<Counted[]>({ count: '*' })
  return Number(row?.count)
}

/** Whether any bulk work has failed fewer than so many times. */
export async function hasBacklogToRetry(
  db: Knex,
  repositories: string[],
  attempts: number,
): Promise<boolean> {
  const row: unknown = await db('doi_queue')
    .where('lane', LANES.backlog)
    .where('attempts', '<', attempts)
    .whereIn('repository', repositories)
    .first('ref')
  return row !== undefined
}

/** The commonest first. */
export async function groupFailures(db: Knex, limit: number, since = 0): Promise<FailureGroup[]> {
  const rows = await db('doi_objects')
    .where('state', 'failed')
    .where('updated', '>=', since)
    .groupBy('cause', 'code')
    .select('cause', 'code')
    .count<(Omit<FailureGroup, 'count'> & { count: Count })[]>({ count: '*' })
    .orderBy([{ column: 'count', order: 'desc' }, 'cause'])
    .limit(limit)
  return rows.map(({ cause, code, count }) => ({ cause, code, count: Number(count) }))
}
