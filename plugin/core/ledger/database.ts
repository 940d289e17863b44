import { mkdirSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import knex, { type Knex } from 'knex'
import { LRUCache } from 'lru-cache'
import { DoiError, messageOf } from '../../../hooks/errors.js'
import type { DatabaseAddress } from '../config/values.js'
import type { Log } from '../log.js'

/** MariaDB counts as MySQL. */
export type Dialect = DatabaseAddress['dialect']

const STATEMENTS_KEPT = 200
const POOL = { min: 0, max: 10 }
/** A hook that has resolved must survive a power cut. */
export const DURABLE_COMMITS = 'synchronous = FULL'

export interface SqliteConnection {
  pragma(statement: string): unknown
  prepare: (sql: string) => object
}

/** knex would write to the console. Whatever matters also reaches us as an error. */
function loggingTo(log: Log): Knex.Config {
  const debug = (message: unknown): void => log.debug(String(message))
  return { log: { warn: debug, error: debug, deprecate: debug, debug } }
}

/** A pool for `doi.database`. It connects at the first query. */
export function connect(address: DatabaseAddress, folder: string, log: Log): Knex {
  const quiet = loggingTo(log)
  if (address.dialect !== 'sqlite') {
    return address.dialect === 'mysql'
      ? knex({ ...quiet, client: 'mysql2', connection: { uri: address.url }, pool: POOL })
      : knex({ ...quiet, client: 'pg', connection: { connectionString: address.url }, pool: POOL })
  }

  const filename = address.file === ':memory:' ? address.file : resolve(folder, address.file)
  mkdirSync(dirname(filename), { recursive: true })
  const afterCreate = (connection: SqliteConnection, done: (error?: unknown) => void): void => {
    try {
      connection.pragma('journal_mode = WAL')
      connection.pragma(DURABLE_COMMITS)
      // knex prepares each statement anew, which takes longer than running it.
      const prepare = connection.prepare.bind(connection)
      const statements = new LRUCache({
        max: STATEMENTS_KEPT,
        memoMethod: (sql: string) => prepare(sql),
      })
      connection.prepare = (sql) => statements.memo(sql)
      done()
    } catch (error) {
      done(error)
    }
  }
  return connectSqlite(filename, log, { min: 1, max: 1, afterCreate })
}

/** One connection to an SQLite file, which `driver` makes when it is needed. */
export function connectThrough(driver: new (file: string) => object, file: string, log: Log): Knex {
  const db = connectSqlite(file, log, { min: 0, max: 1 })
  ;(db.client as Knex.Client).driver = driver
  return db
}

function connectSqlite(filename: string, log: Log, pool: Knex.PoolConfig): Knex {
  const config = { client: 'better-sqlite3', connection: { filename }, useNullAsDefault: true }
  return knex({ ...loggingTo(log), ...config, pool })
}

export async function withConnection<Result, Connection = object>(
  db: Knex,
  use: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  const client = db.client as Knex.Client
  const connection = (await client.acquireConnection()) as Connection
  try {
    return await use(connection)
  } finally {
    await client.releaseConnection(connection)
  }
}

export function dialectOf(db: Knex): Dialect {
  const { dialect } = db.client as Knex.Client
  if (dialect === 'sqlite3') return 'sqlite'
  if (dialect === 'postgresql') return 'postgres'
  if (dialect === 'mysql') return 'mysql'
  throw new DoiError(
    'DOI_BAD_OPTION',
    `The knex option speaks ${dialect}: expected SQLite, MySQL, MariaDB or PostgreSQL. Leave it out and set doi.database.`,
  )
}

/** Each driver wraps the rows of a raw query in its own way. */
export function rowsOf<Row>(result: unknown, dialect: Dialect): Row[] {
  if (dialect === 'postgres') return (result as { rows: Row[] }).rows
  return dialect === 'mysql' ? (result as [Row[]])[0] : (result as Row[])
}

export function changedRows(result: unknown, dialect: Dialect): number {
  if (dialect === 'postgres') return (result as { rowCount: number }).rowCount
  if (dialect === 'sqlite') return (result as { changes: number }).changes
  return (result as [{ affectedRows: number }])[0].affectedRows
}

/** The database has undone the loser of a deadlock among our own statements, so it can run again. */
export async function retryingDeadlocks<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work()
    } catch (error) {
      const { code } = error as { code?: string }
      if (attempt === 5 || (code !== '40P01' && code !== 'ER_LOCK_DEADLOCK')) throw error
    }
  }
}

export function isDuplicateKey(error: unknown): boolean {
  const { code = '', message = '' } = error as { code?: string; message?: string }
  return code === '23505' || code === 'ER_DUP_ENTRY' || message.includes('UNIQUE constraint failed')
}

/** Other people's words may hold NUL, which PostgreSQL refuses. */
export function storable<Text extends string | null>(text: Text): Text {
  return (text?.replaceAll('\0', '') ?? null) as Text
}

const STATEMENT =
  /^[\s(]*(?:insert|update|delete|select|with|create|alter|drop|pragma|set|BEGIN|COMMIT|ROLLBACK|SAVEPOINT|SET)\b/

/** A failure without the statement, and its values, that knex puts before the database's words. */
export function withoutStatement(error: unknown): string {
  const message = messageOf(error)
  return (STATEMENT.test(message) && message.split(' - ').at(-1)) || message
}
