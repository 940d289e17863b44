import t from 'tap'
import {
  contributorsOf,
  converted,
  CREATOR,
  datesOf,
  emlWith,
  fixture,
  linksOf,
} from '../support/sources.js'

const read = (body, options) => converted(emlWith(body), options)
const named = (surName) => `<individualName><surName>${surName}</surName></individualName>`

t.test('every row of the EML table is mapped', async (t) => {
  const { record, xml, warnings } = await converted(fixture('eml/full.xml'))
  t.strictSame(warnings, [])
  t.strictSame(record.creators, [
    {
      name: 'Müller-Varnhagen, Odile',
      nameType: 'Personal',
      givenName: 'Odile',
      familyName: 'Müller-Varnhagen',
      nameIdentifiers: [
        {
          nameIdentifier: 'https://orcid.org/0000-0000-0000-0028',
          nameIdentifierScheme: 'ORCID',
          schemeUri: 'https://orcid.org',
        },
      ],
      affiliation: [
        {
          name: 'Université du Marais',
          affiliationIdentifier: 'https://ror.org/000000195',
          affiliationIdentifierScheme: 'ROR',
          schemeUri: 'https://ror.org',
        },
      ],
    },
    {
      name: 'Brackish Bay Observatory',
      nameType: 'Organizational',
      nameIdentifiers: [
        {
          nameIdentifier: 'https://isni.org/isni/0000000000000036',
          nameIdentifierScheme: 'ISNI',
          schemeUri: 'https://isni.org',
        },
      ],
    },
  ])
  t.strictSame(record.titles, [{ title: 'Kelp of the Étang Salé – a “long” census' }])
  t.strictSame(
    [record.publisher.name, record.publicationYear, record.language],
    ['Example Data Repository', 2019, 'en'],
  )
  t.strictSame(record.resourceType, { resourceTypeGeneral: 'Dataset', resourceType: 'metadata' })
  const scheme = {
    subjectScheme: 'Coastal Vocabulary',
    schemeUri: 'https://example.org/vocabulary',
  }
  t.strictSame(record.subjects, [
    { subject: 'kelp', ...scheme },
    { subject: 'lagoons', ...scheme },
    { subject: 'kelp forest', valueUri: 'https://example.org/terms/kelp-forest' },
    { subject: 'Macrocystis' },
    {
      subject: 'Macrocystis pyrifera',
      schemeUri: 'https://taxa.example.org',
      classificationCode: '11274',
    },
    { subject: 'giant kelp' },
  ])
  t.strictSame(contributorsOf(record), [
    'ContactPerson Müller-Varnhagen, Odile',
    'DataCurator Müller-Varnhagen, Odile',
    'DataCollector Orrelle, Jun',
    'Other Boat captain',
    'ProjectLeader Farthingay, Suvi',
    'Distributor Marais Press',
  ])
  t.strictSame(datesOf(record), ['Issued 2019-03-24', 'Coverage 2001-05-21/2018'])
  t.strictSame(record.alternateIdentifiers.map(Object.values), [
    ['LAG-4', 'station-catalogue'],
    ['lagoon.4.2', 'packageId'],
  ])
  t.strictSame(linksOf(record), [
    'References DOI 10.5072/method(1)',
    'IsCitedBy DOI 10.5072/reuse',
    'IsDescribedBy DOI 10.5072/kelp_paper',
  ])
  t.strictSame(record.rightsList, [
    {
      rights: 'This work is under an open licence (https://creativecommons.org/licenses/by/4.0/).',
      rightsUri: 'https://creativecommons.org/licenses/by/4.0/',
      rightsIdentifier: 'CC-BY-4.0',
      rightsIdentifierScheme: 'SPDX',
      schemeUri: 'https://spdx.org/licenses/',
    },
  ])
  t.strictSame(record.descriptions.map(Object.values), [
    [
      'Aim\n\nKelp cover per m², at 12 °C & above.\n\nSee the atlas (https://example.org/kelp).',
      'Abstract',
    ],
    ['Divers counted stipes.\n\nCounts were summed.', 'Methods'],
    ['To track the canopy.', 'Other'],
    ['Paid for by friends, grant 77.', 'Other'],
  ])
  t.strictSame(record.geoLocations, [
    {
      geoLocationPlace: 'The lagoon, across the date line',
      geoLocationBox: {
        westBoundLongitude: 179.25,
        eastBoundLongitude: -179.75,
        southBoundLatitude: -17.5,
        northBoundLatitude: -16.25,
      },
    },
  ])
  t.strictSame(record.fundingReferences, [
    {
      funderName: 'Example Science Fund',
      funderIdentifier: 'https://doi.org/10.13039/999999999',
      funderIdentifierType: 'Crossref Funder ID',
      awardNumber: 'ESF-12',
      awardUri: 'https://example.org/awards/ESF-12',
      awardTitle: 'Kelp in change',
    },
  ])
  t.notMatch(xml, /odile@|555|counts\.csv/)
})

