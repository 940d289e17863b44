import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import knex from 'knex'

export const LOCAL_SERVERS = {
  MariaDB: 'mysql://root@127.0.0.1:3306/mysql',
  PostgreSQL: 'postgres://postgres@127.0.0.1:5432/postgres',
}

/**
 * An empty database on a server, or without one in an SQLite file.
 * Its `address` is a value for `doi.database`.
 */
export async function scratchDatabase(server) {
  if (!server) {
    const folder = mkdtempSync(join(tmpdir(), 'fastify-doi-'))
    const drop = async () => rmSync(folder, { recursive: true, force: true })
    return { address: `sqlite:${join(folder, 'doi.sqlite')}`, drop }
  }
  const isPostgres = server.startsWith('postgres')
  const name = `doi_test_${randomBytes(6).toString('hex')}`
  const run = (statement) => withKnex(server, (db) => db.raw(statement))
  // In MySQL a schema is a database. In PostgreSQL it is much quicker to make than one.
  await run(`create schema ${name}`)
  const place = isPostgres ? { search: `options=-c%20search_path%3D${name}` } : { pathname: name }
  return {
    address: Object.assign(new URL(server), place).href,
    drop: () => run(`drop schema ${name}${isPostgres ? ' cascade' : ''}`),
  }
}

export async function withScratchDatabase(server, use) {
  const { address, drop } = await scratchDatabase(server)
  try {
    return await use(address)
  } finally {
    await drop()
  }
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
