import { EventEmitter } from 'node:events'
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import pLimit from 'p-limit'
import type { LiveSettings } from '../config/live-settings.js'
import { lazy } from '../lazy.js'
import { Lease, renewalInterval } from '../lease.js'
import { claimJobs, CRASHES_BEFORE_ALONE, findLive, findWork } from '../ledger/claim.js'
import { withoutStatement } from '../ledger/database.js'
import { type Lane, LANES } from '../ledger/enqueue.js'
import type { Ledger } from '../ledger/ledger.js'
import { expectCrash, type Job, releaseJob, renewLease } from '../ledger/queue.js'
import { FailureLog, type Log } from '../log.js'
import { Loop } from '../loop.js'
import { Interruption, LeaseLost } from './retry-policy.js'
import type { Scope } from './scope.js'
import { SharedReads } from './shared-reads.js'
import { readStoredStates, type StoredState } from './stored-state.js'
import type { Suffixes } from './suffixes.js'
import type { ThrottledRegistrar } from './throttled-registrar.js'
import type { UnknownDois } from './unknown-dois.js'

/** How soon work is seen that another instance queued. */
const POLL_MS = 500
/** How soon a row is tried again that is due, but that another instance is changing. */
const LOCKED_MS = 25
/** Bulk work is claimed this far ahead, so that many jobs share the statements of one claim. */
const CLAIMED_AHEAD = 24
const LANE_NAMES = ['live', 'backlog'] as const

const jobModule = lazy(() => import('./job.js'))

export interface WorkerContext {
  ledger: Ledger
  settings: LiveSettings
  registrar: ThrottledRegistrar
  suffixes: Suffixes
  unknownDois: UnknownDois
  repositories: ReadonlyMap<string, unknown>
  log: Log
  scope(repository: string): Scope
}

interface Claimed {
  job: Job
  stored: StoredState
  lease: Lease
}

/** Takes due objects from the queue and runs them, several at a time. */
export class Worker {
  /** Emits `progress` when a job ends or the worker stops. */
  readonly events = new EventEmitter().setMaxListeners(0)
  readonly reads: SharedReads
  readonly running = new Set<Promise<void>>()
  /** Claimed, and not started yet. Live edits come first. */
  private readonly waiting: Claimed[] = []
  /** Of the running jobs, those that have only their result left to store. */
  private readonly finishing = new Set<Job>()
  private isRunningAlone = false
  private readonly oneAtATime = pLimit(1)
  /** How often new work was announced, and how many of those times a round has answered. */
  private readonly wakes = { asked: 0, answered: 0 }
  private readonly failures: FailureLog
  private readonly loop = new Loop({
    pollMs: POLL_MS,
    round: async () => {
      const { asked } = this.wakes
      const idleMs = await this.takeJobs().finally(() => (this.wakes.answered = asked))
      this.failures.clear()
      return idleMs
    },
    onError: (error) => this.logFailure(error),
  })

  constructor(private readonly context: WorkerContext) {
    this.failures = new FailureLog(context.log)
    this.reads = new SharedReads(context.ledger.db, () => context.registrar.hasQueue)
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
    this.wakes.asked++
    this.loop.wake()
  }

  async stop(): Promise<void> {
    await this.loop.stop()
    await Promise.all([this.releaseWaiting(), ...this.running])
    this.events.emit('progress')
  }

  /**
   * More than may be sent at a time, so that a record is ready whenever a request ends. Under a rate
   * limit that would gain nothing, and keep a live edit waiting behind them.
   */
  private get mostRunning(): number {
    const { concurrency, rateLimit } = this.context.settings.current
    return rateLimit > 0 ? concurrency : 2 * concurrency - 1
  }

  /** How many more may start. Those that are finishing leave their places, up to a number. */
  private get free(): number {
    const { concurrency, rateLimit } = this.context.settings.current
    const left = rateLimit > 0 ? 0 : Math.min(this.finishing.size, concurrency - 1)
    return this.mostRunning - this.running.size + left
  }

  /** Resolves to how long there will be nothing more to take. */
  private async takeJobs(): Promise<number> {
    const { ledger, registrar, settings } = this.context
    let work = await findWork(ledger.db, this.repositories)
    if (work.hasEvents) await ledger.fold()
    // A hook may have made a live edit of what was claimed as bulk work.
    const ahead = this.waiting.filter(({ job }) => job.lane === 'backlog').map(({ job }) => job.ref)
    const promoted = ahead.length > 0 ? await findLive(ledger.db, ahead) : []
    await this.releaseWaiting(({ ref }) => promoted.includes(ref))
    if (work.hasEvents || promoted.length > 0) work = await findWork(ledger.db, this.repositories)
    const dueInMs = (lane: Lane): number => (work.due[lane] ?? Infinity) - Date.now()
    const pause = settings.current.enabled ? await registrar.pause.refresh() : null
    if (pause || !settings.current.enabled) await this.releaseWaiting()
    if (this.stopped || !settings.current.enabled) return POLL_MS
    if (pause) return pause.until > Date.now() ? pause.until - Date.now() : this.probe(dueInMs)

    let idleMs = POLL_MS
    for (const lane of LANE_NAMES) {
      const count = this.room(lane)
      if (count <= 0) continue
      if (dueInMs(lane) <= 0) await this.claim(lane, count)
      idleMs = Math.min(idleMs, dueInMs(lane) > 0 ? dueInMs(lane) : LOCKED_MS)
    }
    this.startWaiting()
    return idleMs
  }

