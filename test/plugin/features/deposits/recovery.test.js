import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { freshDatabase, withKnex } from '../../../support/database.js'
import {
  BACK_ENDS,
  DETAILS,
  startDeposits,
  storageIn,
  withParts,
} from '../../../support/deposits.js'

const TABLES = [
  'deposits',
  'deposit_files',
  'deposit_history',
  'registrations',
  'objects',
  'queue',
  'events',
]

/** Resolves to a function that puts the ledger back as it is now. */
async function backUp(database) {
  const rows = await withKnex(database, (db) =>
    Promise.all(TABLES.map((name) => db(`doi_${name}`))),
  )
  return () =>
    withKnex(database, async (db) => {
      for (const [index, name] of TABLES.entries()) {
        await db(`doi_${name}`).delete()
        for (const row of rows[index]) await db(`doi_${name}`).insert(row)
      }
    })
}

const recover = (properties, dryRun) =>
  withParts(properties, async (parts) => {
    const ids = []
    for (const part of parts)
      for await (const { id } of part.recover?.({ dryRun }) ?? []) ids.push(id)
    return ids.sort()
  })

const essence = ({ doi, owner, metadata, files }) => ({ doi, owner, metadata, files })

for (const backEnd of BACK_ENDS) {
  t.test(
    `${backEnd}: a restored ledger changes no locked folder, and learns from it`,
    async (t) => {
      const host = await startDeposits(t, backEnd)
      const { ada, storage } = host
      const changes = {
        delete: (id) => ada.call('DELETE', `/${id}`),
        replace: (id) => ada.put(id, 'a.csv', 'other'),
        remove: (id) => ada.call('DELETE', ada.file(id, 'a.csv')),
        edit: (id) => ada.call('PATCH', `/${id}`, { title: 'Other' }),
      }
      const { id } = await ada.draft()
      const restore = await backUp(host.database)
      await ada.put(id, 'a.csv', 'A.CSV')
      await ada.put(id, 'raw/b.csv')
      await ada.call('PATCH', `/${id}`, { title: 'As published' })
      await ada.mint(id)
      const minted = await ada.reaches(id, 'minted')
      const nodes = storage.nodes()
      await host.doi.reload({ 'doi.publisher': 'Renamed', 'doi.enabled': false })

      // One check of the folder guards them all, so one change shows that VOSpace is read.
      const tried = Object.entries(changes).slice(0, backEnd === 'folder' ? undefined : 1)
      for (const [name, change] of tried) {
        await restore()
        t.equal((await change(id)).status, 409, name)
        t.strictSame(essence(await ada.reaches(id, 'registering')), essence(minted))
        t.strictSame(storage.nodes(), nodes)
      }
      await restore()
      const intent = JSON.stringify({ do: 'delete' })
      await withKnex(host.database, (db) => db('doi_deposits').update({ intent, due: 1 }))
      await ada.reaches(id, 'registering')
      t.strictSame(storage.nodes(), nodes, 'a deletion that the backup had begun')
      t.equal((await host.as(null).call('GET', `/${id}/files/..%2Fdeposit.json`)).status, 400)
    },
  )

  t.test(`${backEnd}: recovery rebuilds lost and stale deposits, and no others`, async (t) => {
    const host = await startDeposits(t, backEnd)
    const { ada, properties } = host
    const [whole, cited, grown] = [await ada.minted(), await ada.minted(), await ada.draft()]
    await host.doi.flush()
    const restore = await backUp(host.database)
    await ada.call('PATCH', `/${cited.id}`, { journalReference: 'J. Tides' })
    await ada.put(grown.id, 'a.csv', 'A.CSV')
    const [lost, draft] = [await ada.minted(['x/y.csv']), await ada.draft(['x/y.csv'], DETAILS)]
    const ids = [cited, grown, lost, draft].map(({ id }) => id).sort()
    const views = async (client) =>
      (await Promise.all([whole.id, ...ids].map(client.show))).map(essence)
    const before = await views(ada)
    await host.app.close()
    await restore()

    t.strictSame(await recover(properties, true), ids)
    t.strictSame(await recover(properties, false), ids, 'the dry run changed nothing')
    t.strictSame(await recover(properties, false), [])
    const after = await host.another({ 'doi.enabled': 'false' })
    t.strictSame(await views(after.ada), before)
    t.equal((await after.ada.put(draft.id, 'X')).status, 409, "a draft's folders are known again")
    const rows = await withKnex(host.database, (db) => db('doi_registrations').whereNotNull('ref'))
    t.equal(rows.length, 5)
  })
}

t.test(
  'after the whole ledger is lost, a withdrawn deposit stays closed until it is restored',
  async (t) => {
    const before = await startDeposits(t, 'folder')
    const { sandbox, storage } = before
    const [kept, closed] = [await before.ada.minted(), await before.ada.minted()]
    await before.as('root').call('POST', `/${closed.id}/withdraw`, { reason: 'A password' })
    await before.doi.flush()
    await before.app.close()

    const { ada, as, doi } = await startDeposits(t, 'folder', {}, { sandbox, storage })
    await doi.recover()
    await doi.flush()
    t.strictSame(essence(await ada.reaches(kept.id, 'minted')), essence(kept))
    t.has(await ada.show(closed.id), { status: 'minted', withdrawn: { reason: 'A password' } })
    t.equal((await as(null).get(closed.id, 'a.csv')).status, 410)
    t.equal(sandbox.record(closed.doi).state, 'hidden')
    await as('root').call('POST', `/${closed.id}/restore`)
    await as('root').call('PATCH', `/${kept.id}`, { title: 'Corrected' })
    await doi.flush()
    t.equal(sandbox.record(closed.doi).state, 'published')
    t.match(sandbox.record(kept.doi).xml, '<title>Corrected<')
  },
)

t.test('folders of format 1 are recovered with their records, for admins', async (t) => {
  const sandbox = await startSandbox()
  t.teardown(() => sandbox.close())
  const storage = storageIn(t, 'folder')
  cpSync('fixtures/releases/1/deposits', storage.root, { recursive: true })
  const { deposits } = JSON.parse(readFileSync('fixtures/releases/1/state.json'))
  cpSync(join(storage.root, deposits.minted), join(storage.root, 'copy'), { recursive: true })
  const given = { sandbox, storage, database: await freshDatabase() }
  const host = await startDeposits(t, 'folder', { 'doi.publisher': 'Renamed' }, given)
  t.strictSame(await recover(host.properties, false), Object.values(deposits).sort())
  const root = host.as('root')
  const { doi } = await root.reaches(deposits.minted, 'minted')
  const published = readFileSync(
    `fixtures/releases/1/deposits/${deposits.minted}/datacite.xml`,
    'utf8',
  )
  t.equal((await host.doi.preview(doi)).xml, published)
  t.has(await root.show(deposits.draft), { status: 'in progress', fileCount: 1, owner: '' })
})

t.test('a lease and a due time from a clock that was a day ahead are repaired', async (t) => {
  const host = await startDeposits(t, 'folder', { 'doi.leaseMs': '300' })
  const { id } = await host.ada.draft()
  const ahead = Date.now() + 86_400_000
  const stuck = { status: 'locking data', lease: ahead, holder: 'gone', due: ahead }
  await withKnex(host.database, (db) => db('doi_deposits').update(stuck))
  await withParts(host.properties, (parts) =>
    Promise.all(parts.map((part) => part.repairTimes?.())),
  )
  t.ok(await host.ada.reaches(id, 'minted'))
})
