import t from 'tap'
import { crosswalk, each, iso, text, title } from 'fastify-doi/crosswalks'
import { contributorsOf, converted, datesOf, fixture, linksOf } from '../support/sources.js'
import { isoParty as party, isoWith } from '../support/geo-sources.js'

const names = ({ creators }) => creators.map(({ name }) => name)
const cited = (...parties) =>
  parties.map((each) => `<citedResponsibleParty>${each}</citedResponsibleParty>`).join('')
const contact = (each) => `<pointOfContact>${each}</pointOfContact>`

t.test(
  'an ISO 19139 record gives every property that it has, and no contact details',
  async (t) => {
    const { record, xml, warnings } = await converted(fixture('iso/19139.xml'))
    t.match(record.creators, [
      {
        name: 'Müller, Odile',
        nameType: 'Personal',
        nameIdentifiers: [{ nameIdentifier: 'https://orcid.org/0000-0002-1825-0097' }],
        affiliation: [{ name: 'Skerrow Marine Station' }],
      },
      { name: 'Reef Survey Group', nameType: 'Organizational' },
    ])
    t.strictSame(record.titles, [
      { title: 'Reef temperatures off Taveuni', lang: 'en' },
      { title: 'Températures du récif de Taveuni', lang: 'fr', titleType: 'TranslatedTitle' },
      { title: 'REEFTEMP', titleType: 'AlternativeTitle' },
    ])
    t.match(record, { publicationYear: 2019, language: 'en', version: '2.1', formats: ['netCDF'] })
    t.strictSame(record.subjects, [
      {
        subject: 'Coral reefs',
        subjectScheme: 'Sea terms',
        valueUri: 'https://terms.example.org/12',
      },
      { subject: 'oceans', subjectScheme: 'ISO 19115 Topic Category' },
    ])
    t.strictSame(contributorsOf(record), [
      'ContactPerson Skerrow Data Centre',
      'DataCurator Skerrow Data Centre',
    ])
    t.strictSame(datesOf(record), [
      'Issued 2019-03-24',
      'Created 2018-05-02',
      'Coverage 2016-01-01/2017-12-31',
    ])
    t.strictSame(
      record.alternateIdentifiers.map((each) => each.alternateIdentifierType),
      ['UUID'],
    )
    t.strictSame(linksOf(record), [
      'IsPartOf DOI 10.5072/pacific',
      'IsIdenticalTo DOI 10.5072/reef',
    ])
    t.strictSame(
      record.rightsList.map((each) => each.rightsIdentifier),
      ['CC-BY-4.0'],
    )
    t.strictSame(record.descriptions, [
      { description: 'Hourly temperatures at six reefs.', descriptionType: 'Abstract' },
      {
        description: 'Loggers were read into [internal path removed] each year.',
        descriptionType: 'Methods',
      },
    ])
    t.strictSame(record.geoLocations, [
      {
        geoLocationBox: {
          westBoundLongitude: 178.5,
          eastBoundLongitude: -179.25,
          southBoundLatitude: -17.5,
          northBoundLatitude: -16,
        },
      },
      { geoLocationPlace: 'Taveuni' },
    ])
    t.strictSame(record.fundingReferences, [{ funderName: 'Ocean Fund' }])
    t.notMatch(xml, /odile@|0199|Quay|nas01/)
    t.match(warnings, [/only links to "https:\/\/parties.example.org\/7"/, /internal path/])
  },
)

t.test('an ISO 19115-3 record names the people of an organisation', async (t) => {
  const { record } = await converted(fixture('iso/19115-3.xml'), { publisher: undefined })
  t.match(record, {
    creators: [
      {
        name: 'Lee, Ada',
        nameIdentifiers: [{ nameIdentifierScheme: 'ORCID' }],
        affiliation: [{ name: 'Amt für Wasser' }],
      },
      { name: 'Kim, Bo', nameIdentifiers: undefined },
    ],
    publisher: { name: 'Landesarchiv' },
    resourceType: { resourceTypeGeneral: 'Collection' },
    language: 'de',
    rightsList: [{ rightsIdentifier: 'CC0-1.0' }],
  })
  t.strictSame(datesOf(record), ['Issued 2021-06-01', 'Updated 2022-02-03'])
})

