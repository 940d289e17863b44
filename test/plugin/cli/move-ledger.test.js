import { join } from 'node:path'
import t from 'tap'
import { folderWith, runCommand } from '../../support/command-line.js'
import { freshDatabase, scratchFolder, withKnex } from '../../support/database.js'
import { propertiesFor, startHost } from '../../support/host.js'

const ROWS = Number(process.env.FASTIFY_DOI_TEST_MOVED_ROWS ?? 250)

t.test('a ledger goes to SQLite and back whole, once nothing uses it', async (t) => {
  const host = await startHost(t, { 'doi.assign': 'true' })
  const { doi } = await host.save('a', { title: 'Tides 🌊 of Å' })
  const move = (from, to) => {
    const folder = folderWith({ 'doi.properties': propertiesFor(host.sandbox, from) })
    return runCommand(t, folder, ['move-ledger', to])
  }
  const between = `sqlite:${join(scratchFolder(), 'doi.sqlite')}`
  t.match(await move(host.database, between), { code: 2, stderr: /The ledger is in use/ })
  await host.app.close()

  // More than a page of a table whose key has three parts, and a table of the host's own.
  await withKnex(host.database, async (db) => {
    const tie = (n) => ({
      ...{ source: `s${Math.floor(n / 120)}`, target: `t${n >> 1}`, relation: `r${n % 2}` },
      ...{ sourceid: 'what? "x" \\?', targetid: '' },
    })
    await db.batchInsert(
      'doi_ties',
      Array.from({ length: ROWS }, (_, n) => tie(n)),
      100,
    )
    await db.schema.createTable('doi_requests', (table) => table.text('note'))
  })
  const end = await freshDatabase()
  t.match(await move(host.database, between), { code: 0, stdout: new RegExp(` ${ROWS} doi_ties`) })
  t.match(await move(between, end), { code: 0, stdout: /Set doi\.database/ })
  t.match(await move(between, end), { code: 2, stderr: /already holds a ledger/ })
  const rowsIn = (database) =>
    withKnex(database, async (db) => [
      await db('doi_ties').orderBy(['source', 'target', 'relation']),
      ...[await db('doi_registrations'), await db('doi_objects'), await db('doi_history')],
    ])
  t.strictSame(await rowsIn(end), await rowsIn(host.database))

  const moved = await host.another({ 'doi.database': end })
  t.match(await moved.save('a', { title: 'Tides' }), { doi, state: 'registered' })
  t.equal(host.sandbox.records().length, 1)

  for (const wrong of [
    'postgres://doi:hunter2@127.0.0.1:1/doi',
    'oracle://doi:hunter2@127.0.0.1',
  ]) {
    const { code, stdout, stderr } = await move(between, wrong)
    t.match([code, stderr], [2, /new database/])
    t.notMatch(stdout + stderr, 'hunter2')
  }
})
