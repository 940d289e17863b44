import { randomUUID } from 'node:crypto'
import { messageOf } from '../../../hooks/errors.js'
import {
  type BulkOptions,
  closingError,
  type Progress,
  requireEnabled,
} from '../../core/bulk/run.js'
import { digestOf } from '../../core/digest.js'
import type { Core } from '../../core/feature.js'
import { Lease } from '../../core/lease.js'
import { HOST } from '../../core/ledger/ref.js'
import { findListed } from '../../core/sync/status.js'
import { HttpError } from '../../web/errors.js'
import { findRun, recentRuns, summaryOf } from './runs.js'
import type { Report, RunSummary } from './schemas.js'
import {
  cancelTask,
  findTasks,
  insertTask,
  pruneTasks,
  type Task,
  updateTask,
} from './sql/tasks.js'

const HEARTBEAT_MS = 500
const DAY_MS = 86_400_000
/** Of each list in a report, as JSON. MySQL's packets may be as small as 4 MB. */
const LIST_BYTES = 1_000_000

export interface TaskRequest {
  kind: 'backfill' | 'resync' | 'verify' | 'retry'
  ids?: string[] | undefined
  dryRun?: boolean | undefined
  repair?: boolean | undefined
  cause?: string | undefined
}

/** Runs bulk work in the background, on the instance that was asked. */
export class Tasks {
  private readonly running = new Set<Promise<void>>()

  constructor(private readonly core: Core) {}

  /** Each operation ends by itself once the service has stopped. */
  async stop(): Promise<void> {
    await Promise.all(this.running)
  }

  /** Where such work is going on already, on any instance, it gives that run and starts nothing. */
  async begin(request: TaskRequest, subject: string): Promise<{ run: RunSummary; isNew: boolean }> {
    const {
      ledger: { db },
      settings,
      log,
    } = this.core
    const { kind, dryRun: dry = false, cause } = request
    await this.check(request)
    const isRunningWithoutTask = (run: RunSummary): boolean =>
      run.state === 'running' && !run.startedBy
    const startedElsewhere = !dry && (await recentRuns(db, 10, kind)).find(isRunningWithoutTask)
    if (startedElsewhere) return { run: startedElsewhere, isNew: false }

    const now = Date.now()
    const { historyDays } = settings.current
    if (historyDays > 0) await pruneTasks(db, now - historyDays * DAY_MS)
    const progress: Progress = { phase: 'listing', done: 0, total: request.ids?.length ?? null }
    const times = { started: now, updated: now, ended: null }
    const task: Task = { id: randomUUID(), kind, dry, subject, ...times, progress, error: null }
    const holder = await insertTask(db, task, digestOf([kind, dry, cause]))
    const [other] = holder === task.id ? [] : await findTasks(db, 1, { id: holder })
    if (other) return { run: summaryOf(other), isNew: false }

    log.info(
      { run: task.id, by: subject, ...request, ids: request.ids?.length },
      `An admin began a ${kind}`,
    )
    const run = summaryOf(task)
    const work = this.execute(task, request).finally(() => this.running.delete(work))
    this.running.add(work)
    return { run, isNew: true }
  }

  /** The instance that runs it sees this with its next heartbeat. */
  async cancel(id: string, subject: string): Promise<RunSummary> {
    const { ledger, log } = this.core
    const run = await findRun(ledger.db, id)
    if (run.state !== 'running' || run.startedBy === null) {
      const why =
        run.state === 'running' ? 'was not started here: stop it where it runs' : 'has ended'
      throw new HttpError(409, 'DOI_NOT_CANCELLED', `That ${run.kind} ${why}.`)
    }
    await cancelTask(ledger.db, id)
    log.info({ run: id, by: subject }, `An admin cancelled a ${run.kind}`)
    return run
  }

  /** What would end the work at once is better told to the caller. */
  private async check({ kind, ids = [], dryRun, repair }: TaskRequest): Promise<void> {
    const { core } = this
    if (core.stopped) throw closingError()
    if (kind === 'verify' ? repair : !dryRun) requireEnabled(core)
    if (kind === 'backfill') core.scope(HOST)
    else for (const id of ids) await findListed(core.ledger.db, id)
  }

  private async execute(task: Task, request: TaskRequest): Promise<void> {
    const { ledger, log } = this.core
    const save = (report?: Report): Promise<void> =>
      updateTask(ledger.db, task, report).catch((error) =>
        log.warn({ run: task.id }, `A run's progress was not saved: ${messageOf(error)}`),
      )
    const cancelling = new AbortController()
    const renew = async (): Promise<void> => {
      await save()
      if ((await findTasks(ledger.db, 1, { id: task.id }))[0]?.cancelled) cancelling.abort()
    }
    const following = {
      signal: cancelling.signal,
      onProgress: (progress: Progress) => void (task.progress = progress),
    }
    let report: Report | undefined
    try {
      report = await Lease.during({ renewEveryMs: HEARTBEAT_MS, renew }, async () =>
        truncateReport(await this.runOperation(request, following)),
      )
    } catch (error) {
      task.error = messageOf(error)
      if (!cancelling.signal.aborted)
        log.error({ run: task.id }, `The ${task.kind} failed: ${task.error}`)
    }
    task.ended = Date.now()
    await save(report)
  }

  private runOperation(request: TaskRequest, following: BulkOptions): Promise<Report> {
    const { kind, ids, dryRun, repair, cause } = request
    switch (kind) {
      case 'backfill':
        return this.core.api.backfill({ ids, dryRun, checkLedger: dryRun, ...following })
      case 'resync':
        return this.core.api.resync({ ids, dryRun, ...following })
      case 'verify':
        return this.core.api.verify({ ids, repair, ...following })
      case 'retry':
        // Not waiting, or a backfill that is being sent would hold the next retry up for hours.
        return this.core.api
          .retryFailed({ cause, until: 'queued', ...following })
          .then(({ seen, queued, paused }) => ({ seen, queued, paused }))
    }
  }
}

function truncateReport(report: Report): Report {
  const omitted: Record<string, number> = {}
  const entries = Object.entries(report).map(([name, value]: [string, unknown]) => {
    if (!Array.isArray(value)) return [name, value]
    let bytes = 0
    const count = value.findIndex(
      (each) => (bytes += Buffer.byteLength(JSON.stringify(each))) > LIST_BYTES,
    )
    if (count >= 0) omitted[name] = value.length - count
    return [name, count < 0 ? value : value.slice(0, count)]
  })
  return { ...(Object.fromEntries(entries) as Report), omitted }
}
