import { stat } from 'node:fs/promises'
import type { Knex } from 'knex'
import { FailureLog, type Log } from '../log.js'
import { connectThrough, withConnection, withoutStatement } from './database.js'
import { ThreadConnection } from './thread-connection.js'

/** In a smaller file, counting all of a table's rows takes a few milliseconds. */
const LARGE_FILE_BYTES = 64 * 2 ** 20

/**
 * SQLite works on the host's event loop. So the statements that would hold it up for long get a
 * second connection, on another thread. That starts when it is needed, and ends when it is idle.
 */
export class LongStatements {
  private threaded: Knex | undefined
  private isClosed = false
  private readonly failures: FailureLog

  constructor(
    private readonly db: Knex,
    private readonly file: string,
    private readonly log: Log,
  ) {
    this.failures = new FailureLog(log)
  }

  /** For reading alone. */
  async forScans(): Promise<Knex> {
    const { size = 0 } = (await stat(this.file).catch(() => undefined)) ?? {}
    return size > LARGE_FILE_BYTES ? this.onThread() : this.db
  }

  /** The first connection is held meanwhile, or it would wait for the lock on the event loop. */
  async transaction<Result>(change: (trx: Knex.Transaction) => Promise<Result>): Promise<Result> {
    const threaded = await this.onThread()
    if (threaded === this.db) return this.db.transaction(change)
    return withConnection(threaded, (connection) =>
      withConnection(this.db, () => threaded.transaction(change, { connection })),
    )
  }

  async close(): Promise<void> {
    this.isClosed = true
    await this.threaded?.destroy()
  }

  /** Where the thread cannot start, the first connection must do. */
  private async onThread(): Promise<Knex> {
    if (this.isClosed) return this.db
    const threaded = (this.threaded ??= connectThrough(ThreadConnection, this.file, this.log))
    try {
      await threaded.raw('select 1')
      this.failures.clear()
      return threaded
    } catch (error) {
      if (!this.isClosed)
        this.failures.report(
          `The ledger's second connection failed, so large records may hold the host up: ${withoutStatement(error)}`,
        )
      return this.db
    }
  }
}
