import { EventEmitter } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import type { LiveSettings } from '../config/live-settings.js'
import { lazy } from '../lazy.js'
import { Lease, renewalInterval } from '../lease.js'
import { withoutStatement } from '../ledger/database.js'
import type { Ledger } from '../ledger/ledger.js'
import {
  claimJobs,
  type Job,
  makeRetriesDue,
  nextDue,
  releaseJob,
  renewLeaseIfFree,
} from '../ledger/queue.js'
import { FailureLog, type Log } from '../log.js'
import { Loop } from '../loop.js'
import { Interruption, LeaseLost } from './retry-policy.js'
import type { Scope } from './scope.js'
import type { Suffixes } from './suffixes.js'
import type { ThrottledRegistrar } from './throttled-registrar.js'

/** How soon work is seen that another instance queued. */
const POLL_MS = 500
/** How soon a row is tried again that is due, but locked by an open transaction. */
const LOCKED_MS = 25
const LANE_NAMES = ['live', 'backlog'] as const

const jobModule = lazy(() => import('./job.js'))

export interface WorkerContext {
  ledger: Ledger
  settings: LiveSettings
  registrar: ThrottledRegistrar
  suffixes: Suffixes
  repositories: ReadonlyMap<string, unknown>
  log: Log
  scope(repository: string): Scope
}

/** Takes due objects from the queue and runs them, several at a time. */
export class Worker {
  /** Emits `progress` when a job ends or the worker stops. */
  readonly events = new EventEmitter().setMaxListeners(0)
  readonly running = new Set<Promise<void>>()
  private readonly failures: FailureLog
  private readonly loop = new Loop({
    pollMs: POLL_MS,
    round: () => this.takeJobs().then((idleMs) => (this.failures.clear(), idleMs)),
    onError: (error) => this.logFailure(error),
  })

  constructor(private readonly context: WorkerContext) {
    this.failures = new FailureLog(context.log)
  }

  get repositories(): string[] {
    return [...this.context.repositories.keys()]
  }

  get stopped(): boolean {
    return this.loop.stopped
  }

  start(): void {
    this.loop.start()
    this.wake()
  }

  wake(): void {
    this.loop.wake()
  }

  /** A start or a change of settings may be the cure for whatever failed: try it all now. */
  async retryAllNow(): Promise<void> {
    const { ledger, registrar, settings } = this.context
    if (!settings.current.enabled) return
    await registrar.pause.probeNow()
    await makeRetriesDue(ledger.db, ledger.dialect)
    this.wake()
  }

  async stop(): Promise<void> {
    await this.loop.stop()
    await Promise.all(this.running)
    this.events.emit('progress')
  }

  /** Resolves to how long there will be nothing more to take. */
  private async takeJobs(): Promise<number> {
    const { ledger, registrar } = this.context
    const { enabled, concurrency, rateLimit, leaseMs } = this.context.settings.current
    // More than may be sent at a time, so that a record is ready whenever a request ends. Under a
    // rate limit that would gain nothing, and keep a live edit waiting behind them.
    const most = rateLimit > 0 ? concurrency : 2 * concurrency - 1
    // While it is busy, it takes several at once.
    const room = Math.max(1, (most - concurrency) / 3)
    if (this.stopped || !enabled || most - this.running.size < room) return POLL_MS
    const pause = await registrar.pause.refresh()
    if (pause && pause.until > Date.now()) return pause.until - Date.now()

    const { repositories } = this
    // Records that always fail would otherwise be the probes, and the pause would never end.
    for (const lane of pause && this.running.size === 0 ? LANE_NAMES : []) {
      const claim = { lane, count: 1, leaseMs, repositories, untried: true }
      const [probe] = await claimJobs(ledger.db, ledger.dialect, claim)
      if (!probe) continue
      this.begin(probe)
      return POLL_MS
    }

    const due = await nextDue(ledger.db, repositories)
    let idleMs = POLL_MS
    for (const lane of LANE_NAMES) {
      const count = (pause ? 1 : most) - this.running.size
      const dueInMs = (due[lane] ?? Infinity) - Date.now()
      if (count <= 0) return POLL_MS
      if (dueInMs <= 0) {
        const jobs = await claimJobs(ledger.db, ledger.dialect, {
          lane,
          count,
          leaseMs,
          repositories,
        })
        for (const job of jobs) this.begin(job)
      }
      idleMs = Math.min(idleMs, dueInMs > 0 ? dueInMs : LOCKED_MS)
    }
    return idleMs
  }

  private begin(job: Job): void {
    const { ledger, settings } = this.context
    const { leaseMs } = settings.current
    const lease = {
      renewEveryMs: renewalInterval(leaseMs),
      renew: () => renewLeaseIfFree(ledger.db, ledger.dialect, job, leaseMs),
      onError: (error: unknown) => this.logFailure(error),
    }
    const done = Lease.during(lease, () => this.run(job)).finally(() => {
      this.running.delete(done)
      this.events.emit('progress')
      this.wake()
    })
    this.running.add(done)
  }

  private async run(job: Job): Promise<void> {
    const { registrar, suffixes } = this.context
    const sent = { request: false, write: false }
    try {
      const { runJob } = await jobModule()
      await runJob(this.context.scope(job.repository), job, { registrar, suffixes, sent })
    } catch (error) {
      if (!(error instanceof Interruption || error instanceof LeaseLost)) {
        this.logFailure(error)
        await sleep(POLL_MS)
      }
      await this.handBack(job, sent.write)
    }
  }

  /**
   * If the lease is gone, our write may have landed after the new holder's, so the record must be
   * sent once more. Only this instance knows that: it keeps trying until the database listens.
   */
  private async handBack(job: Job, hasWritten: boolean): Promise<void> {
    const { ledger } = this.context
    for (;;) {
      try {
        const held = await releaseJob(ledger.db, job)
        if (!held && hasWritten)
          await ledger.enqueue(job, { caller: 'recheck', lane: job.lane, resend: true })
        return
      } catch (error) {
        this.logFailure(error)
        if (this.stopped) return
        await sleep(POLL_MS)
      }
    }
  }

  private logFailure(error: unknown): void {
    this.failures.report(
      `The DOI ledger failed, and will be tried again: ${withoutStatement(error)}`,
    )
  }
}
