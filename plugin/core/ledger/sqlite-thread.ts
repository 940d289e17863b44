import { createRequire } from 'node:module'
import { parentPort, workerData } from 'node:worker_threads'

export interface Statement {
  sql: string
  method: 'all' | 'run'
  /** A large text comes as its bytes, which pass without a copy. The ledger has no other bytes. */
  bindings: unknown[]
}

/** An error loses its code on the way to another thread. */
export type Outcome = { result: unknown } | { error: { message: string; code?: string } }

interface Database {
  pragma(statement: string): unknown
  prepare(sql: string): Record<Statement['method'], (bindings: unknown[]) => unknown>
  close(): void
}

const Sqlite = createRequire(import.meta.url)('better-sqlite3') as new (
  file: string,
  options: object,
) => Database

const { file, pragma } = workerData as { file: string; pragma: string }
const database = new Sqlite(file, { fileMustExist: true })
database.pragma(pragma)

const textOf = ({ buffer, byteOffset, length }: Uint8Array): string =>
  Buffer.from(buffer, byteOffset, length).toString()

function run({ sql, method, bindings }: Statement): Outcome {
  try {
    const values = bindings.map((value) => (value instanceof Uint8Array ? textOf(value) : value))
    return { result: database.prepare(sql)[method](values) }
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException
    return { error: { message, code } }
  }
}

// Null asks it to end.
parentPort?.on('message', (statement: Statement | null) => {
  if (statement) return parentPort?.postMessage(run(statement))
  database.close()
  parentPort?.close()
})
