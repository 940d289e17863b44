import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import tap from 'tap'
import { scratchDatabase } from './scratch-database.js'

export { knexFor, withKnex } from './scratch-database.js'

const root = mkdtempSync(join(tmpdir(), 'fastify-doi-'))
const databases = []

tap.teardown(async () => {
  for (const { drop } of databases) await drop()
  rmSync(root, { recursive: true, force: true })
})

export function scratchFolder() {
  return mkdtempSync(join(root, 'test-'))
}

/**
 * An empty database, as a value for `doi.database`. It is dropped when the test file ends.
 * FASTIFY_DOI_TEST_DATABASE names a MySQL or PostgreSQL account to use in place of SQLite.
 */
export async function freshDatabase() {
  const database = await scratchDatabase(process.env.FASTIFY_DOI_TEST_DATABASE)
  databases.push(database)
  return database.address
}