t.test('the kind of resource gives the general type', async (t) => {
  for (const [element, type] of Object.entries({
    software: 'Software',
    protocol: 'Workflow',
    citation: 'Text',
  })) {
    const { record } = await converted(emlWith('').replaceAll('dataset', element))
    t.equal(record.resourceType.resourceTypeGeneral, type)
  }
  await t.rejects(converted('<eml><access/></eml>'), {
    code: 'NO_RECORD',
    message: /describes no resource/,
  })
})

t.test('a further title in the same language is an alternative one', async (t) => {
  const start = `<title xml:lang="eng">Tides</title><title xml:lang="en">Water</title>${CREATOR}`
  const { record } = await converted(emlWith('', start))
  t.strictSame(record.titles[1], { title: 'Water', lang: 'en', titleType: 'AlternativeTitle' })
})

t.test('an abstract is plain text in each of its languages', async (t) => {
  const { record } =
    await read(`<abstract xml:lang="pt"><para>Aves<value xml:lang="en">Birds</value></para>
    <para>&lt;p&gt;Mar&amp;nbsp;&lt;i&gt;azul&lt;/i&gt;&lt;/p&gt;</para></abstract><purpose>If a&lt;b&gt;c holds</purpose>`)
  t.strictSame(record.descriptions.map(Object.values), [
    ['Aves\n\nMar azul', 'pt', 'Abstract'],
    ['Birds', 'en', 'Abstract'],
    ['If a< b>c holds', 'Other'],
  ])
})

t.test('a link in escaped HTML keeps its address', async (t) => {
  const { record } = await read(
    '<abstract><![CDATA[See <a rel="x" href="https://example.org/?a=1&amp;b=2">the atlas</a>.]]></abstract>',
  )
  t.equal(record.descriptions[0].description, 'See the atlas (https://example.org/?a=1&b=2).')
})

t.test('e-mail addresses and phone numbers are taken out of prose', async (t) => {
  const { record, warnings } =
    await read(`<abstract>Ask Ada@example.org, (555) 010-0199, or desk@example.org, in 1990-2010.</abstract>
    <contact>${named('Lee')}<phone>555.010.0199</phone><electronicMailAddress>ada@example.org</electronicMailAddress></contact>`)
  t.equal(
    record.descriptions[0].description,
    'Ask [e-mail address removed], [phone number removed], or [e-mail address removed], in 1990-2010.',
  )
  t.equal(warnings.length, 2)
})

