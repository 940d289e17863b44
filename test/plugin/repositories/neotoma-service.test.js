import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { folderWith, runCommand, startCommand } from '../../support/command-line.js'
import { freshDatabase } from '../../support/database.js'
import { isWrite, startApp } from '../../support/host.js'
import { LAYOUTS, openNeotoma } from '../../support/neotoma.js'
import { dataciteXml } from '../../support/registrars.js'
import { startSmtp } from '../../support/smtp.js'
import { times } from '../../support/sources.js'

const COUNT = Number(process.env.FASTIFY_DOI_TEST_BACKFILL ?? 100)
const SITE_URL = 'https://neotoma.example.org'
t.setTimeout(120_000 + COUNT * 300)

/** The fixture, a sandbox, and the least properties that join the two. */
async function prepare(t, options) {
  const neotoma = await openNeotoma(t, options)
  const sandbox = await startSandbox()
  t.teardown(() => sandbox.close())
  const properties = {
    'doi.enabled': 'true',
    'doi.baseUrl': sandbox.url,
    'doi.rateLimit': '0',
    'doi.repository': 'neotoma',
    'doi.database': neotoma.address,
    'doi.siteUrl': SITE_URL,
  }
  return { ...neotoma, sandbox, properties }
}

for (const layout of LAYOUTS) {
  t.test(`the ${layout} layout, with the ledger elsewhere`, async (t) => {
    const { address, knex, sandbox, properties, stored, insert, update } = await prepare(t, {
      layout,
    })
    const smtp = await startSmtp(t)
    const { app, doi } = await startApp(t, {
      properties: {
        ...properties,
        ...smtp.properties,
        'doi.database': await freshDatabase(),
        'doi.neotoma.database': address,
        'doi.neotoma.dataUrl': `${SITE_URL}/downloads/<IDENTIFIER>`,
      },
    })
    const report = async (id) => {
      await doi.onUpdate(id)
      await doi.flush()
      const status = await doi.status(id)
      return { ...status, record: status.doi && sandbox.record(status.doi) }
    }

    await t.test('an embargoed dataset causes no request', async (t) => {
      t.match(await report(1003), { state: 'private', doi: null })
      t.strictSame(sandbox.requests, [])
      t.equal((await app.inject('/doi/objects/1003')).statusCode, 404)
    })

    await t.test('a DOI leads to its landing page, is written back and is mailed', async (t) => {
      const { doi: given, record } = await report(1001)
      t.hasStrict(record, { state: 'published', url: `${SITE_URL}/doi/landing/${given}` })
      t.match(record.xml, /Neotoma Paleoecological Database<\/publisher>.*<version>1\.0</s)
      t.strictSame(await stored(1001), [given])
      t.match((await app.inject(`/doi/landing/${given}`)).body, `${SITE_URL}/downloads/1001`)
      t.strictSame(smtp.mails.flatMap(({ recipients }) => recipients).sort(), [
        'pi@example.org',
        'steward@example.org',
      ])
      t.notOk(await knex.schema.hasTable('doi_queue'))
    })

    await t.test('an edit raises the version, and the write-back does not', async (t) => {
      sandbox.clearRequests()
      await update('Datasets', { DatasetID: 1001 }, { RecDateModified: '2030-01-01 00:00:00' })
      await report(1001)
      t.strictSame(sandbox.requests, [])
      await update('Data', { DataID: 1 }, { Value: 121 })
      t.match((await report(1001)).record.xml, '<version>1.1<')
    })

    await t.test('a dataset that has a DOI keeps it', async (t) => {
      const held = '10.5072/FK2HELD'
      sandbox.seed({ doi: held, url: `${SITE_URL}/old/1002`, xml: dataciteXml() })
      if (layout === 'older') await update('Datasets', { DatasetID: 1002 }, { DOI: held })
      else await insert('DatasetDOI', { DatasetID: 1002, DOI: held, Published: true })
      t.match(await report(1002), {
        doi: '10.5072/fk2held',
        record: { url: `${SITE_URL}/old/1002`, xml: /des Exemples diatom dataset/ },
      })
      t.strictSame(await stored(1002), [held])
      t.strictSame(smtp.to('odile@example.org'), [])
    })

    await t.test('no PI, no site name or a bad address gives a warning and a DOI', async (t) => {
      t.match(await report(1004), { state: 'registered', warnings: [/site name/, /no creator/] })
      t.match(await report(1005), {
        state: 'registered',
        warnings: [/"pia at example.org" is not an e-mail address/],
      })
    })
  })
}

