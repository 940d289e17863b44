import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import { DoiError, messageOf } from '../../../hooks/errors.js'
import type { DatabaseAddress } from '../config/values.js'
import type { Log } from '../log.js'
import { connect, type Dialect, dialectOf } from './database.js'
import { enqueueFor, type Reason } from './enqueue.js'
import { groupCommits, type Transact } from './group-commit.js'
import { migrate } from './migrate.js'
import type { ObjectName } from './ref.js'

export interface Ledger {
  db: Knex
  dialect: Dialect
  /** Queues an object, inside `trx` if given. Resolves to its DOI, if the ledger has one. */
  enqueue(name: ObjectName, reason: Reason, trx?: Knex.Transaction): Promise<Doi | null>
  /** For the worker's many small transactions, each of which must begin with a write. */
  transact: Transact
  /** Leaves a host's own knex open. */
  close(): Promise<void>
}

export interface LedgerOptions {
  knex: Knex | undefined
  address: DatabaseAddress
  /** Where a relative SQLite path starts. */
  folder: string
  log: Log
}

export async function openLedger({ knex, address, folder, log }: LedgerOptions): Promise<Ledger> {
  let own: Knex | undefined
  const close = async (): Promise<void> => own?.destroy()
  try {
    const db = knex ?? (own = connect(address, folder, log))
    const dialect = dialectOf(db)
    await migrate(db, dialect)
    const enqueue = enqueueFor(dialect)
    const transact: Transact =
      dialect === 'sqlite' ? groupCommits(db) : (change) => db.transaction(change)
    return {
      db,
      dialect,
      transact,
      close,
      enqueue: (name, reason, trx) => enqueue(trx ?? db, name, reason),
    }
  } catch (error) {
    await close()
    if (error instanceof DoiError) throw error
    const where = knex ? "the host's knex" : 'doi.database'
    throw new DoiError('DOI_LEDGER', `Cannot open the ledger in ${where}: ${messageOf(error)}`)
  }
}