t.test(
  'a licence is recognised by its address, identifier or full name, and not guessed',
  async (t) => {
    for (const [statement, identifiers] of [
      ['See http://creativecommons.org/publicdomain/zero/1.0/legalcode.', ['CC0-1.0']],
      ['http://creativecommons.org/licenses/by-sa/3.0/de/', ['CC-BY-SA-3.0-DE']],
      ['Under http://www.opendatacommons.org/licenses/by/1.0/', ['ODC-By-1.0']],
      ['Creative Commons Attribution Non Commercial (CC-BY-NC) 4.0 License', ['CC-BY-NC-4.0']],
      ['Licensed under CC0. Please cite us.', ['CC0-1.0']],
      ['MIT', ['MIT']],
      [
        'Text https://creativecommons.org/publicdomain/zero/1.0/, images https://creativecommons.org/licenses/by/4.0/',
        [undefined],
      ],
      ['Creative Commons Attribution', [undefined]],
      ['CC BY 3.0 Australia', ['CC-BY-3.0-AU']],
      ['This is not under CC BY 4.0', [undefined]],
    ]) {
      const { record } = await read(
        `<intellectualRights><para>${statement}</para></intellectualRights>`,
      )
      t.strictSame(
        record.rightsList.map((rights) => rights.rightsIdentifier),
        identifiers,
        statement,
      )
    }
    const { record } = await read(
      '<licensed><licenseName>Ours</licenseName><identifier>cc-by-4.0</identifier></licensed>',
    )
    t.match(record.rightsList, [
      { rights: 'Ours', rightsIdentifier: 'CC-BY-4.0', rightsUri: /by\/4\.0/ },
    ])
  },
)

t.test(
  'long rights are cut to what DataCite takes, and keep a licence named at their end',
  async (t) => {
    const text = `${'Be kind. '.repeat(400)} https://creativecommons.org/licenses/by/4.0/`
    const { record, warnings } = await read(`<intellectualRights>${text}</intellectualRights>`)
    t.match(record.rightsList, [{ rights: /^.{1900,1999}…$/, rightsIdentifier: 'CC-BY-4.0' }])
    t.match(warnings, [/cut to the 2000 characters/])
  },
)

t.test('bounds become a point or a box, and a ring a closed polygon', async (t) => {
  const place = (inside) =>
    read(
      `<coverage><geographicCoverage><geographicDescription>Bay</geographicDescription>${inside}</geographicCoverage></coverage>`,
    )
  const bounds = (...values) => {
    const sides = ['west', 'east', 'south', 'north'].map(
      (side, n) => `<${side}BoundingCoordinate>${values[n]}</${side}BoundingCoordinate>`,
    )
    return place(`<boundingCoordinates>${sides.join('')}</boundingCoordinates>`)
  }
  const point = await bounds('+12,5', '12.50', '3.25 S', '−3.25')
  t.strictSame(point.record.geoLocations[0].geoLocationPoint, {
    pointLongitude: 12.5,
    pointLatitude: -3.25,
  })

  const upsideDown = await bounds(1, 2, 40, 30)
  t.match(upsideDown.record.geoLocations[0].geoLocationBox, {
    southBoundLatitude: 30,
    northBoundLatitude: 40,
  })
  t.match(upsideDown.warnings, [/swapped/])

  const onlyPlace = [{ geoLocationPlace: 'Bay' }]
  t.strictSame((await bounds(0, 0, 0, 0)).record.geoLocations, onlyPlace)
  const backToFront = await bounds(-70.2, -70.9, 41, 42)
  t.strictSame(backToFront.record.geoLocations, onlyPlace)
  t.match(backToFront.notices, [{ code: 'bad-coordinates' }])
  t.match((await bounds(178, -178, 50, 52)).record.geoLocations[0].geoLocationBox, {
    westBoundLongitude: 178,
    eastBoundLongitude: -178,
  })

  const outOfRange = await bounds(1, 200, 30, 40)
  t.strictSame(outOfRange.record.geoLocations, [{ geoLocationPlace: 'Bay' }])
  t.match(outOfRange.warnings, [/^line 3, .*"200" is not a longitude/])

  const ring = (points) =>
    place(
      `<datasetGPolygon><datasetGPolygonOuterGRing><gRing>${points}</gRing></datasetGPolygonOuterGRing></datasetGPolygon>`,
    )
  const [polygon] = (await ring('10,1 11, 1 11,2')).record.geoLocations[0].geoLocationPolygons
  t.strictSame(polygon.polygonPoints.map(Object.values), [
    [10, 1],
    [11, 1],
    [11, 2],
    [10, 1],
  ])
  t.strictSame((await ring('10,1 11,1 11,99 12,2 13,2')).record.geoLocations, [
    { geoLocationPlace: 'Bay' },
  ])
})

