import { type FileHandle, open } from 'node:fs/promises'
import type { Knex } from 'knex'
import { DURABLE_COMMITS, type SqliteConnection, withConnection } from './database.js'

/**
 * SQLite's durable commit is a write to its write-ahead log, and then a wait for the disk, which
 * blocks the host's event loop. Here the two are apart, so that the wait is on another thread.
 */
export class WriteAheadLog {
  /** The log is the same file for as long as the connection lasts, which the pool may replace. */
  private connection: SqliteConnection | undefined
  private opened: { connection: SqliteConnection | undefined; file: FileHandle } | undefined

  private constructor(
    private readonly db: Knex,
    /** The database's own file. */
    readonly file: string,
    private readonly path = `${file}-wal`,
  ) {}

  /** For the plugin's own SQLite connection. A database in memory has no such log. */
  static async of(db: Knex): Promise<WriteAheadLog | undefined> {
    const [mode] = await db.raw<{ journal_mode: string }[]>('pragma journal_mode')
    const [main] = await db.raw<{ file: string }[]>('pragma database_list')
    if (mode?.journal_mode === 'wal' && main) return new WriteAheadLog(db, main.file)
  }

  /** A transaction that outlives the process at once, and a power cut after the next `sync`. */
  transaction<Result>(change: (trx: Knex) => Promise<Result>): Promise<Result> {
    return withConnection(this.db, async (connection: SqliteConnection) => {
      this.connection = connection
      try {
        connection.pragma('synchronous = NORMAL')
        return await this.db.transaction(change, { connection })
      } finally {
        connection.pragma(DURABLE_COMMITS)
      }
    })
  }

  /** One call at a time. */
  async sync(): Promise<void> {
    const { connection } = this
    if (!this.opened || this.opened.connection !== connection) {
      await this.close()
      const file = await open(this.path, 'r+').catch(() => undefined)
      this.opened = file && { connection, file }
    }
    if (this.opened) return this.opened.file.datasync()
    // The host may be out of file descriptors. Any durable commit takes the earlier ones with it.
    await this.db.transaction(async (trx) => {
      const [row] = await trx.raw<{ user_version: number }[]>('select * from pragma_user_version')
      await trx.raw(`pragma user_version = ${row?.user_version ?? 0}`)
    })
  }

  /** Closing a file drops the process's locks on it, but SQLite keeps none on this one. */
  async close(): Promise<void> {
    const { opened } = this
    this.opened = undefined
    await opened?.file.close()
  }
}
