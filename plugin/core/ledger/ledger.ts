import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Knex } from 'knex'
import pLimit from 'p-limit'
import type { Doi } from '../../../crosswalks/doi.js'
import { DoiError, messageOf } from '../../../hooks/errors.js'
import type { DatabaseAddress } from '../config/values.js'
import type { Log } from '../log.js'
import {
  connect,
  type Dialect,
  dialectOf,
  retryingDeadlocks,
  withoutStatement,
} from './database.js'
import { BATCH, enqueueAll, type Entry, type Reason } from './enqueue.js'
import { addEvent, addEventApart, foldEvents, hasEvents, hasSnapshotIsolation } from './events.js'
import { type Commit, groupCommits, singleCommits } from './group-commit.js'
import { LongStatements } from './long-statements.js'
import { migrate } from './migrate.js'
import { type Limit, shareOf } from './pool-share.js'
import type { ObjectName } from './ref.js'
import { advanceSequences } from './sequences.js'
import { WriteAheadLog } from './write-ahead-log.js'

export interface Ledger {
  db: Knex
  dialect: Dialect
  /** For a hook, inside `trx` if given. Resolves to the object's DOI, if the ledger has one. */
  report(name: ObjectName, deleted: boolean, trx?: Knex.Transaction): Promise<Doi | null>
  /** Moves what hooks have reported into the queue. */
  fold(): Promise<void>
  /** `trx` must be the plugin's own, and short. */
  enqueue(name: ObjectName, reason: Reason, trx?: Knex.Transaction): Promise<void>
  enqueueAll(entries: Entry[]): Promise<void>
  /** For the worker's many small transactions. Each must begin with a write, and may run twice. */
  transact<Result>(
    change: (trx: Knex.Transaction) => Promise<Result>,
    options?: CommitOptions,
  ): Promise<Result>
  /** The same, for statements that need not commit together. */
  write<Result>(change: (db: Knex) => Promise<Result>, options?: CommitOptions): Promise<Result>
  /** For counts, and other reads that go through a whole table. */
  forScans(): Promise<Knex>
  limitHostWrites: Limit
  /** Leaves a host's own knex open. */
  close(): Promise<void>
}

interface CommitOptions {
  /** The change writes a large record, or a row that holds one. */
  isLarge?: boolean
  /** Nothing is held up while it waits to share a commit with others. */
  canWait?: boolean
}

export interface LedgerOptions {
  knex: Knex | undefined
  address: DatabaseAddress
  /** Where a relative SQLite path starts. */
  folder: string
  log: Log
}

const unlimited: Limit = (call) => call()

export async function openLedger({ knex, address, folder, log }: LedgerOptions): Promise<Ledger> {
  let own: Knex | undefined
  let writeAheadLog: WriteAheadLog | undefined
  let longStatements: LongStatements | undefined
  async function close(): Promise<void> {
    await longStatements?.close()
    await writeAheadLog?.close()
    await own?.destroy()
  }
  try {
    const whole = knex ?? (own = connect(address, folder, log))
    const dialect = dialectOf(whole)
    await migrate(whole, dialect)
    // An account that may not move a sequence can still use it.
    if (dialect === 'postgres')
      await advanceSequences(whole).catch((error) =>
        log.warn(`The ledger's sequences were not checked: ${withoutStatement(error)}`),
      )
    const { db, limitHostWrites } =
      knex && dialect !== 'sqlite' ? shareOf(knex) : { db: whole, limitHostWrites: unlimited }
    const readsApart = !!knex && (await hasSnapshotIsolation(knex, dialect))
    if (own && dialect === 'sqlite') writeAheadLog = await WriteAheadLog.of(own)
    if (writeAheadLog) longStatements = new LongStatements(db, writeAheadLog.file, log)
    const [together, alone] = [groupCommits(db, writeAheadLog), singleCommits(db)]
    const commitFor = ({ isLarge, canWait }: CommitOptions = {}): Commit => {
      if (isLarge && longStatements) return longStatements.transaction.bind(longStatements)
      return dialect === 'sqlite' || (canWait && !isLarge) ? together : alone
    }
    const oneFoldAtATime = pLimit(1)
    const ledger: Ledger = {
      ...{ db, dialect, limitHostWrites, close },
      report: (name, deleted, trx) =>
        trx && readsApart
          ? addEventApart(trx, db, name, deleted)
          : addEvent(trx ?? whole, dialect, name, deleted),
      // A second fold would pass over the first one's rows, and end before they are in the queue.
      fold: () =>
        oneFoldAtATime(async () => {
          if (!(await hasEvents(db))) return
          while (await retryingDeadlocks(() => foldEvents(db, dialect))) await nextTurn()
        }),
      enqueue({ repository, id }, reason, trx) {
        const entries = [{ repository, id, ...reason }]
        return trx ? enqueueAll(trx, entries) : ledger.enqueueAll(entries)
      },
      async enqueueAll(entries) {
        for (let start = 0; start < entries.length; start += BATCH)
          await retryingDeadlocks(() => enqueueAll(db, entries.slice(start, start + BATCH)))
      },
      transact: (change, options) =>
        retryingDeadlocks(() => commitFor(options)((trx) => change(trx as Knex.Transaction), true)),
      write: (change, options) => commitFor(options)(change, false),
      forScans: async () => longStatements?.forScans() ?? db,
    }
    return ledger
  } catch (error) {
    await close()
    if (error instanceof DoiError) throw error
    const where = knex ? "the host's knex" : 'doi.database'
    throw new DoiError('DOI_LEDGER', `Cannot open the ledger in ${where}: ${messageOf(error)}`)
  }
}
