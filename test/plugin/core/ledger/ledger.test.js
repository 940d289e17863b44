import Fastify from 'fastify'
import plugin from 'fastify-doi'
import t from 'tap'
import { freshDatabase, knexFor, withKnex } from '../../../support/database.js'
import { startHost } from '../../../support/host.js'
import { MemoryRepository } from '../../../support/memory-repository.js'

const ID = 'doi:10.5072/FK2ABC'

/** A host whose objects are rows in the database that it shares with the plugin. */
async function startSqlHost(t, config) {
  const database = await freshDatabase()
  const knex = knexFor(database, config)
  t.teardown(() => knex.destroy())
  await knex.schema.createTable('things', (table) => table.string('id'))
  const repository = new MemoryRepository()
  repository.getObject = async (id) =>
    (await knex('things').where({ id }).first()) && repository.objects.get(repository.put(id))
  const host = await startHost(
    t,
    { 'doi.database': 'sqlite:/nowhere/unused' },
    { options: { knex, repository } },
  )
  return { ...host, knex }
}

t.test("a hook commits with the host's transaction", async (t) => {
  const { doi, knex, sandbox } = await startSqlHost(t)
  await knex.transaction(async (trx) => {
    await trx('things').insert({ id: ID })
    t.strictSame(await doi.onInsert(ID, { trx }), { doi: '10.5072/fk2abc', state: 'pending' })
    await t.rejects(doi.onInsert(ID, { trx, wait: 10 }), {
      message: /trx cannot be combined with wait/,
    })
    await t.rejects(doi.onInsert(ID, { trx: knex }), { message: /must be a transaction/ })
  })
  await doi.flush()
  t.equal(sandbox.record(ID).state, 'published')
})

t.test('a rolled-back trx leaves nothing', async (t) => {
  const { doi, knex, sandbox } = await startSqlHost(t)
  const save = knex.transaction(async (trx) => {
    await trx('things').insert({ id: ID })
    await doi.onInsert(ID, { trx })
    throw new Error('the save failed')
  })
  await t.rejects(save, { message: 'the save failed' })
  await doi.flush()
  t.equal(await doi.status(ID), null)
  t.strictSame([await knex('doi_events'), await knex('doi_queue')], [[], []])
  t.strictSame(sandbox.requests, [])
})

t.test("many of the host's transactions run beside the worker, and none fails", async (t) => {
  const { doi, knex, sandbox } = await startSqlHost(t)
  const ids = Array.from({ length: 12 }, (_, n) => `a.${n}.1`)
  await knex('things').insert(ids.map((id) => ({ id })))
  const saves = Array.from({ length: 60 }, (_, n) =>
    knex.transaction(async (trx) => {
      for (const id of ids.slice(n % 10, (n % 10) + 3)) await doi.onUpdate(id, { trx })
    }),
  )
  await Promise.all(saves)
  await doi.flush()
  t.equal(sandbox.records().length, 12)
})

t.test("the host's knex keeps its migrations, its name mapping and its life", async (t) => {
  const camel = (row) =>
    row?.constructor === Object
      ? Object.fromEntries(
          Object.entries(row).map(([key, value]) => [
            key.replace(/_(.)/g, (_, c) => c.toUpperCase()),
            value,
          ]),
        )
      : row
  const { app, doi, knex } = await startSqlHost(t, {
    migrations: { tableName: 'host_migrations', directory: '/nowhere' },
    postProcessResponse: (result) => (Array.isArray(result) ? result.map(camel) : camel(result)),
  })
  await knex('things').insert({ id: ID })
  t.match(await doi.onInsert(ID, { wait: 30_000 }), { state: 'registered' })
  await app.close()
  t.equal(await knex.schema.hasTable('host_migrations'), false)
  t.equal(await knex.schema.hasTable('knex_migrations'), false)
  t.equal((await knex('things')).length, 1)
})

t.test('ids are kept apart by case and spaces, and stay text at any length', async (t) => {
  const { doi, save } = await startHost(t, { 'doi.assign': 'true', 'doi.url.metadata': '/<DOI>' })
  const ids = [
    'o1',
    'O1',
    'o1 ',
    'ö1',
    "'); drop table doi_queue; -- ? \\",
    '🌊'.repeat(800),
    `${'🌊'.repeat(799)}x`,
  ]
  const dois = new Set()
  for (const id of ids) dois.add((await save(id)).doi)
  t.equal(dois.size, ids.length)
  for (const each of dois) t.match(await doi.preview(each), { action: 'nothing', doi: each })
})

t.test('instances that start together migrate once', async (t) => {
  const database = await freshDatabase()
  const start = () => startHost(t, {}, { database })
  // Two connections of one process cannot wait for each other on SQLite, which blocks the thread.
  if (database.startsWith('sqlite:')) await start()
  await Promise.all([start(), start(), start()])
  const names = await withKnex(database, (db) => db('doi_migrations').pluck('name'))
  t.strictSame(names, [...new Set(names)])
})

t.test('a migration that a crash broke off is finished at the next start', async (t) => {
  const { app, database, another } = await startHost(t)
  await app.close()
  await withKnex(database, async (db) => {
    await db('doi_migrations').delete()
    await db('doi_migrations_lock').update({ is_locked: 1 })
    await db.schema.dropTable('doi_history')
  })
  t.match(await (await another()).save(ID), { state: 'registered' })
})

t.test('a ledger from a newer version is refused', async (t) => {
  const { database, another } = await startHost(t, {}, { database: await freshDatabase() })
  await withKnex(database, (db) => db('doi_migrations').insert({ name: '999-future', batch: 9 }))
  await t.rejects(another(), { code: 'DOI_LEDGER_TOO_NEW' })
})

t.test('a ledger that was filled for tests is refused for production', async (t) => {
  const { doi, save, another } = await startHost(t)
  const production = { 'doi.shoulder.1': 'doi:10.1234/A' }
  await (await another(production)).app.close()
  await save(ID)
  await t.rejects(another(production), {
    code: 'DOI_WRONG_ENVIRONMENT',
    message: /own doi\.database/,
  })
  await t.rejects(doi.reload(production), { code: 'DOI_WRONG_ENVIRONMENT' })
  await t.rejects(doi.reload({ 'doi.environment': 'production' }), {
    code: 'DOI_WRONG_ENVIRONMENT',
  })
})

t.test('a database that cannot be reached stops the start, and keeps its password', async (t) => {
  for (const scheme of ['mysql', 'postgres']) {
    const properties = { 'doi.database': `${scheme}://doi:s3cr3t@127.0.0.1:1/doi` }
    const error = await Fastify()
      .register(plugin, { repository: new MemoryRepository(), properties })
      .ready()
      .catch((error) => error)
    t.match(error.message, /doi\.database.*ECONNREFUSED/)
    t.notMatch(error.stack, /s3cr3t/)
  }
})
