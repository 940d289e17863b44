import type { Knex } from 'knex'
import { findRuns, isQueueing } from '../../core/ledger/runs.js'
import { hasOpenBacklog, lastAwaitingBacklog } from './outbox.js'
import type { MailSettings } from './properties.js'

/** Among which the latest backfill is looked for. */
const RECENT_RUNS = 50

/** Tells when bulk work is over, so that its digests may go. */
export class BulkWatch {
  /** Since when it has seemed over, with this row of the outbox as its latest entry. */
  private quiet: { last: bigint; since: number } | undefined

  constructor(private readonly db: Knex) {}

  /** Whoever flushes says that nothing more is about to be queued. */
  async isOver({ mailQuietMs, mailMaxWaitMs }: MailSettings, flushing: boolean): Promise<boolean> {
    const { db } = this
    const last = await lastAwaitingBacklog(db)
    const isRunning =
      last === null ||
      (!flushing && (await isQueueing(db))) ||
      (await this.isBackfillUnfinished(Date.now() - mailMaxWaitMs)) ||
      (await hasOpenBacklog(db))
    if (isRunning) {
      this.quiet = undefined
      return false
    }
    if (!this.quiet || last > this.quiet.last) this.quiet = { last, since: Date.now() }
    return flushing || Date.now() - this.quiet.since >= mailQuietMs
  }

  /** One that was killed halfway through its list will be run again, and queue the rest. */
  private async isBackfillUnfinished(since: number): Promise<boolean> {
    const latest = (await findRuns(this.db, RECENT_RUNS)).find(({ kind }) => kind === 'backfill')
    return latest?.ended === null && latest.updated > since
  }
}
