import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Settings } from '../config/settings.js'
import { withoutStatement } from '../ledger/database.js'
import { findFact, saveFact } from '../ledger/facts.js'
import { type Awaited, findReady, gather, holdOutbox, releaseOutbox } from '../ledger/outbox.js'
import type { Part, Service } from '../service.js'
import { backoffMs } from '../sync/setbacks.js'
import { BulkWatch } from './bulk-watch.js'
import { deliver } from './deliver.js'
import { PAUSE_TOLD } from './observer.js'
import { Smtp, SmtpError } from './smtp.js'

/** How soon mail is seen that became due by itself, or that another instance wrote. */
const POLL_MS = 500
/** How long closing waits for a mail that is in flight. */
const GRACE_MS = 3000

/** Sends what is in the outbox, one mail at a time. */
export class Mailer implements Part {
  private readonly holder = randomUUID()
  private readonly closed = new AbortController()
  private readonly bulk: BulkWatch
  private timer: NodeJS.Timeout | undefined
  private stopped = false
  /** Rounds run one after another. It never rejects. */
  private latest: Promise<unknown> = Promise.resolve()
  private isRoundWaiting = false
  private outage: { strikes: number; until: number; settings: Settings } | undefined
  private trouble: string | undefined

  constructor(private readonly service: Service) {
    this.bulk = new BulkWatch(service.ledger.db)
  }

  start(): void {
    if (!this.stopped) this.timer ??= setInterval(() => this.wake(), POLL_MS).unref()
  }

  wake(): void {
    if (!this.timer || this.isRoundWaiting) return
    this.isRoundWaiting = true
    void this.inTurn(async () => {
      this.isRoundWaiting = false
      const { outage } = this
      // New settings may be the cure.
      if (outage?.settings === this.service.settings.current && Date.now() < outage.until) return
      await this.round(false)
    })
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
    while ((await this.inTurn(round)) === 'held by another') await sleep(POLL_MS / 5)
  }

  async stop(): Promise<void> {
    this.stopped = true
    clearInterval(this.timer)
    const grace = setTimeout(() => this.closed.abort(), GRACE_MS)
    await this.latest
    clearTimeout(grace)
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result | void> {
    const turn = this.latest.then(work).catch((error: unknown) => this.noteFailure(error))
    this.latest = turn
    return turn
  }

  private async round(flushing: boolean): Promise<'held by another' | void> {
    const { ledger, settings } = this.service
    const current = settings.current
    const goesOn = (): boolean => !this.stopped && settings.current.mailEnabled
    if (!goesOn()) return
    await this.forgetEndedPause()
    const began = Date.now()
    const next = async (): ReturnType<typeof findReady> => {
      const come: Awaited[] = flushing ? ['flush'] : []
      if (await this.bulk.isOver(current, flushing)) come.push('backlog')
      // A flush has an end: what is put off meanwhile waits for a later round.
      return findReady(ledger.db, flushing ? began : Date.now(), come)
    }
    if (!(await next())) return

    const holds = (): Promise<boolean> => holdOutbox(ledger.db, this.holder, current.leaseMs)
    if (!(await holds())) return 'held by another'
    let renewal: Promise<unknown> | undefined
    const renew = (): void => void (renewal = holds().catch((error) => this.noteFailure(error)))
    const heartbeat = setInterval(renew, current.leaseMs / 3).unref()
    const { signal: closed } = this.closed
    const smtp = new Smtp(current, closed)
    try {
      for (let row = await next(); row && goesOn(); row = await next()) {
        if (!(await holds())) return 'held by another'
        await deliver(this.service, await gather(ledger, row), { smtp, closed, holds })
        this.outage = this.trouble = undefined
      }
    } finally {
      clearInterval(heartbeat)
      smtp.close()
      await renewal
      await releaseOutbox(ledger.db, this.holder)
    }
  }

  /** So that the admin hears of the next one. */
  private async forgetEndedPause(): Promise<void> {
    const { ledger, registry } = this.service
    if ((await findFact(ledger.db, PAUSE_TOLD))?.counter && !(await registry.line.pause.refresh()))
      await saveFact(ledger.db, PAUSE_TOLD, { counter: 0 })
  }

  private noteFailure(error: unknown): void {
    if (this.closed.signal.aborted) return
    const { log, settings } = this.service
    const strikes = (this.outage?.strikes ?? 0) + 1
    const until = Date.now() + backoffMs(strikes, settings.current)
    this.outage = { strikes, until, settings: settings.current }
    const trouble =
      error instanceof SmtpError
        ? `The mail server ${settings.current.mailHost} failed: ${error.message}`
        : `The outbox failed: ${withoutStatement(error)}`
    if (trouble !== this.trouble) log.error(`DOI mail is kept, and will be tried again. ${trouble}`)
    this.trouble = trouble
  }
}
