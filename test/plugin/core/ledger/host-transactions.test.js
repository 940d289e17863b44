import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { freshDatabase, knexFor } from '../../../support/database.js'
import { eventually, isWrite, startHost } from '../../../support/host.js'
import { MemoryRepository } from '../../../support/memory-repository.js'

const IDS = Array.from({ length: 7 }, (_, n) => `a.${n}.1`)
// SQLite has one writer at a time, whatever the plugin does.
const onServers = { skip: !process.env.FASTIFY_DOI_TEST_DATABASE && 'it needs a database server' }

async function startSharing(t, settings) {
  const knex = knexFor(await freshDatabase(), {
    ...(process.env.FASTIFY_DOI_TEST_DATABASE && { pool: { min: 0, max: 5 } }),
    acquireConnectionTimeout: 20_000,
  })
  t.teardown(() => knex.destroy())
  await knex.schema.createTable('things', (table) => {
    table.string('id', 40).primary()
    table.string('doi')
  })
  await knex('things').insert(IDS.map((id) => ({ id })))
  const repository = new MemoryRepository()
  repository.saveDoi = async (id, { doi }) =>
    void (await knex('things').where({ id }).update({ doi }))
  for (const id of IDS) repository.put(id)
  return { ...(await startHost(t, settings, { options: { knex, repository } })), knex }
}

t.test('transactions that hook the same objects in any order all commit', async (t) => {
  const { doi, knex, sandbox } = await startSharing(t)
  const save = (n) =>
    knex.transaction(async (trx) => {
      for (const id of n % 2 ? IDS : IDS.toReversed()) await doi.onUpdate(id, { trx })
    })
  await t.resolves(Promise.all(Array.from({ length: 24 }, (_, n) => save(n))))
  await doi.flush()
  t.equal(sandbox.records().length, IDS.length)
})

t.test('a hook does not wait for a job that is ending', onServers, async (t) => {
  const { doi, knex } = await startSharing(t, { 'doi.enabled': 'false' })
  await doi.onInsert(IDS[0])
  await doi.overview()
  await knex.transaction(async (trx) => {
    await trx('doi_queue').update({ attempts: 1 })
    t.match(await doi.onUpdate(IDS[0]), { state: 'pending' })
  })
  await doi.overview()
  t.match(await knex('doi_queue').first(), { revision: 2, attempts: 0 })
})

t.test(
  "while a host's transaction is open, jobs end and the pool stays free",
  onServers,
  async (t) => {
    const { doi, knex, sandbox, repository, reaches } = await startSharing(t)
    const send = sandbox.hold(isWrite)
    for (const id of IDS) await doi.onInsert(id)
    await send.arrived
    const trx = await knex.transaction()
    // It also locks the rows that saveDoi writes.
    for (const id of IDS) await trx('things').where({ id }).update({ doi: 'locked' })
    for (const id of IDS) await doi.onUpdate(repository.put(id, { title: 'Imported' }), { trx })
    send.release()
    await eventually(
      () => sandbox.records().filter(({ state }) => state === 'published').length === IDS.length,
    )

    const others = [await knex.transaction(), await knex.transaction()]
    t.same(
      await others[0]('things').whereNotNull('doi'),
      [],
      'the host gets two more of its five connections',
    )
    for (const open of [...others, trx]) await open.commit()
    await doi.flush()
    for (const id of IDS)
      t.match(sandbox.record((await reaches(id, 'registered')).doi), { xml: /Imported/ })
  },
)

t.test('a hook that commits after a later one is not missed', onServers, async (t) => {
  const { doi, knex, sandbox, reaches } = await startSharing(t)
  const slow = await knex.transaction()
  await doi.onInsert(IDS[0], { trx: slow })
  await doi.onInsert(IDS[1])
  await reaches(IDS[1], 'registered')
  await sleep(20)
  t.equal(sandbox.records().length, 1)
  await slow.commit()
  t.ok(await reaches(IDS[0], 'registered'))
})
