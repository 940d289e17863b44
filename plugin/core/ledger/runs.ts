import type { Knex } from 'knex'
import { latestPlausibleTime } from '../clock.js'

export type RunKind = 'backfill' | 'sweep' | 'resync' | 'retry' | 'verify'

/** One piece of bulk work. Times are in milliseconds. */
export interface Run {
  id: string
  kind: RunKind
  started: number
  /** Renewed while it goes on. A run that has neither ended nor been renewed was killed. */
  updated: number
  /** When it had gone through its list. The worker may still be at what it queued. */
  ended: number | null
  seen: number
  queued: number
  /** Its report, or `{ error }`. */
  result: unknown
}

type Row = Omit<Run, 'result'> & { result: string }

/** A run that is silent for longer is taken to be dead. */
export const RUN_SILENCE_MS = 30_000

export async function saveRun(db: Knex, run: Run): Promise<void> {
  await db<Row>('doi_runs')
    .insert({ ...run, updated: Date.now(), result: JSON.stringify(run.result) })
    .onConflict('id')
    .merge()
}

/** Newest first. */
export async function findRuns(db: Knex, limit: number): Promise<Run[]> {
  const rows = await db<Row>('doi_runs').orderBy('started', 'desc').limit(limit)
  return rows.map((row) => ({
    ...row,
    started: Number(row.started),
    updated: Number(row.updated),
    ended: row.ended === null ? null : Number(row.ended),
    seen: Number(row.seen),
    queued: Number(row.queued),
    result: JSON.parse(row.result) as unknown,
  }))
}

/** Whether some instance is still filling the backlog, which may look drained for a moment. */
export async function isQueueing(db: Knex): Promise<boolean> {
  const run: unknown = await db<Row>('doi_runs')
    .whereNull('ended')
    .whereNot('kind', 'verify')
    .whereBetween('updated', [Date.now() - RUN_SILENCE_MS, latestPlausibleTime()])
    .first('id')
  return run !== undefined
}

export async function pruneRuns(db: Knex, before: number): Promise<void> {
  await db<Row>('doi_runs').where('started', '<', before).delete()
}
