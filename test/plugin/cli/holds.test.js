import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { dataciteXml } from '../../support/registrars.js'
import { commandHost } from './command-host.js'

t.test('held changes are listed, rejected, and approved only after a yes', async (t) => {
  const { sandbox, run } = await commandHost(t, { a: {}, b: {}, c: {} }, { 'doi.review': 'all' })
  t.match(await run('backfill --yes'), {
    stdout: /3 pending\nHeld for your approval: 3 changes.*fastify-doi held/,
  })
  t.match(await run('status'), { code: 1, stdout: /Held until.*\n +3 review/ })
  const held = await run('held b --reason review')
  t.match(held, {
    code: 1,
    stdout:
      /^b \(no DOI yet\): would be minted, but is held \(review\)\n {2}Data b\n.*\+ titles: Data b.*1 change held/s,
  })
  t.match(await run('reject c'), { code: 0, stdout: /Rejected 1 change\.\n +1 excluded/ })
  t.match(await run('status a c'), {
    code: 1,
    stdout:
      /held \(review\): doi\.review is all\.\n.*c: excluded\n {2}reason: An admin has rejected/s,
  })
  t.match(await run('approve'), {
    code: 2,
    stderr: /Approve 2 held changes.*Nothing was approved/s,
  })
  t.strictSame(sandbox.records(), [])
  t.match(await run('approve', { input: 'y\n' }), { code: 0, stdout: /Approved 2.*2 registered/s })
  t.equal(sandbox.records().length, 2)
})

t.test("resync --replace drops a kept year, and warns of the host's SQLite file", async (t) => {
  const id = 'doi:10.5072/FK2OLD'
  const { sandbox, folder, run, set } = await commandHost(t, { [id]: {} })
  const knex = new URL('../../support/scratch-database.js', import.meta.url)
  writeFileSync(
    join(folder, 'shared.mjs'),
    `import { knexFor } from '${knex}'\nimport host from './host.mjs'
     export default { ...host, knex: knexFor('sqlite:host.sqlite') }`,
  )
  set('doi.repository=shared.mjs')
  const xml = dataciteXml({ title: `Data ${id}` })
  sandbox.seed({ doi: '10.5072/fk2old', url: 'https://old.example.org/1', xml })
  await run('backfill --yes')
  t.match(sandbox.record('10.5072/fk2old').xml, '<publicationYear>2024<')
  t.match(await run(`resync --replace ${id}`), { code: 0, stderr: /SQLITE_BUSY/ })
  t.match(sandbox.record('10.5072/fk2old').xml, '<publicationYear>2021<')
})
