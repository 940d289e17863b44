import { convert } from 'fastify-doi/crosswalks'
import { neotomaRepository } from 'fastify-doi/repositories'
import { loadNeotoma } from '../../fixtures/neotoma/load.js'
import { freshDatabase, knexFor } from './database.js'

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