t.test('a mistyped SQLite file is named, and not made', async (t) => {
  const properties = { 'doi.repository': 'neotoma', 'doi.neotoma.database': 'sqlite:/no/such.db' }
  await t.rejects(startApp(t, { properties }), /no Neotoma database at .*such\.db/)
})

t.test(
  `a backfill of ${COUNT} datasets that is killed midway ends with one DOI each, and digests`,
  { timeout: 120_000 + COUNT * 300 },
  async (t) => {
    const { knex, sandbox, properties, insert } = await prepare(t)
    const ids = times(COUNT, (n) => 2000 + n)
    const pis = [100, 101, 102]
    const piOf = (id) => pis[id % pis.length]
    const add = (table, keys, make) => insert(table, keys.map(make))
    await knex('datasets').delete()
    await add('Contacts', pis, (n) => ({
      ContactID: n,
      ContactName: `Lab ${n}`,
      Email: `pi${n}@example.org`,
    }))
    await add('Sites', ids, (id) => ({ SiteID: id, SiteName: `Lake ${id}` }))
    await add('CollectionUnits', ids, (id) => ({ CollectionUnitID: id, SiteID: id }))
    await add('Datasets', ids, (id) => ({ DatasetID: id, CollectionUnitID: id, DatasetTypeID: 3 }))
    await add('DatasetPIs', ids, (id) => ({ DatasetID: id, ContactID: piOf(id) }))
    await add('DatasetDatabases', ids, (id) => ({ DatasetID: id, DatabaseID: 1 }))
    const smtp = await startSmtp(t)
    const folder = folderWith({
      'doi.properties': { ...properties, ...smtp.properties, 'doi.leaseMs': 1500 },
    })
    const published = () => sandbox.records().filter(({ state }) => state === 'published')

    // The registrar carries this one out after its sender has died.
    let sent = 0
    const midway = sandbox.hold(({ body }) => body?.includes('datacite:') && ++sent > COUNT / 2)
    const first = startCommand(t, folder, ['backfill', '--yes'])
    const early = await Promise.race([midway.arrived.then(() => null), first.done])
    t.equal(early, null, 'the first run gets halfway')
    first.child.kill('SIGKILL')
    await first.done
    midway.release()
    t.ok(published().length > 0 && published().length < COUNT)

    t.match(await runCommand(t, folder, ['backfill', '--yes']), { code: 0 })
    const rows = await knex('datasetdoi').orderBy('datasetid')
    t.equal(published().length, COUNT)
    t.strictSame(
      rows.map(({ datasetid, doi }) => {
        const { state, xml } = sandbox.record(doi)
        return [datasetid, state, /<title>(.*?)</.exec(xml)[1], /<version>(.*?)</.exec(xml)[1]]
      }),
      ids.map((id) => [id, 'published', `Lake ${id} pollen dataset`, '1.0']),
    )

    const doisOf = (some) => some.map(({ doi }) => doi).sort()
    const doisIn = ({ text, attachments }) => {
      const all = [text, ...attachments.map(({ content }) => content)].join('\n')
      return [...new Set(all.match(/10\.5072\/\w+/g))].sort()
    }
    t.strictSame(smtp.to('steward@example.org').map(doisIn), [doisOf(rows)])
    for (const pi of pis) {
      const theirs = rows.filter(({ datasetid }) => piOf(datasetid) === pi)
      t.strictSame(smtp.to(`pi${pi}@example.org`).map(doisIn), [doisOf(theirs)])
    }

    sandbox.clearRequests()
    t.match(await runCommand(t, folder, ['backfill', '--yes']), { code: 0 })
    t.strictSame(sandbox.requests.filter(isWrite), [], 'a third run does nothing')
    t.equal(smtp.mails.length, pis.length + 1)
  },
)
