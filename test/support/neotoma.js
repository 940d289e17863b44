import { randomBytes } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { convert } from 'fastify-doi/crosswalks'
import { neotomaRepository } from 'fastify-doi/repositories'
import { loadNeotoma } from '../../fixtures/neotoma/load.js'
import { freshDatabase, knexFor, withKnex } from './database.js'

export const LAYOUTS = ['current', 'older']

/** The fixture in a database of its own, with a repository on it. `options` go to `loadNeotoma`. */
export async function openNeotoma(t, options = {}) {
  const address = await freshDatabase()
  const knex = knexFor(address)
  t.teardown(() => knex.destroy())
  // Each of the many statements would otherwise wait for the disk.
  if (address.startsWith('sqlite:')) await knex.raw('pragma journal_mode = wal')
  const tables = await loadNeotoma(knex, options)
  /** What the database holds as a dataset's DOIs. */
  const stored = async (id) =>
    options.layout === 'older'
      ? (await knex('Datasets').where({ DatasetID: id }).pluck('DOI')).filter(Boolean)
      : knex('datasetdoi').where({ datasetid: id }).orderBy('doi').pluck('doi')
  return { address, knex, ...tables, stored, repository: neotomaRepository(knex) }
}

const SERVER = process.env.FASTIFY_DOI_TEST_DATABASE ?? ''

/** Why `openNeotomaToday` cannot run, or false. */
export async function whyNoPostgis() {
  if (!SERVER.startsWith('postgres')) return 'FASTIFY_DOI_TEST_DATABASE names no PostgreSQL server'
  const found = await withKnex(SERVER, (db) =>
    db('pg_available_extensions').where({ name: 'postgis' }),
  )
  return found.length === 0 && 'PostGIS is not installed on the PostgreSQL server'
}

/** The fixture as today's Neotoma. Its schemas have fixed names, so it needs a whole database. */
export async function openNeotomaToday(t) {
  const name = `doi_test_${randomBytes(6).toString('hex')}`
  const run = (statement) => withKnex(SERVER, (db) => db.raw(statement))
  await run(`create database ${name}`)
  const address = Object.assign(new URL(SERVER), { pathname: name }).href
  const knex = knexFor(address, { searchPath: ['public', 'ndb'] })
  t.teardown(() => knex.destroy().then(() => run(`drop database ${name} with (force)`)))
  await knex.raw('create schema ndb')
  const tables = await loadNeotoma(knex, { schema: 'ndb' })
  await knex.raw(readFileSync(new URL('../../fixtures/neotoma/today.sql', import.meta.url), 'utf8'))
  const stored = (id) => knex('datasetdoi').where({ datasetid: id }).pluck('doi')
  return { address, knex, ...tables, stored, repository: neotomaRepository(knex) }
}

/** A dataset's record and warnings, as the worker would make them. */
export async function conversionOf(repository, id, options) {
  const object = await repository.getObject(id)
  return convert(await repository.getMetadata(id), { doi: '10.5072/test', object, ...options })
}

/** The SQL that `work` sends through this knex. */
export async function queriesOf(knex, work) {
  const queries = []
  const note = ({ sql }) => queries.push(sql)
  knex.on('query', note)
  await work()
  knex.off('query', note)
  return queries
}
