import { EventEmitter, setMaxListeners } from 'node:events'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import type { Crosswalk } from '../../crosswalks/index.js'
import type { Repository } from '../../hooks/repository.js'
import type { LiveSettings } from '../config/live-settings.js'
import { withoutStatement } from '../ledger/database.js'
import type { Ledger } from '../ledger/ledger.js'
import {
  claimJobs,
  hastenRetries,
  type Job,
  nextDue,
  releaseJob,
  renewLeaseIfFree,
} from '../ledger/queue.js'
import type { Log } from '../log.js'
import type { Site } from '../site.js'
import { Host } from './host.js'
import { JobRun } from './job.js'
import type { Observer } from './outcome.js'
import type { Scope } from './scope.js'
import { Interruption, LeaseLost } from './setbacks.js'
import type { Registry } from './visit.js'

/** How soon work is seen that another instance queued. */
const POLL_MS = 500
/** How soon a row is tried again that is due, but locked by an open transaction. */
const LOCKED_MS = 25
const LANE_NAMES = ['live', 'backlog'] as const

export interface WorkerParts {
  ledger: Ledger
  settings: LiveSettings
  registry: Registry
  repositories: Map<string, Repository>
  crosswalks: Crosswalk[]
  observers: Observer[]
  site: Site
  log: Log
}

/** Takes due objects from the queue and runs them, several at a time. */
export class Worker {
  /** Emits `progress` when a job ends or the worker stops. */
  readonly events = new EventEmitter().setMaxListeners(0)
  readonly running = new Set<Promise<void>>()
  stopped = false

  private readonly closed = new AbortController()
  private loop: Promise<void> | undefined
  private stopping: Promise<void> | undefined
  private woken = false
  private alarm: (() => void) | undefined
  private trouble: string | undefined

  constructor(private readonly parts: WorkerParts) {
    setMaxListeners(0, this.closed.signal)
  }

  get repositories(): string[] {
    return [...this.parts.repositories.keys()]
  }

  start(): void {
    this.loop ??= this.work()
  }

  wake(): void {
    this.woken = true
    this.alarm?.()
  }

  /** A start or a change of settings may be the cure for whatever failed: try it all now. */
  async tryAfresh(): Promise<void> {
    const { ledger, registry, settings } = this.parts
    if (!settings.current.enabled) return
    await registry.line.pause.probeNow()
    await hastenRetries(ledger.db, ledger.dialect)
    this.wake()
  }

  stop(): Promise<void> {
    return (this.stopping ??= this.windDown())
  }

  scope(repository: string): Scope {
    const { ledger, crosswalks, observers, site, log, repositories } = this.parts
    const settings = this.parts.settings.current
    const host = new Host(repositories.get(repository) as Repository, settings, this.closed.signal)
    return { repository, host, settings, ledger, crosswalks, observers, site, log }
  }

  private async windDown(): Promise<void> {
    this.stopped = true
    this.wake()
    await this.loop
    await Promise.all(this.running)
    this.events.emit('progress')
  }

  /** Cuts short every call to a repository or the registrar. Jobs are handed back. */
  abort(): void {
    this.closed.abort()
    void this.parts.registry.line.close()
  }

  private async work(): Promise<void> {
    while (!this.stopped) {
      // SQLite answers at once, so without this the loop would never let the host's requests in.
      await nextTurn()
      this.woken = false
      let idleMs = POLL_MS
      try {
        idleMs = await this.takeJobs()
        this.trouble = undefined
      } catch (error) {
        this.complain(error)
      }
      if (!this.woken && !this.stopped && idleMs > 0) await this.idle(Math.min(idleMs, POLL_MS))
    }
  }

  private idle(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms).unref()
      this.alarm = () => {
        clearTimeout(timer)
        this.alarm = undefined
        resolve()
      }
    })
  }

  /** Resolves to how long there will be nothing more to take. */
  private async takeJobs(): Promise<number> {
    const { ledger, registry } = this.parts
    const { enabled, concurrency, rateLimit, leaseMs } = this.parts.settings.current
    // More than may be sent at a time, so that a record is ready whenever a request ends. Under a
    // rate limit that would gain nothing, and keep a live edit waiting behind them.
    const most = rateLimit > 0 ? concurrency : 2 * concurrency - 1
    // While it is busy, it takes several at once.
    const room = Math.max(1, (most - concurrency) / 3)
    if (this.stopped || !enabled || most - this.running.size < room) return POLL_MS
    const pause = await registry.line.pause.refresh()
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
    const scope = this.scope(job.repository)
    const { leaseMs } = scope.settings
    const renew = (): void =>
      void renewLeaseIfFree(scope.ledger.db, scope.ledger.dialect, job, leaseMs).catch((error) =>
        this.complain(error),
      )
    const heartbeat = setInterval(renew, leaseMs / 3)
    const done = this.run(scope, job).finally(() => {
      clearInterval(heartbeat)
      this.running.delete(done)
      this.events.emit('progress')
      this.wake()
    })
    this.running.add(done)
  }

  private async run(scope: Scope, job: Job): Promise<void> {
    let run: JobRun | undefined
    try {
      run = await JobRun.of(scope, this.parts.registry, job)
      await run.run()
    } catch (error) {
      if (!(error instanceof Interruption || error instanceof LeaseLost)) {
        this.complain(error)
        await this.rest()
      }
      await this.handBack(job, run?.hasWritten ?? false)
    }
  }

  /**
   * If the lease is gone, our write may have landed after the new holder's, so the record must be
   * sent once more. Only this instance knows that: it keeps trying until the database listens.
   */
  private async handBack(job: Job, hasWritten: boolean): Promise<void> {
    const { ledger } = this.parts
    for (;;) {
      try {
        const held = await releaseJob(ledger.db, job)
        if (!held && hasWritten)
          await ledger.enqueue(job, { caller: 'neighbour', lane: job.lane, resend: true })
        return
      } catch (error) {
        this.complain(error)
        if (this.stopped) return
        await this.rest()
      }
    }
  }

  private async rest(): Promise<void> {
    await sleep(POLL_MS, undefined, { signal: this.closed.signal }).catch(() => {})
  }

  /** Once for each kind of trouble, not at every poll. */
  private complain(error: unknown): void {
    const trouble = withoutStatement(error)
    if (trouble !== this.trouble)
      this.parts.log.error(`The DOI ledger failed, and will be tried again: ${trouble}`)
    this.trouble = trouble
  }
}
