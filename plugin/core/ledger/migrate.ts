import type { Knex } from 'knex'
import { DoiError } from '../../../hooks/errors.js'
import { type Dialect, rowsOf } from './database.js'
import * as ledger from './migrations/001-ledger.js'
import * as mail from './migrations/002-mail.js'
import * as deposits from './migrations/003-deposits.js'
import * as admin from './migrations/004-admin.js'
import * as holds from './migrations/005-holds.js'
import * as fullDeposits from './migrations/006-deposits.js'
import * as adminIndex from './migrations/007-admin-index.js'

/** In order. Never edit one that has been released: add another. */
const MIGRATIONS: Record<string, Pick<Knex.Migration, 'up'>> = {
  '001-ledger': ledger,
  '002-mail': mail,
  '003-deposits': deposits,
  '004-admin': admin,
  '005-holds': holds,
  '006-deposits': fullDeposits,
  '007-admin-index': adminIndex,
}

const TABLE = 'doi_migrations'
/** "doi" in ASCII. */
const POSTGRES_LOCK = 0x646f69
const MYSQL_LOCK = "concat('fastify-doi:', md5(database()))"

const CONFIG: Knex.MigratorConfig = {
  tableName: TABLE,
  // Set, so that the migration settings of a host's knex do not apply.
  schemaName: undefined,
  disableMigrationsListValidation: false,
  disableTransactions: true,
  migrationSource: {
    getMigrations: async () => Object.keys(MIGRATIONS),
    getMigrationName: (name: string) => name,
    getMigration: async (name: string) => ({
      up: (MIGRATIONS[name] as Knex.Migration).up,
      // knex insists on a way down. The ledger has none, since its DOIs are permanent.
      down: () => Promise.reject(new Error('The DOI ledger cannot be rolled back')),
    }),
  },
}

/**
 * Brings the tables up to date. knex's own lock fails a second instance that starts at the same
 * time, and outlives a crash. The database's lock queues the one and ends with the other.
 */
export async function migrate(db: Knex, dialect: Dialect): Promise<void> {
  if (await isCurrent(db)) return
  await db.transaction(async (trx) => {
    await lock(trx, dialect)
    try {
      if (await trx.schema.hasTable(`${TABLE}_lock`))
        await trx(`${TABLE}_lock`).update({ is_locked: 0 })
      await trx.migrate.latest(CONFIG)
    } finally {
      if (dialect === 'mysql') await trx.raw(`select release_lock(${MYSQL_LOCK})`)
    }
  })
}

async function isCurrent(db: Knex): Promise<boolean> {
  if (!(await db.schema.hasTable(TABLE))) return false
  const done = (await db(TABLE).select<{ name: string }[]>('name')).map(({ name }) => name)
  const unknown = done.find((name) => !(name in MIGRATIONS))
  if (unknown) {
    throw new DoiError(
      'DOI_LEDGER_TOO_NEW',
      `The ledger was written by a newer fastify-doi (migration ${unknown}). Upgrade this one.`,
    )
  }
  return done.length === Object.keys(MIGRATIONS).length
}

async function lock(trx: Knex.Transaction, dialect: Dialect): Promise<void> {
  if (dialect === 'postgres') {
    await trx.raw(`select pg_advisory_xact_lock(${POSTGRES_LOCK})`)
  } else if (dialect === 'sqlite') {
    // knex begins lazily, and SQLite will not wait for a writer once a transaction has read.
    await trx.raw('commit')
    await trx.raw('begin immediate')
  } else {
    const reply: unknown = await trx.raw(`select get_lock(${MYSQL_LOCK}, 600) as got`)
    if (Number(rowsOf<{ got: unknown }>(reply, dialect)[0]?.got) !== 1) {
      throw new DoiError(
        'DOI_LEDGER',
        'Another instance is still migrating the ledger. Start again later.',
      )
    }
  }
}
