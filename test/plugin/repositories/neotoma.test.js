import { neotomaRepository } from 'fastify-doi/repositories'
import t from 'tap'
import { accessOf } from '#hooks/access.js'
import { conversionOf, LAYOUTS, openNeotoma, queriesOf } from '../../support/neotoma.js'
import { contributorsOf, datesOf, linksOf, times } from '../../support/sources.js'
import { skipXsd, xsdErrors } from '../../support/xsd.js'

process.env.TZ = 'Pacific/Kiritimati'

const listed = async (ids) => {
  const all = []
  for await (const id of ids) all.push(id)
  return all
}

for (const layout of LAYOUTS) {
  t.test(`in the ${layout} layout`, async (t) => {
    const { knex, repository, insert, update, stored } = await openNeotoma(t, { layout })

    await t.test('dataset 1001 gives the worked example', async (t) => {
      const sized = neotomaRepository(knex, { sizeOf: async (id) => Number(id) * 2 })
      const { record, warnings, xml } = await conversionOf(sized, '1001')
      t.strictSame(record.creators, [
        {
          name: 'Cwynar, Les C.',
          nameType: 'Personal',
          givenName: 'Les C.',
          familyName: 'Cwynar',
          affiliation: [{ name: 'Department of Biology, Example University' }],
        },
      ])
      t.strictSame(contributorsOf(record), [
        'ProjectLeader Cwynar, Les C.',
        'DataCollector Cwynar, Les C.',
        'DataCurator Grimm, Eric Christopher',
        'Researcher Duvall, Mathieu L.',
        'Researcher Cwynar, Les C.',
        'Researcher Spear, Ray W.',
      ])
      t.strictSame(datesOf(record), [
        'Submitted 1998-07-05',
        'Submitted 2007-06-30',
        'Created 2013-09-30',
        'Updated 2014-10-25',
        'Other 1995',
      ])
      t.strictSame(linksOf(record), ['IsSupplementTo DOI 10.5555/example.1'])
      t.strictSame(record.geoLocations, [
        {
          geoLocationPlace: 'Hail Lake',
          geoLocationPoint: { pointLongitude: -129.01667, pointLatitude: 60.03333 },
        },
      ])
      t.hasStrict(record, {
        titles: [{ title: 'Hail Lake pollen dataset' }],
        publisher: { name: 'Neotoma Paleoecological Database' },
        publicationYear: 2013,
        language: 'en',
        resourceType: { resourceTypeGeneral: 'Dataset' },
        subjects: [
          {
            subject: 'Paleoecology',
            valueUri: 'https://id.loc.gov/authorities/subjects/sh85097060',
          },
          { subject: 'pollen' },
        ],
        sizes: ['2002 bytes'],
        formats: ['JSON', 'XML', 'TLX'],
        rightsList: [{ rightsIdentifier: 'CC-BY-4.0' }],
        descriptions: [
          {
            descriptionType: 'Abstract',
            description:
              'A dataset of pollen data from Hail Lake, with 3 samples. Source: Example Pollen Database, a constituent of the Neotoma Paleoecological Database.\n\nA small lake in spruce forest.',
          },
        ],
      })
      t.strictSame(warnings, [])
      t.notMatch(xml, /@example|College Road|own note/)
      await t.test('that the XSD accepts', { skip: skipXsd }, async (t) =>
        t.strictSame(xsdErrors(xml), []),
      )
    })

    await t.test('a former name leads to the present one, with its ORCID iD', async (t) => {
      const { record } = await conversionOf(repository, '1002')
      t.strictSame(
        record.creators.map(({ name, nameIdentifiers }) => [
          name,
          nameIdentifiers?.[0].nameIdentifier,
        ]),
        [
          ['Varnhagen, Odile', 'https://orcid.org/0000-0002-1825-0097'],
          ['Example Lakes Survey', undefined],
        ],
      )
      t.strictSame(contributorsOf(record).at(-1), 'Researcher Quillon, T.')
    })

    await t.test('the contacts are the PIs and the steward', async (t) => {
      const contacts = async (id) => (await repository.getObject(id)).contacts
      t.strictSame(await contacts('1001'), [
        { email: 'pi@example.org', name: 'Les C. Cwynar' },
        { email: 'steward@example.org', name: 'Jun Orrelle' },
      ])
      t.strictSame(await contacts('1002'), [
        { email: 'odile@example.org', name: 'Odile Varnhagen' },
      ])
      await update('Contacts', { ContactID: 7 }, { Email: ' a@example.org; b@example.org' })
      t.match(await contacts('1002'), [{ email: /^a@example.org$/ }, { email: /^b@example.org$/ }])
    })

    await t.test('an id is its digits and nothing else', async (t) => {
      const near = ['01001', '1001abc', '1001 ', '1001\n', '1001.0', '1e3', '', "1001' or '1'='1"]
      for (const id of [...near, '9999', '2147483648', '9'.repeat(40)]) {
        t.equal(await repository.getObject(id), null, JSON.stringify(id))
        t.equal(await repository.getMetadata(id), null)
        await t.rejects(repository.saveDoi(id, { doi: '10.5072/x' }), /There is no dataset/)
      }
    })

    await t.test('an embargo ends at its date in UTC, and never without one', async (t) => {
      const access = async () => accessOf(await repository.getObject('1003'), Date.now())
      const queries = await queriesOf(knex, async () =>
        t.hasStrict(await access(), { isPublic: false, changesAt: Date.UTC(2999, 0, 1) }),
      )
      t.notMatch(queries.join(), /embargopw|\*/i)
      await update('Embargo', { EmbargoID: 1 }, { EmbargoDate: '2020-01-01' })
      t.equal((await access()).isPublic, true)
      await update('Embargo', { EmbargoID: 1 }, { EmbargoDate: null })
      t.match(await access(), { isPublic: false, warnings: [/missing date of embargo 1/] })
      await update('Datasets', { DatasetID: 1003 }, { EmbargoID: 0 })
      t.equal((await access()).isPublic, false)
    })

    await t.test('a DOI is written once, over a test DOI but over no other', async (t) => {
      const before = await repository.getMetadata('1005')
      const save = (doi) => repository.saveDoi('1005', { doi })
      await save('10.5072/leftover')
      await Promise.all([save('10.21233/abc'), save('10.21233/abc')])
      await save('10.21233/abc')
      await t.rejects(save('10.21233/other'), /"10.21233\/abc", which is not overwritten/)
      const kept = layout === 'older' ? [] : ['10.5072/leftover']
      t.strictSame(await stored(1005), ['10.21233/abc', ...kept])
      t.equal((await repository.getObject('1005')).doi, '10.21233/abc')
      t.strictSame(await repository.getMetadata('1005'), before)
    })

    await t.test('the metadata changes with the content, and with nothing else', async (t) => {
      const changes = async (...edit) => {
        const before = JSON.stringify(await repository.getMetadata('1001'))
        await update(...edit)
        return JSON.stringify(await repository.getMetadata('1001')) !== before
      }
      const later = { RecDateModified: '2024-05-01 10:00:00' }
      t.ok(await changes('Data', { DataID: 2 }, { Value: 35.5 }))
      t.ok(await changes('Samples', { SampleID: 3 }, { SampleName: 'Base' }))
      t.ok(await changes('AnalysisUnits', { AnalysisUnitID: 1 }, { Depth: 11 }))
      t.ok(await changes('SampleAges', { SampleAgeID: 1 }, { Age: 260 }))
      t.ok(await changes('Datasets', { DatasetID: 1001 }, { Notes: 'Recounted' }))
      t.notOk(await changes('Datasets', { DatasetID: 1001 }, later))
      t.notOk(await changes('Samples', { SampleID: 1 }, later))
      t.notOk(await changes('Contacts', { ContactID: 1 }, { Email: 'moved@example.org' }))
    })

    await t.test('a listing since a time has the datasets that changed from then', async (t) => {
      await update('Sites', { SiteID: 2 }, { RecDateModified: '2025-03-01 12:00:00' })
      await update('Samples', { SampleID: 2 }, { RecDateModified: '2025-03-01 11:59:59' })
      const since = (time) => listed(repository.listObjects({ since: new Date(time) }))
      t.strictSame(await since('2025-03-01T12:00:00Z'), ['1002', '1005'])
      t.strictSame(await since('2025-03-01T11:00:00Z'), ['1001', '1002', '1005'])
    })

    await t.test('300 samples and contacts take as many queries as 3', async (t) => {
      const read = () =>
        queriesOf(knex, async () => t.ok((await conversionOf(repository, '1001')).record))
      const few = await read()
      const add = (table, make) =>
        insert(
          table,
          times(297, (n) => make(100 + n)),
        )
      await add('Contacts', (n) => ({
        ContactID: n,
        ContactName: `P${n}`,
        Email: `p${n}@example.org`,
      }))
      await add('DatasetPIs', (n) => ({ DatasetID: 1001, ContactID: n, PIOrder: n }))
      await add('Samples', (n) => ({ SampleID: n, DatasetID: 1001 }))
      await add('SampleAnalysts', (n) => ({ AnalystID: n, SampleID: n, ContactID: n }))
      await add('Data', (n) => ({ DataID: n, SampleID: n, VariableID: 1, Value: n }))
      t.strictSame([few.length, (await read()).length], [9, 9])
      t.equal((await queriesOf(knex, () => repository.getObject('1001'))).length, 2)
      const { record } = await conversionOf(repository, '1001')
      t.equal(record.creators.length, 298)
      t.match(record.descriptions[0].description, 'with 300 samples')
    })

    await t.test('a long listing comes in pages, and holds no connection', async (t) => {
      const more = times(1100, (n) => 2000 + n)
      await insert(
        'Datasets',
        more.map((DatasetID) => ({ DatasetID })),
      )
      const ids = []
      const queries = await queriesOf(knex, async () => {
        for await (const id of repository.listObjects()) ids.push(id, knex.client.pool.numUsed())
      })
      const all = [1001, 1002, 1003, 1004, 1005, ...more]
      t.strictSame(
        ids,
        all.flatMap((id) => [String(id), 0]),
      )
      t.equal(queries.length, 4)
    })
  })
}

t.test('of several DOIs the newest that is real and published is its own', async (t) => {
  const { knex, repository, insert } = await openNeotoma(t)
  const row = (DOI, year, Published = true) => ({
    DatasetID: 1001,
    DOI,
    Published,
    RecDateCreated: `${year}-01-01 00:00:00`,
  })
  await insert('DatasetDOI', [
    row('10.21233/ZZ', 2016),
    row('10.21233/NEW', 2019),
    row('10.21233/draft', 2020, false),
    row('10.5072/trial', 2021),
  ])
  t.equal((await repository.getObject('1001')).doi, '10.21233/NEW')
  const { record } = await conversionOf(repository, '1001', { doi: '10.21233/new' })
  t.strictSame(linksOf(record), [
    'IsIdenticalTo DOI 10.21233/zz',
    'IsSupplementTo DOI 10.5555/example.1',
  ])

  await repository.saveDoi('1001', { doi: '10.21233/new' })
  await repository.saveDoi('1001', { doi: '10.21233/draft' })
  t.equal((await knex('datasetdoi').where({ published: true })).length, 4)
})