  /** How many more jobs to claim. */
  private room(lane: Lane): number {
    const { waiting, free, mostRunning } = this
    if (waiting.length === 0) {
      // Of live edits few, and none under a rate limit, since another instance might be quicker.
      const liveAhead = mostRunning - this.context.settings.current.concurrency
      return free > 0 ? free + (lane === 'backlog' ? CLAIMED_AHEAD : liveAhead) : free
    }
    return lane === 'live' && !this.hasEnoughLive ? mostRunning - this.liveWaiting : 0
  }

  private get liveWaiting(): number {
    return this.waiting.filter(({ job }) => job.lane === 'live').length
  }

  /** So many live edits wait that the next claim can too, and then take more with its statements. */
  private get hasEnoughLive(): boolean {
    return this.liveWaiting > this.mostRunning / 4
  }

  /** After a pause, one job at a time tries the registrar. */
  private async probe(dueInMs: (lane: Lane) => number): Promise<number> {
    if (this.running.size > 0) return POLL_MS
    // Records that always fail would otherwise be the probes, and the pause would never end.
    for (const untried of [true, false]) {
      for (const lane of LANE_NAMES)
        if (this.waiting.length === 0 && dueInMs(lane) <= 0) await this.claim(lane, 1, untried)
    }
    const probe = this.waiting.shift()
    if (probe) this.begin(probe)
    return probe ? POLL_MS : Math.max(LOCKED_MS, Math.min(...LANE_NAMES.map(dueInMs)))
  }

  private async claim(lane: Lane, count: number, untried = false): Promise<void> {
    const { ledger } = this.context
    const { db, dialect } = ledger
    const { leaseMs } = this.context.settings.current
    const { repositories } = this
    const claim = { lane, count, leaseMs, repositories, untried }
    const jobs = await ledger.write((db) => claimJobs(db, dialect, claim))
    const states = await readStoredStates(db, jobs)
    for (const [index, job] of jobs.entries()) {
      const lease = new Lease({
        renewEveryMs: renewalInterval(leaseMs),
        renew: () => renewLease(db, job, leaseMs),
        onError: (error) => this.logFailure(error),
      })
      this.waiting.push({ job, stored: states[index] as StoredState, lease })
    }
    this.waiting.sort((one, other) => LANES[one.job.lane] - LANES[other.job.lane])
  }

  private startWaiting(): void {
    const { registrar, settings } = this.context
    if (this.stopped || !settings.current.enabled || registrar.pause.state) return
    for (let [next] = this.waiting; next && !this.isRunningAlone; [next] = this.waiting) {
      if (isSuspect(next.job) ? this.running.size > 0 : this.free <= 0) return
      this.begin(next)
      this.waiting.shift()
    }
  }

  private async releaseWaiting(which: (job: Job) => boolean = () => true): Promise<void> {
    const all = this.waiting.splice(0)
    this.waiting.push(...all.filter(({ job }) => !which(job)))
    for (const { job, lease } of all.filter(({ job }) => which(job))) {
      await lease.end()
      // One that cannot be given back runs out.
      await releaseJob(this.context.ledger.db, job).catch((error) => this.logFailure(error))
    }
  }

  private begin(claimed: Claimed): void {
    this.isRunningAlone = isSuspect(claimed.job)
    const done = this.run(claimed)
      .finally(() => claimed.lease.end())
      .finally(() => {
        this.running.delete(done)
        this.finishing.delete(claimed.job)
        this.isRunningAlone = false
        this.goOnAfter(claimed.job)
        this.events.emit('progress')
      })
    this.running.add(done)
  }

  private goOnAfter({ lane }: Job): void {
    // The round that is coming may find a live edit, which goes before bulk work.
    const isRoundDue = lane === 'live' || this.wakes.asked > this.wakes.answered
    if (!isRoundDue || this.waiting[0]?.job.lane === 'live') this.startWaiting()
    else this.loop.wake()
    if (this.waiting.length === 0 || this.context.registrar.pause.state) this.loop.wake()
  }

  private async run({ job, stored, lease }: Claimed): Promise<void> {
    const { ledger, registrar, suffixes, unknownDois } = this.context
    const sent = { request: false, write: false }
    // Jobs that began in one turn would keep the host's requests and the registrar's replies waiting.
    await this.oneAtATime(() => nextTurn())
    if (lease.signal.aborted) return
    try {
      if (isSuspect(job)) await expectCrash(ledger.db, job)
      const { runJob } = await jobModule()
      const sending = { registrar, suffixes, unknownDois, reads: this.reads, sent }
      await runJob(this.context.scope(job.repository), job, stored, sending, () => {
        if (!registrar.hasQueue) return
        this.finishing.add(job)
        this.goOnAfter(job)
      })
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

function isSuspect({ crashes }: Job): boolean {
  return crashes >= CRASHES_BEFORE_ALONE
}