t.test(
  'single dates and open ranges are covered, and a geological age is passed over',
  async (t) => {
    const { record, warnings } = await read(`<coverage>
    <temporalCoverage><singleDateTime><calendarDate>2001/05/21</calendarDate></singleDateTime></temporalCoverage>
    <temporalCoverage><rangeOfDates><beginDate><calendarDate>1990</calendarDate></beginDate></rangeOfDates></temporalCoverage>
    <temporalCoverage><singleDateTime><alternativeTimeScale>Holocene</alternativeTimeScale></singleDateTime></temporalCoverage>
    </coverage>`)
    t.strictSame(datesOf(record), ['Coverage 2001-05-21', 'Coverage 1990'])
    t.strictSame(warnings, [])
  },
)

t.test('subjects stop at the cap, with a warning', async (t) => {
  const body = `<keywordSet>${Array.from({ length: 501 }, (_, n) => `<keyword>k${n}</keyword>`).join('')}</keywordSet>`
  const capped = await read(body)
  t.equal(capped.record.subjects.length, 500)
  t.strictSame(capped.warnings, ['only the first 500 subjects are kept'])
  t.strictSame((await read(body, { settings: { 'eml.maxSubjects': '501' } })).warnings, [])
})

t.test("DOIs in GBIF's bibliography are references", async (t) => {
  const gbif = `<additionalMetadata><metadata><gbif><bibliography>
    <citation identifier="doi:10.5072/one">Lee (2001)</citation><citation>Kim (2002). https://doi.org/10.5072/two.</citation>
    </bibliography></gbif></metadata></additionalMetadata>`
  const { record } = await converted(emlWith('').replace('</dataset>', `</dataset>${gbif}`))
  t.strictSame(linksOf(record), ['References DOI 10.5072/one', 'References DOI 10.5072/two'])
})

const subjectsOf = async (body) => (await read(body)).record.subjects.map(({ subject }) => subject)

t.test('a date that a program never set is no coverage', async (t) => {
  const covered = async (...days) => {
    const [begin, end] = days.map((day) => `<calendarDate>${day}</calendarDate>`)
    const range = `<rangeOfDates><beginDate>${begin}</beginDate><endDate>${end}</endDate></rangeOfDates>`
    return datesOf(
      (await read(`<coverage><temporalCoverage>${range}</temporalCoverage></coverage>`)).record,
    )
  }
  t.strictSame(await covered('0001-01-01', '0001-01-01'), [])
  t.strictSame(await covered('1970-01-01', '1970-01-01'), [])
  t.strictSame(await covered('1970-01-01', '1980-01-01'), ['Coverage 1970-01-01/1980-01-01'])
})

t.test('an epithet is sent only with its genus', async (t) => {
  const taxon = (rank, name, below = '') =>
    `<taxonomicClassification><taxonRankName>${rank}</taxonRankName><taxonRankValue>${name}</taxonRankValue>${below}</taxonomicClassification>`
  const taxa =
    taxon('Genus', 'Carex', taxon('Species', 'spp.') + taxon('Species', 'Nigra')) +
    taxon('Species', 'nigra') +
    taxon('Group', 'mosses')
  t.strictSame(
    await subjectsOf(`<coverage><taxonomicCoverage>${taxa}</taxonomicCoverage></coverage>`),
    ['Carex', 'mosses', 'Carex spp.', 'Carex nigra'],
  )
})

