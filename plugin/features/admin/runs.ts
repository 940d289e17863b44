import type { Knex } from 'knex'
import type { NotRepaired } from '../../core/bulk/not-repaired.js'
import {
  findRuns,
  type Run as LoggedRun,
  RUN_SILENCE_MS,
  type RunKind,
} from '../../core/ledger/runs.js'
import { HttpError } from '../../web/errors.js'
import type { Report, Run, RunSummary } from './schemas.js'
import { findTaskResult, findTasks, type Task } from './sql/tasks.js'

// An admin sees one list of runs. The tasks that were started over HTTP have progress and a whole
// report. Of the other runs there is what each bulk run logs about itself.

/** How far back a logged run can be looked up. */
const LOGGED_RUNS = 500
const VERIFIES = 200

/** Newest first. */
export async function recentRuns(db: Knex, limit: number, kind?: RunKind): Promise<RunSummary[]> {
  // A task is stored before its run, so in this order no run is seen without its task.
  const logged = await findRuns(db, kind ? LOGGED_RUNS : limit)
  const tasks = await findTasks(db, limit, kind && { kind })
  const own = new Set(tasks.map((task) => logged.findLast((run) => isRunOf(task, run))))
  const others = logged.filter((run) => !own.has(run) && (kind ?? run.kind) === run.kind)
  return [...tasks.map(summaryOf), ...others.map((run) => summaryOf(asTask(run)))]
    .sort((one, other) => other.started.localeCompare(one.started))
    .slice(0, limit)
}

export async function findRun(db: Knex, id: string): Promise<Run> {
  const [task] = await findTasks(db, 1, { id })
  if (task) return { ...summaryOf(task), result: (await findTaskResult(db, id)) as Report | null }
  const run = (await findRuns(db, LOGGED_RUNS)).find((each) => each.id === id)
  if (!run) throw new HttpError(404, 'DOI_NOT_FOUND', `There is no run ${id}`)
  const summary = summaryOf(asTask(run))
  return { ...summary, result: summary.state === 'done' ? reportOf(run) : null }
}

/** The latest verify of all DOIs, with the repairs of single DOIs that have followed it. */
export async function latestVerify(db: Knex): Promise<Run | undefined> {
  const repaired = new Set<string>()
  for (const { id, state, progress } of await recentRuns(db, VERIFIES, 'verify')) {
    if (state !== 'done') continue
    const run = await findRun(db, id)
    for (const drift of run.result?.drifted ?? []) {
      if (drift.repaired) repaired.add(drift.doi)
      drift.repaired = repaired.has(drift.doi)
    }
    // Only a list of ids has a known length.
    if (progress.total === null) return run
  }
  return undefined
}

function isRunOf(task: Task, run: LoggedRun): boolean {
  const isDuring =
    run.started >= task.started && run.started <= (task.ended ?? task.updated + RUN_SILENCE_MS)
  return !task.dry && run.kind === task.kind && isDuring
}

export function summaryOf(task: Omit<Task, 'subject'> & { subject: string | null }): RunSummary {
  const { id, kind, ended, error } = task
  const isStale = task.updated <= Date.now() - RUN_SILENCE_MS
  const outcome = !error ? 'done' : task.cancelled ? 'cancelled' : 'failed'
  return {
    id,
    kind,
    dryRun: task.dry,
    state: ended === null ? (isStale ? 'interrupted' : 'running') : outcome,
    startedBy: task.subject,
    started: new Date(task.started).toISOString(),
    ended: ended === null ? null : new Date(ended).toISOString(),
    progress: task.progress as RunSummary['progress'],
    error,
  }
}

function asTask(run: LoggedRun): Parameters<typeof summaryOf>[0] {
  const { error = null } = (run.result ?? {}) as { error?: string }
  const progress = { phase: 'listing', done: run.seen, total: null }
  return { ...run, dry: false, subject: null, progress, error }
}

/** What `verify` logs. */
interface LoggedDrift {
  checked: number
  drifted: number
  unreadable: number
  notCompared?: number
  examples: { doi: string; repaired: boolean; notRepaired?: NotRepaired; properties: string[] }[]
}

function reportOf({ kind, seen, queued, result }: LoggedRun): Report {
  if (kind !== 'verify') return { seen, queued }
  const { checked, drifted, unreadable, notCompared, examples } = result as LoggedDrift
  return {
    checked,
    ...(notCompared && { notCompared }),
    drifted: examples.map(({ properties, ...drift }) => ({
      ...drift,
      differences: properties.map((property) => ({ property, before: [], after: [] })),
    })),
    unreadable: [],
    omitted: { drifted: drifted - examples.length, unreadable },
  }
}

/** Whether a dry run's report lists every object that it went through. */
export function hasWholePlan({ objects, actions }: Report): boolean {
  return (
    objects?.length === Object.values<number>(actions ?? {}).reduce((sum, count) => sum + count, 0)
  )
}
