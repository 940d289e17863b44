import { walkObjects } from '../ledger/objects.js'
import {
  countBacklog,
  countOutcomes,
  countTriedBacklog,
  countWithoutDoi,
  hasBacklogToRetry,
  latestPendingError,
  type StateCounts,
} from '../ledger/overview.js'
import { ATTEMPTS_BEFORE_FAILED } from '../sync/retry-policy.js'
import { waitUntil } from '../sync/waiting.js'
import type { BulkContext } from './context.js'
import { type BulkOptions, type BulkRun, closingError } from './run.js'

const MOST_FAILURES = 1000
const PROGRESS_MS = 500

export interface SendOptions extends BulkOptions {
  /**
   * `due`, the default, resolves as `flush` does. `settled` also sits out outages and a few retries
   * of each object, but not bad credentials. `queued` does not wait for the worker.
   */
  until?: 'queued' | 'due' | 'settled'
}

export interface Failure {
  id: string
  doi: string | null
  error: string
}

export interface BulkReport {
  /** How many objects were gone through, and how many of them queued. */
  seen: number
  queued: number
  /** Of every object that was dealt with while the run went on. */
  states: StateCounts
  /** Dealt with too, but they get no DOI and so have no state. Absent if none. */
  withoutDoi?: number
  /** Those of `remaining` that the run did not come to, and that `states` therefore lacks. Absent if none. */
  untried?: number
  /** The first thousand. */
  failures: Failure[]
  /** Still in the backlog. Any running instance goes on with them. */
  remaining: number
  /** Why sending is paused, if it is. */
  paused: string | null
}

/** Waits for the worker to get through the backlog, and says how it went. */
export async function outcomeOf(
  context: BulkContext,
  { row }: BulkRun,
  options: SendOptions,
): Promise<BulkReport> {
  const { ledger } = context
  const { until = 'due', onProgress } = options
  const { pause } = context.registrar

  let total = row.queued
  let done = 0
  const report = async (): Promise<void> => {
    const db = await ledger.forScans()
    const remaining = await countBacklog(db)
    total = Math.max(total, remaining)
    // The backlog is shared, so other work can add to it while this run is getting on.
    done = Math.max(done, total - remaining)
    const setback = (await latestPendingError(db)) ?? undefined
    onProgress?.({
      phase: 'sending',
      done,
      total,
      paused: pause.state?.reason,
      setback,
    })
  }
  const ticker = onProgress && setInterval(() => void report().catch(() => {}), PROGRESS_MS)
  try {
    if (until !== 'queued') await context.drain()
    if (until === 'settled') {
      const isOver = async (): Promise<boolean> =>
        !context.settings.current.enabled ||
        (pause.isActive && pause.state?.cause === 'credentials') ||
        !(await hasBacklogToRetry(ledger.db, context.worker.repositories, ATTEMPTS_BEFORE_FAILED))
      await waitUntil(context.worker, isOver)
      await context.drain()
    }
  } finally {
    clearInterval(ticker)
  }
  if (context.stopped) throw closingError()
  await report()

  const db = await ledger.forScans()
  const states = await countOutcomes(db, row.started)
  const failures: Failure[] = []
  if (states.failed > 0) {
    for await (const { id, doi, error } of walkObjects(ledger.db, {
      states: ['failed'],
      since: row.started,
    })) {
      if (failures.push({ id, doi, error: error ?? '' }) === MOST_FAILURES) break
    }
  }
  const { seen, queued } = row
  const remaining = await countBacklog(db)
  const tried = remaining > 0 ? await countTriedBacklog(db, row.started) : 0
  const withoutDoi = await countWithoutDoi(db, row.started)
  return {
    seen,
    queued,
    states,
    ...(withoutDoi > 0 && { withoutDoi }),
    ...(remaining > tried && { untried: remaining - tried }),
    failures,
    remaining,
    paused: pause.state?.reason ?? null,
  }
}
