import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import pLimit from 'p-limit'
import { Lease, renewalInterval } from '../../core/lease.js'
import { withoutStatement } from '../../core/ledger/database.js'
import { findFact, saveFact } from '../../core/ledger/facts.js'
import { FailureLog } from '../../core/log.js'
import { Loop } from '../../core/loop.js'
import { backoffMs } from '../../core/sync/retry-policy.js'
import { BulkWatch } from './bulk-watch.js'
import { deliver } from './deliver.js'
import { PAUSE_MAILED } from './observer.js'
import { type Awaited, findReady, gather, holdOutbox, releaseOutbox } from './outbox.js'
import type { MailCore, MailSettings } from './properties.js'
import { Smtp, SmtpError } from './smtp.js'

/** How soon mail is seen that became due by itself, or that another instance wrote. */
const POLL_MS = 500
/** How long closing waits for a mail that is in flight. */
const GRACE_MS = 3000

/** Sends what is in the outbox, one mail at a time. */
export class Mailer {
  private readonly holder = randomUUID()
  private readonly closed = new AbortController()
  private readonly bulk: BulkWatch
  private readonly failures: FailureLog
  /** A flush's rounds never overlap the loop's. */
  private readonly oneAtATime = pLimit(1)
  private readonly loop = new Loop({
    pollMs: POLL_MS,
    round: () => this.runExclusive(() => this.poll()),
    onError: (error) => this.noteFailure(error),
  })
  private outage: { attempts: number; until: number; settings: MailSettings } | undefined

  constructor(private readonly core: MailCore) {
    this.bulk = new BulkWatch(core.ledger.db)
    this.failures = new FailureLog(core.log)
  }

  start(): void {
    this.loop.start()
  }

  wake(): void {
    this.loop.wake()
  }

  /**
   * Sends all that is due, and the digests if the backlog has drained. It never rejects: where the
   * mail server or the ledger fails, that is logged, and the mail stays in the outbox.
   */
  async flush(): Promise<void> {
    const before = this.outage
    // A round that was under way may fail meanwhile. One wait for a dead server is enough.
    const round = async (): Promise<'held by another' | void> =>
      this.outage && this.outage !== before ? undefined : this.round(true)
    while ((await this.runExclusive(round)) === 'held by another') await sleep(POLL_MS / 5)
  }

  async stop(): Promise<void> {
    const grace = setTimeout(() => this.closed.abort(), GRACE_MS)
    await this.loop.stop()
    await this.oneAtATime(() => {})
    clearTimeout(grace)
  }

  private runExclusive<Result>(work: () => Promise<Result>): Promise<Result | void> {
    return this.oneAtATime(() => work().catch((error: unknown) => this.noteFailure(error)))
  }

  private async poll(): Promise<void> {
    const { outage } = this
    // New settings may fix the outage.
    if (outage?.settings === this.core.settings.current && Date.now() < outage.until) return
    await this.round(false)
  }

  private async round(flushing: boolean): Promise<'held by another' | void> {
    const { ledger, settings } = this.core
    const current = settings.current
    const isActive = (): boolean => !this.loop.stopped && settings.current.mailEnabled
    if (!isActive()) return
    await this.forgetEndedPause()
    const began = Date.now()
    const next = async (): ReturnType<typeof findReady> => {
      const occurred: Awaited[] = flushing ? ['flush'] : []
      if (await this.bulk.isOver(current, flushing)) occurred.push('backlog')
      // A flush has an end: what is put off meanwhile waits for a later round.
      return findReady(ledger.db, flushing ? began : Date.now(), occurred)
    }
    if (!(await next())) return

    const renewLease = (): Promise<boolean> => holdOutbox(ledger.db, this.holder, current.leaseMs)
    if (!(await renewLease())) return 'held by another'
    const lease = new Lease({
      renewEveryMs: renewalInterval(current.leaseMs),
      renew: renewLease,
      release: () => releaseOutbox(ledger.db, this.holder),
      onError: (error) => this.noteFailure(error),
    })
    const { signal: closed } = this.closed
    const smtp = new Smtp(current, closed)
    try {
      for (let row = await next(); row && isActive(); row = await next()) {
        if (!(await renewLease())) return 'held by another'
        await deliver(this.core, await gather(ledger, row), { smtp, closed, renewLease })
        this.outage = undefined
        this.failures.clear()
      }
    } finally {
      smtp.close()
      await lease.end()
    }
  }

  /** So that the admin hears of the next one. */
  private async forgetEndedPause(): Promise<void> {
    const { ledger, pause } = this.core
    if ((await findFact(ledger.db, PAUSE_MAILED))?.counter && !(await pause.refresh()))
      await saveFact(ledger.db, PAUSE_MAILED, { counter: 0 })
  }

  private noteFailure(error: unknown): void {
    if (this.closed.signal.aborted) return
    const { settings } = this.core
    const attempts = (this.outage?.attempts ?? 0) + 1
    const until = Date.now() + backoffMs(attempts, settings.current)
    this.outage = { attempts, until, settings: settings.current }
    const reason =
      error instanceof SmtpError
        ? `The mail server ${settings.current.mailHost} failed: ${error.message}`
        : `The outbox failed: ${withoutStatement(error)}`
    this.failures.report(`DOI mail is kept, and will be tried again. ${reason}`)
  }
}
