import { appendFileSync, copyFileSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, relative } from 'node:path'
import tap from 'tap'
import { migrate } from '#plugin/core/ledger/migrate.js'
import { knexFor, scratchDatabase, withKnex } from './scratch-database.js'

export { knexFor, withKnex } from './scratch-database.js'

const root = mkdtempSync(join(tmpdir(), 'fastify-doi-'))
const databases = []
const connections = []

tap.teardown(async () => {
  for (const db of connections) await db.destroy()
  for (const { drop } of databases) await drop()
  rmSync(root, { recursive: true, force: true })
})

export function scratchFolder() {
  return mkdtempSync(join(root, 'test-'))
}

/** Adds this test file to the list that `.ci/run` repeats on the database servers. */
function noteUse() {
  const list = process.env.FASTIFY_DOI_TEST_SQL_LIST
  if (list) appendFileSync(list, `${relative('.', process.argv[1])}\n`)
}

/**
 * An empty database, as a value for `doi.database`. It is dropped when the test file ends.
 * FASTIFY_DOI_TEST_DATABASE names a MySQL or PostgreSQL account to use in place of SQLite.
 */
export async function freshDatabase() {
  noteUse()
  const database = await scratchDatabase(process.env.FASTIFY_DOI_TEST_DATABASE)
  databases.push(database)
  return database.address
}

const emptied = []
let migratedFile

const fileOf = (address) => address.slice('sqlite:'.length)

async function migratedSqlite() {
  migratedFile ??= freshDatabase().then(async (address) => {
    await withKnex(address, (db) => migrate(db, 'sqlite'))
    return fileOf(address)
  })
  const address = await freshDatabase()
  copyFileSync(await migratedFile, fileOf(address))
  return address
}

/** With a connection for emptying it, which is kept, since making one costs a server much. */
async function connectedLedger() {
  const address = await freshDatabase()
  const db = knexFor(address, { pool: { min: 0, max: 1 } })
  connections.push(db)
  return { address, db }
}

/**
 * A database for one test's ledger. Making the tables is much of a test's time, so on a server a
 * later test gets them again, emptied, and on SQLite each gets a copy.
 */
export async function ledgerDatabase(t) {
  const server = process.env.FASTIFY_DOI_TEST_DATABASE
  if (!server) return migratedSqlite()
  const ledger = emptied.pop() ?? (await connectedLedger())
  const { address, db } = ledger
  const schema = server.startsWith('postgres') ? 'current_schema()' : 'database()'
  t.teardown(async () => {
    const rows = await db('information_schema.tables')
      .select({ name: 'table_name' })
      .whereRaw(`table_schema = ${schema}`)
    const tables = rows.map(({ name }) => name)
    if (!tables.every((name) => name.startsWith('doi_'))) return
    for (const name of tables) if (!name.startsWith('doi_migrations')) await db(name).delete()
    emptied.push(ledger)
  })
  return address
}
