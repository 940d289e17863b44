import { stat } from 'node:fs/promises'
import type { Knex } from 'knex'
import type { Log } from '../log.js'
import { connectThrough, withConnection } from './database.js'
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

  constructor(
    private readonly db: Knex,
    private readonly file: string,
    private readonly log: Log,
  ) {}

  /** For reading alone. */
  async forScans(): Promise<Knex> {
    const { size = 0 } = (await stat(this.file).catch(() => undefined)) ?? {}
    return size > LARGE_FILE_BYTES ? this.onThread() : this.db
  }

  /** The first connection is held meanwhile, or it would wait for the lock on the event loop. */
  transaction<Result>(change: (trx: Knex.Transaction) => Promise<Result>): Promise<Result> {
    const threaded = this.onThread()
    return withConnection(threaded, (connection) =>
      withConnection(this.db, () => threaded.transaction(change, { connection })),
    )
  }

  async close(): Promise<void> {
    this.isClosed = true
    await this.threaded?.destroy()
  }

  private onThread(): Knex {
    if (this.isClosed) return this.db
    return (this.threaded ??= connectThrough(ThreadConnection, this.file, this.log))
  }
}