t.test('a keyword is split only where it is plainly a list', async (t) => {
  const of = (text) => subjectsOf(`<keywordSet><keyword>${text}</keyword></keywordSet>`)
  t.strictSame(await of('tides, salt marsh, mud, eelgrass, crabs'), [
    'tides',
    'salt marsh',
    'mud',
    'eelgrass',
    'crabs',
  ])
  for (const text of ['Skerrow Bay, Kent County, Maine, USA', 'metals (Cu, Fe, Mn, Pb, Zn)'])
    t.strictSame(await of(text), [text])
})

t.test('a DOI with a label is a link, and a path is no identifier', async (t) => {
  const { record } =
    await read(String.raw`<alternateIdentifier>doi: https://doi.org/10.5072/other</alternateIdentifier>
    <alternateIdentifier>doi: https://doi.org/10.5072/test</alternateIdentifier>
    <alternateIdentifier>c:\my data\tides</alternateIdentifier><alternateIdentifier system="NA">T1</alternateIdentifier>`)
  t.strictSame(linksOf(record), ['IsIdenticalTo DOI 10.5072/other'])
  t.strictSame(record.alternateIdentifiers, [
    { alternateIdentifier: 'T1', alternateIdentifierType: 'local' },
  ])
})

t.test('sizes are added up only where every file has one', async (t) => {
  const file = (size) =>
    `<dataTable><physical><objectName>a.csv</objectName>${size ? `<size>${size}</size>` : ''}</physical></dataTable>`
  const sizesOf = async (...sizes) => (await read(sizes.map(file).join(''))).record.sizes
  t.strictSame(await sizesOf(10, 20), ['30 bytes'])
  t.strictSame(await sizesOf(10, 20, undefined), [])
})

t.test('a step that is a placeholder, and a prompt, are left out', async (t) => {
  const steps = ['none', 'We counted crabs.', 'N/A'].map(
    (text) => `<methodStep><description><para>${text}</para></description></methodStep>`,
  )
  const { record } = await read(
    `<purpose><para>REQUIRED: Say why.</para></purpose><methods>${steps.join('')}</methods>`,
  )
  t.strictSame(record.descriptions, [
    { description: 'We counted crabs.', descriptionType: 'Methods' },
  ])
})

t.test("an award's number is sent without its label", async (t) => {
  const { record } = await read(
    '<project><award><funderName>Bay Fund</funderName><awardNumber>BF Award #OC-12</awardNumber></award></project>',
  )
  t.strictSame(record.fundingReferences, [{ funderName: 'Bay Fund', awardNumber: 'OC-12' }])
})

t.test('a scheme loses its kind, and a list of taxa is split', async (t) => {
  const set = (thesaurus) =>
    `<keywordSet><keyword>mud</keyword><keywordThesaurus>${thesaurus}</keywordThesaurus></keywordSet>`
  const taxa =
    '<taxonomicClassification><taxonRankValue>Anser anser;Cygnus olor</taxonRankValue></taxonomicClassification>'
  const { record } = await read(
    `${set('CATEGORICAL:NONE')}${set('VARIABLE:GCMD')}<coverage><taxonomicCoverage>${taxa}</taxonomicCoverage></coverage>`,
  )
  t.strictSame(record.subjects, [
    { subject: 'mud' },
    { subject: 'mud', subjectScheme: 'GCMD' },
    { subject: 'Anser anser' },
    { subject: 'Cygnus olor' },
  ])
})

t.test('a number, or a note about the box, is no place', async (t) => {
  const places = ['12', 'Site information unavailable', 'Bounding box (EPSG:4326)', 'Plot 12'].map(
    (text) =>
      `<geographicCoverage><geographicDescription>${text}</geographicDescription></geographicCoverage>`,
  )
  t.strictSame((await read(`<coverage>${places.join('')}</coverage>`)).record.geoLocations, [
    { geoLocationPlace: 'Plot 12' },
  ])
})
