import { convert, each, neotoma, subject } from 'fastify-doi/crosswalks'
import t from 'tap'
import { converted, datesOf, linksOf } from '../support/sources.js'

const SITE = { name: 'Mud Pond', north: '10', south: '10', east: '20', west: '20' }

const dataset = (changes) => ({
  neotomaId: '7',
  type: 'pollen',
  created: '2019-04-01',
  database: 'Example Pollen Database',
  site: SITE,
  people: { pi: [{ name: 'Lee, Ada' }] },
  ...changes,
})
const recordOf = async (changes, settings) =>
  (await converted(dataset(changes), { settings })).record

t.test('a dataset without a PI or a site name gets fallbacks and warnings', async (t) => {
  const bare = dataset({ people: {}, site: {}, collectionUnit: 'CORE17' })
  const object = { rightsHolder: 'Example Pollen Database' }
  const { record, warnings } = await converted(bare, { object })
  t.hasStrict(record, {
    creators: [{ name: 'Example Pollen Database' }],
    titles: [{ title: 'CORE17 pollen dataset' }],
  })
  t.match(warnings, [/no site name, so "CORE17" stands in/, /no creator/])
  t.equal((await recordOf({ site: {} })).titles[0].title, 'Unnamed site pollen dataset')
  await t.rejects(converted(bare, { object, strict: true }), { code: 'MISSING_PROPERTY' })
})

t.test('an affiliation is the address up to the street', async (t) => {
  for (const [address, name] of [
    ['Botany,\nExample University\n1 Main St\nTown', 'Botany, Example University'],
    ['Example Museum, PO Box 4, Town', 'Example Museum'],
    ['Example Museum\nada@example.org', 'Example Museum'],
    ['Example Museum', 'Example Museum'],
    ['4 Mill Lane\nTown', undefined],
  ]) {
    const { creators } = await recordOf({ people: { pi: [{ name: 'Lee, Ada', address }] } })
    t.equal(creators[0].affiliation?.[0].name, name)
  }
})

t.test('a wrong ORCID iD, DOI or coordinate is left out with a warning', async (t) => {
  const { record, warnings } = await converted(
    dataset({
      people: { pi: [{ name: 'Lee, Ada', orcid: '0000-0002-1825-0098' }] },
      publications: [
        { year: '1995a', doi: 'n/a' },
        { year: 'in press', doi: 'https://doi.org/10.5555/B' },
      ],
      site: { ...SITE, north: '95' },
    }),
  )
  t.match(warnings, [/not an ORCID iD/, /"n\/a" is not a DOI/, /coordinates/])
  t.strictSame(datesOf(record), ['Other 1995'])
  t.strictSame(linksOf(record), ['IsSupplementTo DOI 10.5555/b'])
  t.strictSame(record.geoLocations, [{ geoLocationPlace: 'Mud Pond' }])
})

t.test('a widened site stops at the poles, and wraps at the antimeridian', async (t) => {
  for (const [bounds, margin, box] of [
    [
      { north: '60.03333', west: '-129.01667' },
      '0.01',
      [-129.02667, -129.00667, 60.02333, 60.04333],
    ],
    [{ north: '89.5', east: '179.5' }, '1', [178.5, -179.5, 88.5, 90]],
    [{ north: '1', south: '2', west: '-179.5', east: '179.5' }, '1', [-180, 180, 0, 3]],
    [{ north: '2', south: '1', west: '179', east: '-179' }, '0', [179, -179, 1, 2]],
  ]) {
    const { geoLocations } = await recordOf({ site: bounds }, { 'neotoma.widen': margin })
    t.strictSame(Object.values(geoLocations[0].geoLocationBox), box)
  }
})

t.test('a widened site is not described', async (t) => {
  const site = { ...SITE, description: 'Behind the old mill.' }
  t.match(JSON.stringify(await recordOf({ site })), 'old mill')
  t.notMatch(JSON.stringify(await recordOf({ site }, { 'neotoma.widen': '0.1' })), 'old mill')
})

t.test('settings choose the publisher and the licence', async (t) => {
  const byDatabase = { 'neotoma.publisher': 'database' }
  t.equal((await convert(dataset())).record.publisher.name, 'Neotoma Paleoecological Database')
  t.equal((await recordOf({}, byDatabase)).publisher.name, 'Example Pollen Database')
  t.equal(
    (await recordOf({ database: null }, byDatabase)).publisher.name,
    'Example Data Repository',
  )
  for (const [licence, rights] of [
    ['cc0-1.0', { rightsIdentifier: 'CC0-1.0' }],
    ['https://creativecommons.org/licenses/by-nc/4.0/', { rightsIdentifier: 'CC-BY-NC-4.0' }],
    ['Ask the steward', { rights: 'Ask the steward' }],
  ])
    t.hasStrict((await recordOf({}, { 'neotoma.licence': licence })).rightsList, [rights])
  await t.rejects(recordOf({}, { 'neotoma.widen': '-1' }), /expected degrees/)
})

t.test("a site's name stays text", async (t) => {
  const { xml } = await converted(dataset({ site: { name: `Bob's <Pond> & "Bog"` } }))
  t.match(xml, /<title>Bob's &lt;Pond&gt; &amp; .+Bog.+ pollen dataset<\/title>/)
})

t.test('a host can extend the crosswalk', async (t) => {
  const crosswalks = [neotoma.extend({ subjects: each('database', subject()) })]
  const { record } = await converted(dataset(), { crosswalks })
  t.strictSame(record.subjects, [{ subject: 'Example Pollen Database' }])
})
