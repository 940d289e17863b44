import { appendFileSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, relative } from 'node:path'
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
