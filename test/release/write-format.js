// `node test/release/write-format.js N`: stores what this version writes, as fixtures/releases/N.
// Run it once for a release that adds a migration or changes the deposit folders.
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import t from 'tap'
import { withKnex } from '../support/database.js'
import { startDeposits } from '../support/deposits.js'
import { eventually, isWrite } from '../support/host.js'
import { PRIVATE, PUBLIC } from '../support/memory-repository.js'
import { dataciteXml } from '../support/registrars.js'
import { FIXTURE_SETTINGS, fixtureRepository, schemaOf } from './fixture-repository.js'

const folder = `fixtures/releases/${Number(process.argv[2])}`

function save(path, content) {
  mkdirSync(dirname(`${folder}/${path}`), { recursive: true })
  writeFileSync(`${folder}/${path}`, content, { flag: 'wx' })
}

t.test(`writes ${folder}`, async (t) => {
  const repository = fixtureRepository()
  const settings = {
    ...FIXTURE_SETTINGS,
    'doi.retry.initialMs': '600000',
    'doi.retry.maxMs': '600000',
    // No server listens there, so the mail stays in the outbox.
    ...{ 'doi.mail.enabled': 'true', 'doi.mail.host': '127.0.0.1', 'doi.mail.port': '1' },
    ...{ 'doi.mail.from': 'doi@example.org', 'doi.mail.to': 'staff@example.org' },
  }
  const { app, doi, ada, sandbox, storage, database } = await startDeposits(t, 'folder', settings, {
    options: { repository },
  })
  const report = (id, hook = 'onUpdate') => doi[hook](id).then(() => doi.flush())

  sandbox.seed({ doi: '10.5072/fk2old', url: 'https://old.example.org/a', xml: dataciteXml() })
  for (const id of [
    'doi:10.5072/FK2V1',
    'Naïve 🌊',
    'doi:10.5072/FK2OLD',
    'embargoed.1.1',
    'broken.1.1',
  ])
    await report(id)
  for (const id of ['hidden.1.1', 'deleted.1.1'])
    await report(repository.put(id, { accessPolicy: PUBLIC }))
  await report('deleted.1.1', 'onDelete')
  const otherWork = { dateUploaded: '2025-01-01', metadata: repository.metadata.get('reused.1.1') }
  await report(repository.put('reused.1.1', { dateUploaded: '2022-01-01', title: 'Tides' }))
  await report(repository.put('reused.1.1', otherWork))
  // Found by a sweep, so that it counts against the brake.
  repository.put('hidden.1.1', { accessPolicy: PRIVATE })
  repository.listObjects = async function* () {}
  await doi.reload({ 'doi.sweep': 'daily' })
  await eventually(async () => (await doi.status('hidden.1.1')).state === 'hidden')
  await doi.reload({ 'doi.sweep': 'off' })
  sandbox.seed({ doi: '10.5072/fk2stray', url: 'https://old.example.org/b', xml: dataciteXml() })
  await doi.recover({ acceptUnmatched: true })
  const reserved = await doi.generateIdentifier('DOI')
  const deposits = {
    minted: (await ada.minted(['a.csv', 'raw/b.csv'])).id,
    draft: (await ada.draft()).id,
  }
  await ada.call('POST', `/${deposits.draft}/announce`, { paths: ['late.csv'] })
  await doi.verify()
  const asAdmin = (method, path) =>
    app.inject({ method, url: `/doi/admin${path}`, headers: { 'x-user': 'root' } })
  await asAdmin('POST', '/resync')
  await eventually(async () =>
    (await asAdmin('GET', '/status')).json().runs.every(({ state }) => state !== 'running'),
  )
  await doi.flush()
  await asAdmin('GET', '/dois')
  sandbox.fail({ mode: 'lose-reply', when: isWrite })
  await report('in-doubt')
  await doi.reload({ 'doi.enabled': false })
  await doi.onInsert('queued.1.1')
  await app.close()

  const ledger = await withKnex(database, async (db) => {
    const schema = await schemaOf(db)
    const rows = {}
    for (const [, table] of schema.join('\n').matchAll(/CREATE TABLE `(\w+)`/g))
      rows[table] = await db(table)
    t.strictSame(
      Object.keys(rows).filter((table) => rows[table].length === 0),
      [],
      'every table has rows',
    )
    return { migrations: await db('doi_migrations').orderBy('id').pluck('name'), schema, rows }
  })
  const json = { reserved, deposits, ledger, registrar: sandbox.records() }
  save('state.json', `${JSON.stringify(json, null, 1)}\n`)
  for (const { path, bytes } of storage.nodes()) if (bytes) save(`deposits/${path}`, bytes)
})
