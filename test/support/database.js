import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import knex from 'knex'
import tap from 'tap'

/** A MySQL or PostgreSQL account that may create databases. Unset, the tests use SQLite. */
const SERVER = process.env.FASTIFY_DOI_TEST_DATABASE

const isPostgres = SERVER?.startsWith('postgres')
const root = mkdtempSync(join(tmpdir(), 'fastify-doi-'))
const created = []

tap.teardown(async () => {
  for (const name of created)
    await onServer(isPostgres ? `drop schema ${name} cascade` : `drop database ${name}`)
  rmSync(root, { recursive: true, force: true })
})

export function scratchFolder() {
  return mkdtempSync(join(root, 'test-'))
}

/** An empty database, as a value for `doi.database`. It is dropped when the test file ends. */
export async function freshDatabase() {
  if (!SERVER) return `sqlite:${join(scratchFolder(), 'doi.sqlite')}`
  const name = `doi_test_${randomBytes(6).toString('hex')}`
  // In MySQL a schema is a database. In PostgreSQL it is much quicker to make than one.
  await onServer(`create schema ${name}`)
  created.push(name)
  const place = isPostgres ? { search: `options=-c%20search_path%3D${name}` } : { pathname: name }
  return Object.assign(new URL(SERVER), place).href
}

/** A knex such as a host would have. */
export function knexFor(address, config = {}) {
  if (address.startsWith('sqlite:')) {
    const connection = { filename: address.slice('sqlite:'.length) }
    return knex({ client: 'better-sqlite3', connection, useNullAsDefault: true, ...config })
  }
  const client = address.startsWith('postgres') ? 'pg' : 'mysql2'
  return knex({ client, connection: address, pool: { min: 0, max: 10 }, ...config })
}

export async function withKnex(address, use) {
  const db = knexFor(address)
  try {
    return await use(db)
  } finally {
    await db.destroy()
  }
}

function onServer(statement) {
  return withKnex(SERVER, (db) => db.raw(statement))
}
