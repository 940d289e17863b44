import t from 'tap'
import { convert, crosswalk, each, title } from 'fastify-doi/crosswalks'
import { RESOURCE_TYPES } from '#crosswalks/record/vocabularies.js'
import { toCitation } from '#crosswalks/writers/citation.js'
import { toSchemaOrg } from '#crosswalks/writers/schema-org.js'
import { contributorsOf, converted, datesOf, fixture, linksOf } from '../support/sources.js'
import { datasetWith } from '../support/geo-sources.js'

const recordOf = async (source) => (await converted(JSON.stringify(source))).record

t.test('a Dataset gives every property that it has', async (t) => {
  const { record, xml } = await converted(fixture('schema-org/dataset.jsonld'))
  t.match(record, {
    creators: [
      {
        name: 'Müller, Odile',
        nameIdentifiers: [{ nameIdentifierScheme: 'ORCID' }],
        affiliation: [{ name: 'Skerrow Marine Station' }],
      },
      { name: 'Krill Watch', nameType: 'Organizational' },
    ],
    titles: [{ title: 'Krill pigments at 20 °C' }],
    publicationYear: 2010,
    language: 'en',
    version: '2',
    formats: ['text/csv'],
    rightsList: [{ rightsIdentifier: 'CC-BY-4.0' }],
    descriptions: [{ description: /^Pigments of larval krill.$/, descriptionType: 'Abstract' }],
    geoLocations: [
      {
        geoLocationPlace: 'Marguerite Bay',
        geoLocationBox: { westBoundLongitude: -75.8, northBoundLatitude: -65.1 },
      },
    ],
  })
  t.strictSame(record.subjects, [
    { subject: 'krill, larval' },
    {
      subject: 'Oceans',
      schemeUri: 'https://terms.example.org/',
      valueUri: 'https://terms.example.org/1',
    },
  ])
  t.strictSame(contributorsOf(record), ['Editor Lee, Ada', 'Distributor Skerrow Marine Station'])
  t.strictSame(datesOf(record), ['Issued 2010-02-03', 'Coverage 2001-08-06/2002-09-09'])
  t.strictSame(linksOf(record), [
    'References DOI 10.5072/paper',
    'IsNewVersionOf DOI 10.5072/krill.1',
    'IsIdenticalTo DOI 10.5072/krill',
  ])
  t.strictSame(record.fundingReferences, [
    { funderName: 'Ocean Fund', awardNumber: '9909933', awardTitle: 'Winter ecology' },
  ])
  t.notMatch(xml, 'odile@')
})

t.test('every way of writing the same graph gives the same record', async (t) => {
  const expected = await recordOf(datasetWith({ creator: { name: 'Lee, Ada' } }))
  const dataset = { '@type': 'Dataset', name: 'Tides', creator: { '@id': '_:a' } }
  const ada = { '@id': '_:a', name: 'Lee, Ada', knows: { '@id': '_:a' } }
  const context = { '@context': { '@vocab': 'http://schema.org/' } }
  for (const source of [
    { ...context, '@graph': [ada, dataset] },
    [ada, { ...context, ...dataset }],
    {
      '@context': { s: 'https://schema.org/' },
      '@type': 's:Dataset',
      's:name': 'Tides',
      's:author': 'Lee, Ada',
      'dc:title': 'Other',
    },
    {
      '@context': ['http://schema.org', { title: 'schema:name' }],
      type: ' DataSet',
      title: 'Tides',
      creator: ['Lee, Ada'],
    },
    [
      {
        '@type': ['http://schema.org/Dataset'],
        'http://schema.org/name': [{ '@value': 'Tides' }],
        'http://schema.org/creator': [{ '@value': 'Lee, Ada' }],
      },
    ],
    { ...context, '@type': 'WebPage', name: 'Page', mainEntity: { ...dataset, creator: ada } },
  ])
    t.strictSame(await recordOf(source), expected)
})

t.test(
  "the Dataset that is no other's part is taken, and several or none are refused",
  async (t) => {
    const graph = (...nodes) => ({ '@context': 'https://schema.org', '@graph': nodes })
    const node = (id, more) => ({
      '@type': 'Dataset',
      '@id': id,
      name: id,
      description: 'Water',
      ...more,
    })
    for (const source of [
      graph(node('part'), node('whole', { hasPart: { '@id': 'part' } })),
      graph(node('part', { isPartOf: 'whole' }), node('whole')),
      graph(node('source'), node('whole', { isBasedOn: { '@id': 'source' } })),
    ])
      t.equal((await recordOf(source)).titles[0].title, 'whole')
    await t.rejects(recordOf(graph(node('a'), node('b'))), { code: 'SEVERAL_RECORDS' })
    await t.rejects(recordOf(graph({ '@type': 'Person' })), { code: 'NO_RECORD' })
    const grant = { name: 'Tides grant', fundedItem: { '@id': 'a' }, funder: 'Ocean Fund' }
    t.strictSame((await recordOf(graph(grant, node('a')))).fundingReferences, [
      { funderName: 'Ocean Fund', awardTitle: 'Tides grant' },
    ])
  },
)

