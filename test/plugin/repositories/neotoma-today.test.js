import { readFileSync } from 'node:fs'
import { neotomaRepository } from 'fastify-doi/repositories'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { folderWith, runCommand } from '../../support/command-line.js'
import { freshDatabase } from '../../support/database.js'
import { isWrite, startApp } from '../../support/host.js'
import { conversionOf, openNeotomaToday, whyNoPostgis } from '../../support/neotoma.js'

const skip = await whyNoPostgis()
const PREFIX = '10.21233'
const TODAY = new Date().toISOString().slice(0, 10)
const DAY = 86_400_000
const stamp = (time) => new Date(time).toISOString().slice(0, 19).replace('T', ' ')

/** A record with all that Neotoma's minter writes. */
const minted = (doi, { creators, title }) => `<resource xmlns="http://datacite.org/schema/kernel-4">
<identifier identifierType="DOI">${doi}</identifier>
<creators>${creators.map((name) => `<creator><creatorName>${name}</creatorName></creator>`).join('')}</creators>
<titles><title xml:lang="en-us">${title}</title></titles>
<publisher publisherIdentifier="10.17616/R3PD38" publisherIdentifierScheme="DOI" xml:lang="EN">Neotoma Paleoecology Database</publisher>
<publicationYear>2024</publicationYear>
<resourceType resourceTypeGeneral="Dataset">Dataset/Paleoecological Sample Data</resourceType>
<subjects><subject subjectScheme="OpenAlex Topic" valueURI="https://openalex.org/T1">Lake sediments</subject></subjects>
<dates><date dateType="Issued">2018-05-06</date></dates>
<sizes><size>12 kB</size></sizes><version>1.3</version>
<geoLocations><geoLocation><geoLocationPlace>Site name: Somewhere; Nearest District</geoLocationPlace></geoLocation></geoLocations>
</resource>`

const CITATION = /<(creatorName|title|publisher|publicationYear|version)\b[^>]*>([^<]*)/g
const citationIn = (xml) =>
  [...xml.matchAll(CITATION)].map(([, name, text]) => `${name} ${text}`).sort()

