import { randomUUID } from 'node:crypto'
import { messageOf } from '../../hooks/errors.js'
import type { DoiApi } from '../api.js'
import { findListed } from '../bulk/resync.js'
import { closing, type Progress, requireEnabled } from '../bulk/run.js'
import { digestOf } from '../digest.js'
import { HOST } from '../ledger/ref.js'
import { findTasks, insertTask, pruneTasks, type Task, updateTask } from '../ledger/tasks.js'
import type { Part, Service } from '../service.js'
import { recentRuns, summaryOf } from './runs.js'
import type { Report, RunSummary } from './schemas.js'

const HEARTBEAT_MS = 500
const DAY_MS = 86_400_000
/** Of each list in a report, as JSON. MySQL's packets may be as small as 4 MB. */
const LIST_BYTES = 1_000_000

export interface Order {
  kind: 'backfill' | 'resync' | 'verify' | 'retry'
  ids?: string[] | undefined
  dryRun?: boolean | undefined
  repair?: boolean | undefined
  cause?: string | undefined
}

/** Carries out bulk work in the background, on the instance that was asked. */
export class Tasks implements Part {
  private readonly running = new Set<Promise<void>>()

  constructor(
    private readonly service: Service,
    private readonly api: DoiApi,
  ) {}

  start(): void {}

  /** Each operation ends by itself once the service has stopped. */
  async stop(): Promise<void> {
    await Promise.all(this.running)
  }

  /** Where such work is going on already, on any instance, it gives that run and starts nothing. */
  async begin(order: Order, subject: string): Promise<{ run: RunSummary; isNew: boolean }> {
    const {
      ledger: { db },
      settings,
      log,
    } = this.service
    const { kind, dryRun: dry = false, cause } = order
    await this.check(order)
    const isRival = (run: RunSummary): boolean => run.state === 'running' && !run.startedBy
    const rival = !dry && (await recentRuns(db, 10, kind)).find(isRival)
    if (rival) return { run: rival, isNew: false }

    const now = Date.now()
    const { historyDays } = settings.current
    if (historyDays > 0) await pruneTasks(db, now - historyDays * DAY_MS)
    const progress: Progress = { phase: 'listing', done: 0, total: order.ids?.length ?? null }
    const times = { started: now, updated: now, ended: null }
    const task: Task = { id: randomUUID(), kind, dry, subject, ...times, progress, error: null }
    const holder = await insertTask(db, task, digestOf([kind, dry, cause]))
    const [other] = holder === task.id ? [] : await findTasks(db, 1, { id: holder })
    if (other) return { run: summaryOf(other), isNew: false }

    log.info(
      { run: task.id, by: subject, ...order, ids: order.ids?.length },
      `An admin began a ${kind}`,
    )
    const run = summaryOf(task)
    const work = this.carryOut(task, order).finally(() => this.running.delete(work))
    this.running.add(work)
    return { run, isNew: true }
  }

  /** What would end the work at once is better told to the caller. */
  private async check({ kind, ids = [], dryRun, repair }: Order): Promise<void> {
    const { service } = this
    if (service.stopped) throw closing()
    if (kind === 'verify' ? repair : !dryRun) requireEnabled(service)
    if (kind === 'backfill') service.repository(HOST)
    else for (const id of ids) await findListed(service, id)
  }

  private async carryOut(task: Task, order: Order): Promise<void> {
    const { ledger, log } = this.service
    let saving: Promise<void> = Promise.resolve()
    const save = (report?: Report): Promise<void> =>
      (saving = saving
        .then(() => updateTask(ledger.db, task, report))
        .catch((error) =>
          log.warn({ run: task.id }, `A run's progress was not saved: ${messageOf(error)}`),
        ))
    const heartbeat = setInterval(() => void save(), HEARTBEAT_MS).unref()
    let report: Report | undefined
    try {
      report = abridged(await this.operate(order, (progress) => (task.progress = progress)))
    } catch (error) {
      task.error = messageOf(error)
      log.error({ run: task.id }, `The ${task.kind} failed: ${task.error}`)
    }
    clearInterval(heartbeat)
    // A heartbeat that is still waiting its turn must not tell of the end without the report.
    await saving
    task.ended = Date.now()
    await save(report)
  }

  private operate(order: Order, onProgress: (progress: Progress) => void): Promise<Report> {
    const { kind, ids, dryRun, repair, cause } = order
    switch (kind) {
      case 'backfill':
        return this.api.backfill({ ids, dryRun, onProgress })
      case 'resync':
        return this.api.resync({ ids, dryRun, onProgress })
      case 'verify':
        return this.api.verify({ ids, repair, onProgress })
      case 'retry':
        // Not waiting, or a backfill that is being sent would hold the next retry up for hours.
        return this.api
          .retryFailed({ cause, until: 'queued', onProgress })
          .then(({ seen, queued, paused }) => ({ seen, queued, paused }))
    }
  }
}

function abridged(report: Report): Report {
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
