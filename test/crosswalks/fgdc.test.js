import t from 'tap'
import { contributorsOf, converted, datesOf, fixture, linksOf } from '../support/sources.js'
import { fgdcWith } from '../support/geo-sources.js'

t.test(
  "an FGDC record gives its own citation, and nothing of another work's or of a template",
  async (t) => {
    const { record, xml } = await converted(fixture('fgdc/full.xml'))
    t.match(record, {
      creators: [
        { name: 'Müller, Odile', nameIdentifiers: [{ nameIdentifierScheme: 'ORCID' }] },
        { name: 'Skerrow Science Center' },
      ],
      publicationYear: 1998,
      resourceType: { resourceTypeGeneral: 'Dataset', resourceType: 'tabular digital data' },
      version: '2',
      formats: ['CSV'],
      geoLocations: [
        { geoLocationBox: { southBoundLatitude: 60.25 } },
        { geoLocationPlace: 'Skerrow delta' },
      ],
    })
    t.strictSame(record.titles, [{ title: 'Goose nests of the Skerrow delta' }])
    t.strictSame(record.subjects, [
      { subject: 'nesting' },
      { subject: 'Alaska', subjectScheme: 'Gazetteer' },
      { subject: 'Branta' },
      { subject: 'Branta bernicla' },
      { subject: 'Brant' },
    ])
    t.strictSame(contributorsOf(record), ['ContactPerson Lee, Ada', 'Distributor Skerrow Survey'])
    t.strictSame(datesOf(record), ['Issued 1998-03', 'Coverage 1990-06-01/1997-06'])
    t.strictSame(record.alternateIdentifiers, [])
    t.strictSame(linksOf(record), ['IsPartOf DOI 10.5072/atlas', 'IsIdenticalTo DOI 10.5072/nests'])
    t.strictSame(
      record.rightsList.map((each) => each.rightsIdentifier),
      ['CC-BY-4.0'],
    )
    t.strictSame(
      record.descriptions.map((each) => `${each.descriptionType} ${each.description}`),
      [
        'Abstract Nests counted each June.',
        'Methods Plots were walked twice.',
        'SeriesInformation Data Series, 817',
      ],
    )
    t.notMatch(xml, /Other, Ann|REQUIRED|gis01|Quay|0199|ada@|None/)
  },
)

t.test('a publication date is read as people write it, or falls back with a warning', async (t) => {
  for (const [written, year] of Object.entries({
    'March 2009': 2009,
    '[1990]': 1990,
    '1990?': 1990,
    '1995-2001': 1995,
    '1996-Present': 1996,
    19980000: 1998,
    Unknown: 2015,
    200901106: 2015,
    'Unpublished material': 2015,
  })) {
    const { record, warnings } = await converted(
      fgdcWith(`<origin>Lab</origin><pubdate>${written}</pubdate>`),
    )
    t.strictSame([record.publicationYear, warnings.length > 0], [year, year === 2015], written)
  }
})

t.test('an origin is split only where it is a plain list of people', async (t) => {
  for (const [origin, ...people] of [
    ['Nel, E.M. and M.E. Jackson', 'Nel, E.M.', 'M.E. Jackson'],
    ['Lee, A., Kim, B., & Park, C.', 'Lee, A.', 'Kim, B.', 'Park, C.'],
    ['Ada Lee, Bo Kim, and Cy Park', 'Ada Lee', 'Bo Kim', 'Cy Park'],
    ['U.S. Fish and Wildlife Service'],
    ['U.S. Army and U.S. Geological Survey'],
    ['Parks Canada and Environment Canada'],
    ['Van Damme, Floor J.'],
    ['Harvard Map Collection, Harvard College Library'],
  ]) {
    const { creators } = (await converted(fgdcWith(`<origin><![CDATA[${origin}]]></origin>`)))
      .record
    t.strictSame(
      creators.map(({ name }) => name),
      people.length > 0 ? people : [origin],
    )
  }
})

t.test('internal paths are taken out of text, and what only looks like one stays', async (t) => {
  const abstractOf = async (text) =>
    (await converted(fgdcWith('', `<descript><abstract>${text}</abstract></descript>`))).record
      .descriptions[0].description
  for (const path of [
    'C:\\Users\\Ada Lee\\My Maps\\a b.shp',
    '\\\\nas\\d$\\x',
    'file:///srv/a.tif',
    '/home/ada/a.nc',
    'http://gis01:6080/arcgis',
    'http://192.168.1.4/a',
    'ftp://ada:secret@ftp.example.org/a',
    'Server=db; User=ada',
  ])
    t.equal(await abstractOf(`From ${path} in May`), 'From [internal path removed] in May')
  for (const text of [
    'A C:N ratio, and/or m/s',
    'See https://example.org/home/data?a=1',
    '$\\alpha \\\\ \\beta$',
  ])
    t.equal(await abstractOf(text), text)
})

t.test("ArcGIS's own description counts where idinfo is silent", async (t) => {
  const { record } = await converted(
    '<metadata xml:lang="en"><dataIdInfo><idCitation><resTitle>Wege</resTitle></idCitation><idAbs>Alle Wege.</idAbs></dataIdInfo></metadata>',
  )
  t.strictSame(
    [record.titles, record.descriptions[0].description],
    [[{ title: 'Wege' }], 'Alle Wege.'],
  )
})

t.test('a root called metadata is FGDC only with an idinfo, also in an envelope', async (t) => {
  await t.rejects(converted('<metadata><title>Tides</title></metadata>'), {
    code: 'UNKNOWN_FORMAT',
    message: /root is <metadata>/,
  })
  const { record } = await converted(
    `<record><header/><metadata>${fgdcWith('')}</metadata></record>`,
  )
  t.equal(record.titles[0].title, 'Tides')
})

t.test('a keyword has the thesaurus before it, and a current period has no end', async (t) => {
  const { record } = await converted(
    fgdcWith(
      '',
      `<keywords><theme><themekt>Parameter</themekt><themekey>Flow</themekey><themekt>Sensor</themekt><themekey>Gauge</themekey></theme></keywords>
      <timeperd><timeinfo><rngdates><begdate>20120901</begdate><enddate>current</enddate></rngdates></timeinfo></timeperd>`,
    ),
  )
  t.strictSame(record.subjects, [
    { subject: 'Flow', subjectScheme: 'Parameter' },
    { subject: 'Gauge', subjectScheme: 'Sensor' },
  ])
  t.strictSame(datesOf(record), ['Coverage 2012-09-01'])
})
