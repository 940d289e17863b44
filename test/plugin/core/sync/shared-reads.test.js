import t from 'tap'
import { refOf } from '#plugin/core/ledger/ref.js'
import { SharedReads } from '#plugin/core/sync/shared-reads.js'
import { knexFor, ledgerDatabase } from '../../../support/database.js'
import { eventually, startHost } from '../../../support/host.js'
import { times } from '../../../support/sources.js'
import { watchStatements } from '../../../support/statements.js'

const ref = (id) => refOf({ repository: 'host', id })

async function hostOnKnex(t, settings, sandboxOptions) {
  const database = await ledgerDatabase(t)
  const knex = knexFor(database)
  t.teardown(() => knex.destroy())
  return {
    knex,
    ...(await startHost(t, settings, { database, sandboxOptions, options: { knex } })),
  }
}

t.test(
  'reads that share a statement each get their own answer, by the latest report',
  async (t) => {
    const { knex, doi } = await hostOnKnex(t, { 'doi.enabled': 'false' })
    await doi.onDelete('gone')
    await doi.onDelete('back')
    await doi.onInsert('back')
    await doi.onInsert('kept')
    const reads = new SharedReads(knex, () => true)
    const { statements, stop } = watchStatements(knex)
    const ids = ['gone', 'back', 'kept', 'unknown']
    t.strictSame(await Promise.all(ids.map((id) => reads.isDeleted(ref(id)))), [
      true,
      false,
      false,
      false,
    ])
    stop()
    t.equal(statements.filter((sql) => sql.includes('union all select ref')).length, 1)

    await doi.onDelete('kept')
    t.equal(await reads.isDeleted(ref('kept')), true)
  },
)

t.test('while requests queue, a job whose result cannot be stored spoils no other', async (t) => {
  const settings = { 'doi.assign': 'true', 'doi.suffix': 'random', 'doi.concurrency': '8' }
  const { knex, doi, repository } = await hostOnKnex(t, settings, { latencyMs: 150 })
  const ids = times(40, (n) => repository.put(`o${n}`))
  const driver = knex.client.constructor.prototype
  const { _query: query } = driver
  let failures = 0
  driver._query = function (connection, statement) {
    const isResult = /^insert into .doi_objects/.test(statement.sql)
    return isResult && statement.bindings.includes('o3') && failures++ === 0
      ? Promise.reject(new Error('The disk is busy'))
      : query.call(this, connection, statement)
  }
  await doi.reload({ 'doi.enabled': 'false' })
  for (const id of ids) await doi.onInsert(id)
  await doi.reload({ 'doi.enabled': 'true' })
  await doi.flush()
  await eventually(async () => (await doi.overview()).counts.registered === ids.length)
  driver._query = query
  t.ok(failures > 1)
  t.equal(new Set(repository.savedDois.map((saved) => saved.doi)).size, ids.length)
})