t.test("today's Neotoma", { skip, timeout: 120_000 }, async (t) => {
  const { address, knex, insert, update, stored, repository } = await openNeotomaToday(t)
  const sandbox = await startSandbox()
  t.teardown(() => sandbox.close())
  const properties = {
    'doi.enabled': 'true',
    'doi.registrar': 'datacite-rest',
    'doi.baseUrl': sandbox.baseUrl('datacite-rest'),
    'doi.shoulder.1': `${PREFIX}/`,
    'doi.rateLimit': '0',
    'doi.repository': 'neotoma',
    'doi.neotoma.database': address,
    'doi.database': await freshDatabase(),
    'doi.siteUrl': 'https://neotoma.example.org',
  }
  const { doi } = await startApp(t, { properties })
  const report = async (id) => {
    await doi.onUpdate(id)
    await doi.flush()
    return doi.status(id)
  }
  const listed = (table, id, column = 'doi') => knex(table).where({ datasetid: id }).pluck(column)
  async function check(changes) {
    const folder = folderWith({ 'doi.properties': { ...properties, ...changes } })
    const { stdout } = await runCommand(t, folder, ['check', '--json'])
    return JSON.parse(stdout).checks.filter(({ name }) => name === 'neotoma')
  }
  let samples = 100
  async function addDataset(id, fields) {
    await insert('Datasets', { DatasetID: id, CollectionUnitID: 1, DatasetTypeID: 3, ...fields })
    await insert('Samples', { SampleID: ++samples, AnalysisUnitID: 1, DatasetID: id })
    return String(id)
  }

  await t.test("a record has the form of its minter's, and a blurred site", async (t) => {
    const { record, xml } = await conversionOf(repository, '1001')
    t.hasStrict(record, {
      publisher: { name: 'Neotoma Paleoecology Database', publisherIdentifier: '10.17616/R3PD38' },
      publicationYear: Number(TODAY.slice(0, 4)),
      resourceType: { resourceType: 'Dataset/Paleoecological Sample Data' },
      rightsList: [{}, { rightsIdentifier: 'Open-To-Collaborate' }],
    })
    t.strictSame(record.formats, ['application/json'])
    t.strictSame(record.geoLocations, [
      {
        geoLocationPlace: 'Site name: Hail Lake; Example District; Yukon; Canada',
        geoLocationBox: {
          westBoundLongitude: -129.02667,
          eastBoundLongitude: -129.00667,
          southBoundLatitude: 60.02333,
          northBoundLatitude: 60.04333,
        },
      },
    ])
    t.match(xml, `dateType="Issued">${TODAY}<`)
    t.match(xml, /"ARK" relationType="HasMetadata">ark:\/99999\/fk4example</)
    t.notMatch(xml, /spruce|60\.03333|not-an-ark|Paleoecological Database/)
    t.match((await conversionOf(repository, '1002')).xml, /Place>Site name: Étang des Exemples</)
  })

  await t.test('each of its rules can be changed', async (t) => {
    const plain = neotomaRepository(knex, { blur: 0, notice: false, year: 'created' })
    const { record, xml } = await conversionOf(plain, '1001', { publisher: 'Example' })
    t.hasStrict(record, { publisher: { name: 'Example' }, publicationYear: 2013 })
    t.match(xml, /spruce.*<pointLatitude>60\.03333/s)
    t.notMatch(xml, /Collaborat|Issued|R3PD38/)
    t.throws(() => neotomaRepository(knex, { blur: '1 km' }), /blur is wrong: expected degrees/)

    const changed = await startApp(t, {
      properties: {
        ...properties,
        'doi.database': await freshDatabase(),
        'doi.neotoma.excludedTypes': '3, 5',
        'doi.neotoma.needsSamples': 'false',
      },
    })
    t.match(await changed.doi.preview('1001'), { action: 'nothing', reason: /type 3/ })
    t.match(await changed.doi.preview('1002'), { action: 'register' })
  })

  await t.test('geochronologic, empty and new datasets get no DOI', async (t) => {
    await insert('DatasetTypes', { DatasetTypeID: 1, DatasetType: 'geochronologic' })
    const created = Math.floor((Date.now() - DAY) / 1000) * 1000
    const fresh = await addDataset(2001, { RecDateCreated: stamp(created) })
    const submitted = await addDataset(2002)
    await insert('DatasetSubmissions', { SubmissionID: 9, DatasetID: 2002, SubmissionDate: TODAY })
    for (const [id, reason] of [
      [await addDataset(2000, { DatasetTypeID: 1 }), /type 1/],
      ['1005', /no samples/],
      [fresh, /It is new/],
      [submitted, /It is new/],
    ])
      t.match(await report(id), { state: 'excluded', doi: null, reason })
    t.strictSame(sandbox.requests.filter(isWrite), [])
    const { excluded } = await repository.getObject(fresh)
    t.equal(excluded.until, new Date(created + 2 * DAY).toISOString())

    await update('Datasets', { DatasetID: 2001 }, { RecDateCreated: stamp(created - DAY) })
    t.match(await report(fresh), { state: 'registered' })
  })

  await t.test('a new DOI is listed for the minter, with one snapshot and its size', async (t) => {
    const { doi: given } = await report('1001')
    await repository.saveDoi('1001', { doi: given })
    t.strictSame(await stored(1001), [given])
    t.strictSame(await listed('doi.doimeta', 1001), [given])
    t.strictSame(await listed('doi.frozen', 1001, 'download'), [{ samples: 3 }])
    await report('1001')
    t.match(sandbox.record(given).xml, /<size>14 bytes<.*<version>1\.0</s)
  })

  await t.test("a rehearsal's DOI is kept from the minter, and sets no year", async (t) => {
    const id = await addDataset(2003)
    await repository.saveDoi(id, { doi: '10.5072/fk2test' })
    t.strictSame(
      [await listed('doi.doimeta', id), await listed('doi.frozen', id, 'download')],
      [[], []],
    )
    await knex('datasetdoi').where({ datasetid: id }).update({ recdatecreated: '2001-01-01' })
    t.match((await conversionOf(repository, id, { doi: `${PREFIX}/a` })).xml, `Issued">${TODAY}`)
  })

  await t.test('a DOI that only doi.doimeta holds is kept, with its year', async (t) => {
    const id = await addDataset(2004)
    const held = `${PREFIX}/only`
    await knex('doi.doimeta').insert({ doi: held, datasetid: id, meta: { publicationYear: 2019 } })
    t.equal((await report(id)).doi, held)
    t.match(sandbox.record(held).xml, '<publicationYear>2019<')
  })

  await t.test('a DOI that is written to a column keeps the year of its minting', async (t) => {
    const id = await addDataset(2007, { RecDateCreated: '2013-01-01' })
    await knex.raw('alter table ndb.datasets add cited text')
    const inColumn = neotomaRepository(knex, { doiColumn: 'cited' })
    await inColumn.saveDoi(id, { doi: `${PREFIX}/column` })
    const { record } = await conversionOf(inColumn, id, { doi: `${PREFIX}/column` })
    t.equal(record.publicationYear, Number(TODAY.slice(0, 4)))
  })

  await t.test("a backfill over the minter's records changes no citation", async (t) => {
    const records = {
      1002: {
        creators: ['Tessmer, Odile', 'Varnhagen, Odile', 'Example Lakes Survey'],
        title: 'Étang des Exemples diatom dataset',
      },
      [await addDataset(2005)]: { creators: ['None listed'], title: 'Hail Lake pollen dataset' },
      // Since then the site was renamed. The minter put PIs without an order in any order.
      [await addDataset(2008)]: {
        creators: ['Varnhagen, Odile', 'Tessmer, Odile'],
        title: 'Hail Pond pollen dataset',
      },
    }
    const pis = await knex('datasetpis').where({ datasetid: 1002 })
    await knex('datasetpis').insert(pis.map((pi) => ({ ...pi, datasetid: 2008, piorder: null })))
    for (const [id, cited] of Object.entries(records)) {
      const held = `${PREFIX}/m${id}`
      const url = `https://data.example.org/datasets/${id}`
      sandbox.seed({ doi: held, url, xml: minted(held, cited) })
      await insert('DatasetDOI', { DatasetID: id, DOI: held, RecDateCreated: '2018-05-06' })
    }
    await doi.backfill({ ids: Object.keys(records) })
    for (const [id, cited] of Object.entries(records)) {
      const { xml, url } = sandbox.record(`${PREFIX}/m${id}`)
      t.strictSame(citationIn(xml), citationIn(minted('', cited)))
      t.equal(url, `https://data.example.org/datasets/${id}`)
      for (const kept of [
        'Issued">2018-05-06',
        'R3PD38',
        'Open-To-Collaborate',
        '12 kB',
        'Nearest District',
        'Lake sediments',
      ])
        t.match(xml, kept)
    }
    const renamed = () => sandbox.record(`${PREFIX}/m2008`).xml
    t.match((await report('2008')).warnings.join(), /title "Hail Pond pollen dataset" is kept/)
    t.match(renamed(), /Varnhagen.*Tessmer.*<\/creators>/s)
    await update('Datasets', { DatasetID: 2008 }, { DatasetTypeID: 1 })
    await report('2008')
    t.match(renamed(), '>Hail Lake geochronologic dataset<', 'a later edit is sent')
  })

  await t.test('check says what the minter and the API would miss', async (t) => {
    t.match(await check(), [
      { result: 'warning', detail: /doi.doimeta lacks 3 of .* 1002/ },
      { result: 'warning', detail: /doi.frozen lacks 3 of/ },
    ])
    await knex.raw('drop function doi.doifreeze')
    const [sql] = /(?<=```sql\n)[^`]+/.exec(readFileSync('docs/neotoma.md', 'utf8'))
    await knex.raw(sql)
    t.match(await check(), [{ result: 'warning', detail: /no snapshot can be made/ }])
    await neotomaRepository(knex).saveDoi(await addDataset(2006), { doi: `${PREFIX}/late` })
    t.strictSame(await listed('doi.doimeta', 2006), [`${PREFIX}/late`])
  })

  await t.test('without doi.doimeta, no exact site is sent unannounced', async (t) => {
    await knex.raw('drop table doi.doimeta')
    // The first failure has the layout read again.
    await t.rejects(repository.getObject('1001'))
    await t.rejects(repository.getMetadata('1001'), { message: /no longer has doi.doimeta/ })
    t.match(await check(), [{ result: 'warning', detail: /exact place and its description/ }])
    t.strictSame(await check({ 'doi.neotoma.blur': '0' }), [])
  })
})