t.test(
  'a name in another language is a translation, and one text of keywords is split',
  async (t) => {
    const name = [
      { '@value': 'Tides', '@language': 'en' },
      { '@value': 'Marées', '@language': 'fr' },
    ]
    const record = await recordOf(datasetWith({ name, keywords: 'sea; level, mean' }))
    t.strictSame(record.titles, [
      { title: 'Tides', lang: 'en' },
      { title: 'Marées', lang: 'fr', titleType: 'TranslatedTitle' },
    ])
    t.strictSame(record.subjects, [{ subject: 'sea' }, { subject: 'level, mean' }])
  },
)

t.test('a shape is sent only where the order of its numbers is clear', async (t) => {
  const corner = async (geo) => {
    const [place] = (await recordOf(datasetWith({ spatialCoverage: { geo } }))).geoLocations
    return place && Object.values(place.geoLocationPolygons[0].polygonPoints[0])
  }
  t.strictSame(await corner({ polygon: '1 2 3 4 5 2 1 2' }), [2, 1])
  t.strictSame(await corner({ polygon: '[[[1,2],[3,4],[5,2],[1,2]]]' }), [1, 2])
  t.strictSame(await corner({ polygon: '142 10,142 18,147 18' }), [142, 10])
  t.equal(await corner({ polygon: '42 10,42 18,47 18,42 10' }), undefined)
  t.equal(await corner({ box: '78 -131 47 -171' }), undefined)
})

t.test("a maintainer's crosswalk wins, and reads JSON-LD's keys", async (t) => {
  const ours = crosswalk(
    'ours',
    { object: (source) => '@type' in source },
    { titles: each(['@type', "'http://example.org/a'"], title()) },
  )
  const { record } = await converted(datasetWith({ 'http://example.org/a': 'A' }), {
    crosswalks: [ours],
  })
  t.strictSame(record.titles, [{ title: 'Dataset' }, { title: 'A' }])
})

t.test("a landing page's JSON-LD converts back to the same citation", async (t) => {
  const records = []
  for (const name of [
    'eml/full.xml',
    'eml/creator-kinds.xml',
    'dublin-core/item.dim.xml',
    'datacite/full.xml',
    'iso/19139.xml',
    'fgdc/full.xml',
  ])
    records.push((await converted(fixture(name))).record)
  const creators = [
    { name: 'Ada Lee', nameType: 'Personal', givenName: 'Ada', familyName: 'Lee' },
    { name: '(:unkn)' },
    { name: 'Wang, Y' },
    { name: 'Wang, Y' },
  ]
  for (const resourceTypeGeneral of RESOURCE_TYPES)
    records.push({ ...records[0], creators, resourceType: { resourceTypeGeneral } })
  for (const record of records) {
    const back = await convert(JSON.stringify(toSchemaOrg(record)))
    t.equal(toCitation(back.record), toCitation(record))
  }
})

t.test('only a name that is known to be a person’s is a Person in the JSON-LD', async (t) => {
  const { record } = await converted(fixture('eml/full.xml'))
  const creators = [
    { name: 'Bay Lab', nameType: 'Organizational' },
    { name: 'Seagrass Watch' },
    { name: 'Lee, Ada', nameType: 'Personal' },
  ]
  t.strictSame(
    toSchemaOrg({ ...record, creators }).creator.map((each) => each['@type']),
    ['Organization', undefined, 'Person'],
  )
})

t.test('publishing principles give the licence only if they are a standard one', async (t) => {
  const rightsOf = async (id) =>
    (await recordOf(datasetWith({ publishingPrinciples: { '@id': id } }))).rightsList
  t.match(await rightsOf('https://creativecommons.org/licenses/by/4.0/'), [
    { rightsIdentifier: 'CC-BY-4.0' },
  ])
  t.strictSame(await rightsOf('https://example.org/editorial-policy'), [])
})

t.test('funding without a funder of its own is not lost', async (t) => {
  const sentence = 'The boat was paid for by a grant from the town.'
  const record = await recordOf(
    datasetWith({
      funding: [
        'Tidewater Fund (grant no. TF-2041)',
        { '@type': 'MonetaryGrant', name: sentence },
        { '@id': 'https://example.org/grant' },
      ],
    }),
  )
  t.strictSame(record.fundingReferences, [{ funderName: 'Tidewater Fund', awardNumber: 'TF-2041' }])
  t.strictSame(record.descriptions, [{ description: sentence, descriptionType: 'Other' }])
})

t.test("GeoSPARQL's geometry is the place where there is no other", async (t) => {
  const placesOf = async (text) =>
    (
      await recordOf(
        datasetWith({ 'geosparql:hasGeometry': { 'geosparql:asWKT': { '@value': text } } }),
      )
    ).geoLocations
  const point = { pointLongitude: 3, pointLatitude: 51 }
  t.strictSame(await placesOf('POINT(3 51)'), [{ geoLocationPoint: point }])
  t.match(await placesOf('POLYGON((3 51, 4 51, 4 52, 3 51))'), [
    { geoLocationPolygons: [{ polygonPoints: [point] }] },
  ])
  t.strictSame(await placesOf('<https://example.org/crs> POINT(51 3)'), [])
})
