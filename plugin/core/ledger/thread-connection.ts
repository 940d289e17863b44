import { Worker } from 'node:worker_threads'
import { bytesInTurns, isLarge } from '../large-text.js'
import { DURABLE_COMMITS } from './database.js'
import type { Outcome, Statement } from './sqlite-thread.js'

const GIVES_ROWS = /^\s*select\b|\breturning\b/i

/** As much of a better-sqlite3 connection as knex uses. Its statements run on a thread of its own. */
export class ThreadConnection {
  /** knex's name for why a connection must not be used again. */
  __knex__disposed: Error | undefined
  private readonly thread: Worker
  private readonly ended: Promise<void>
  private readonly waiting: ((outcome: Outcome) => void)[] = []

  constructor(file: string) {
    const options = { workerData: { file, pragma: DURABLE_COMMITS }, execArgv: [] }
    this.thread = new Worker(new URL('sqlite-thread.js', import.meta.url), options)
      .on('message', (outcome: Outcome) => this.waiting.shift()?.(outcome))
      .on('error', (error) => (this.__knex__disposed = error))
    this.ended = new Promise((resolve) =>
      this.thread.on('exit', () => {
        const error = (this.__knex__disposed ??= new Error("The ledger's thread has ended"))
        for (const settle of this.waiting.splice(0)) settle({ error })
        resolve()
      }),
    )
  }

  prepare(sql: string): object {
    return {
      reader: GIVES_ROWS.test(sql),
      all: (bindings: unknown[]) => this.send({ sql, method: 'all', bindings }),
      run: (bindings: unknown[]) => this.send({ sql, method: 'run', bindings }),
    }
  }

  close(): Promise<void> {
    this.thread.postMessage(null)
    return this.ended
  }

  private async send({ bindings: given, ...statement }: Statement): Promise<unknown> {
    const bindings: unknown[] = []
    for (const value of given)
      bindings.push(typeof value === 'string' && isLarge(value) ? await bytesInTurns(value) : value)
    const handedOver = bindings.flatMap((value) =>
      value instanceof Buffer ? (value.buffer as ArrayBuffer) : [],
    )
    const error = this.__knex__disposed
    const outcome: Outcome = error
      ? { error }
      : await new Promise((settle) => {
          this.thread.postMessage({ ...statement, bindings }, handedOver)
          this.waiting.push(settle)
        })
    if ('result' in outcome) return outcome.result
    throw Object.assign(new Error(outcome.error.message), { code: outcome.error.code })
  }
}