t.test('creators come from the first kind of party that names someone', async (t) => {
  const last = `<contact>${party('Desk', 'custodian')}</contact>`
  for (const [citation, resource, expected, warning] of [
    [
      cited(party('A', 'author'), party('B', 'owner'), party('A', 'originator')),
      contact(party('C', 'author')),
      ['A'],
    ],
    [
      cited(party('', 'author'), party('B', 'owner')),
      contact(party('C', 'principalInvestigator')),
      ['C'],
    ],
    [cited(party('A', 'custodian')), contact(party('B', 'owner')), ['B'], /the owner/],
    [cited(party('A', 'publisher'), party('B', 'custodian')), '', ['B'], /a cited party/],
    [cited(party('A', 'funder')), contact(party('B', 'user')), ['B'], /point of contact/],
    ['', '', ['Desk'], /record's contact/],
  ]) {
    const { record, warnings } = await converted(isoWith({ citation, resource, record: last }))
    t.strictSame(names(record), expected)
    t.match(warnings.filter((each) => /creator/.test(each)).join(), warning ?? /^$/)
  }
})

t.test("the year is the work's, and a guess is a warning", async (t) => {
  const dated = (day, type) =>
    `<date><CI_Date><date><Date>${day}</Date></date><dateType><C codeListValue="${type}"/></dateType></CI_Date></date>`
  const guessed = await converted(
    isoWith({ citation: dated('2030', 'expiry') + dated('20111214Z', 'revision') }),
  )
  t.equal(guessed.record.publicationYear, 2011)
  t.match(guessed.warnings.join(), /no publication date/)
  const stamped = await converted(isoWith({ record: '<dateStamp><Date>2001</Date></dateStamp>' }))
  t.ok(stamped.fallbacks.includes('publicationYear'))
})

t.test(
  'a box is a point, is turned from 0-360, or is left out where it cannot be true',
  async (t) => {
    const placed = async (...sides) => {
      const bounds = [
        'westBoundLongitude',
        'eastBoundLongitude',
        'southBoundLatitude',
        'northBoundLatitude',
      ].map((name, n) => `<${name}>${sides[n]}</${name}>`)
      const resource = `<extent><E><geographicElement><B>${bounds.join('')}</B></geographicElement></E></extent>`
      const { geoLocations } = (await converted(isoWith({ resource }))).record
      return geoLocations.flatMap(Object.values).flatMap(Object.values)
    }
    t.strictSame(await placed(5, '5.0', 6, 6), [5, 6])
    t.strictSame(await placed(0, 360, -90, 90), [-180, 180, -90, 90])
    t.strictSame(await placed(170, 200.1, 1, 2), [170, -159.9, 1, 2])
    t.strictSame(await placed(-33, -32, 115, 116), [])
    t.strictSame(await placed(0, 0, 0, 0), [])
  },
)

t.test('a record is taken out of its envelope, unless there are several or none', async (t) => {
  const one = isoWith({})
  for (const source of [
    `<csw:GetRecordByIdResponse>${one}</csw:GetRecordByIdResponse>`,
    `<GetRecordsResponse><SearchStatus/><SearchResults>${one}</SearchResults></GetRecordsResponse>`,
    `<OAI-PMH><GetRecord><record><header/><metadata>${one}</metadata></record></GetRecord></OAI-PMH>`,
    `<DS_Series><composedOf>${one}</composedOf><seriesMetadata>${one}</seriesMetadata></DS_Series>`,
    one.replaceAll('MD_Metadata', 'che:CHE_MD_Metadata'),
  ])
    t.equal((await converted(source)).record.titles[0].title, 'Tides')
  await t.rejects(converted(`<GetRecordsResponse>${one}${one}</GetRecordsResponse>`), {
    code: 'SEVERAL_RECORDS',
  })
  await t.rejects(converted('<GetRecordByIdResponse/>'), { code: 'NO_RECORD' })
  await t.rejects(converted('<MD_Metadata/>'), { code: 'NO_RECORD' })
})

t.test("a maintainer's crosswalk wins, and the built-in one can be extended", async (t) => {
  const ours = crosswalk(
    'ours',
    { xml: 'MD_Metadata' },
    { titles: each('fileIdentifier', title()) },
  )
  const extended = iso.extend({
    sizes: each(['/dateStamp', "citation/*/date/*[dateType='creation']/date"], text),
  })
  const by = async (one) =>
    (await converted(fixture('iso/19139.xml'), { crosswalks: [one] })).record
  t.match((await by(ours)).titles, [{ title: /^3f0c/ }])
  t.strictSame((await by(extended)).sizes, ['2024-01-01', '2018-05-02'])
})

t.test('a link in the place of constraints is sent if it is a standard licence', async (t) => {
  const linked = (url) =>
    converted(isoWith({ resource: `<resourceConstraints xlink:href="${url}"/>` }))
  const { record, warnings } = await linked('https://creativecommons.org/licenses/by/4.0/')
  t.match(record.rightsList, [{ rightsIdentifier: 'CC-BY-4.0' }])
  t.notMatch(warnings.join(), /only links/)
  t.strictSame((await linked('https://example.org/components/7')).record.rightsList, [])
})

t.test("a linked party is a creator only if the link's title says so", async (t) => {
  const citation = ['originator - Bay Survey', 'distributor - Reef Survey', 'Tide Survey block']
    .map(
      (label) =>
        `<citedResponsibleParty xlink:href="https://example.org/7" xlink:title="${label}"/>`,
    )
    .join('')
  const { record, warnings } = await converted(isoWith({ citation }))
  t.strictSame(names(record), ['Bay Survey'])
  t.match(warnings.join(), /only links/)
})

t.test("an extent's description is the place, unless it may be about a time", async (t) => {
  const places = async (text, more = '') => {
    const resource = `<extent><EX_Extent><description>${text}</description>${more}</EX_Extent></extent>`
    return (await converted(isoWith({ resource }))).record.geoLocations
  }
  t.strictSame(await places('Skerrow Sound'), [{ geoLocationPlace: 'Skerrow Sound' }])
  t.strictSame(await places('Summer 2019'), [])
  t.strictSame(await places('ground condition', '<temporalElement/>'), [])
})

t.test('a list of people in one name is split, and an organisation is not', async (t) => {
  const of = async (name) => {
    const each = `<CI_ResponsibleParty><individualName>${name}</individualName><role>author</role></CI_ResponsibleParty>`
    return names((await converted(isoWith({ citation: cited(each) }))).record)
  }
  t.strictSame(await of('Ada Lee and Bo Kim'), ['Ada Lee', 'Bo Kim'])
  t.strictSame(await of('Lee A.B., and Kim, C.'), ['Lee A.B.', 'Kim, C.'])
  t.strictSame(await of('Bay Survey and Data Office'), ['Bay Survey and Data Office'])
})

t.test('a name is sent without the address that follows it', async (t) => {
  for (const written of [
    'Bay Lab, Skerrow, New Hampshire, 03999 USA',
    'Bay Lab, Skerrow, ME 04999 FAX: +1(207)555-0100',
    'Bay Lab http://bay.example.org',
    'Bay Lab,',
  ]) {
    const { record } = await converted(isoWith({ citation: cited(party(written, 'author')) }))
    t.strictSame(names(record), ['Bay Lab'], written)
  }
})

t.test(
  "catalogues' own habits give the right type, date, format, subjects and rights",
  async (t) => {
    const { record } = await converted(
      isoWith({
        record:
          '<hierarchyLevel><MD_ScopeCode codeListValue="https://codes.example.org/lists/">series</MD_ScopeCode></hierarchyLevel>',
        citation:
          '<date><CI_Date><date><Date>2016-12-15T</Date></date><dateType>modified</dateType></CI_Date></date>',
        resource: `<resourceFormat><MD_Format><name>CSV</name></MD_Format></resourceFormat>
        <descriptiveKeywords><MD_Keywords><keyword>OTHER</keyword></MD_Keywords></descriptiveKeywords>
        <resourceConstraints><MD_LegalConstraints><otherConstraints>Use Constraints : none</otherConstraints>
        <otherConstraints>Restriction Flag:</otherConstraints><otherConstraints>Use Constraints: Cite us.</otherConstraints></MD_LegalConstraints></resourceConstraints>`,
      }),
    )
    t.strictSame(record.resourceType, { resourceTypeGeneral: 'Collection', resourceType: 'series' })
    t.strictSame(datesOf(record), ['Updated 2016-12-15'])
    t.strictSame([record.formats, record.subjects], [['CSV'], []])
    t.strictSame(record.rightsList, [{ rights: 'Use Constraints: Cite us.' }])
  },
)
