import t from 'tap'
import { loadSource } from 'fastify-doi/crosswalks'
import {
  contributorsOf,
  converted,
  datesOf,
  documentedTable,
  fixture,
  itemWith,
  linksOf,
} from '../support/sources.js'

const read = (fields, options) => converted(itemWith(fields), options)
const generalType = async (type, settings) =>
  (await read({ 'dc.type': type }, { settings })).record.resourceType.resourceTypeGeneral

const dim = (
  title,
  attributes = '',
) => `<d:dim xmlns:d="http://www.dspace.org/xmlns/dspace/dim" ${attributes}>
  <d:field mdschema="dc" element="title" lang="en">${title}</d:field>
  <d:field mdschema="dc" element="creator">Lee, Ada</d:field>
  <d:field mdschema="dc" element="date" qualifier="issued">2019</d:field></d:dim>`
const oai = (...records) =>
  `<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><ListRecords>${records.join('')}</ListRecords></OAI-PMH>`
const oaiRecord = (metadata) =>
  `<record><header><identifier>oai:1</identifier></header><metadata>${metadata}</metadata></record>`

t.test('every kind of field in a DSpace item is mapped', async (t) => {
  const { record, warnings } = await converted(fixture('dublin-core/item.dim.xml'), {
    settings: { dataManager: 'Data Desk' },
  })
  t.strictSame(warnings, [])
  t.match(record.creators, [
    {
      name: 'Müller, Odile',
      nameIdentifiers: [{ nameIdentifier: 'https://orcid.org/0000-0000-0000-0028' }],
    },
    { name: 'Brackish Bay Observatory' },
  ])
  t.strictSame(record.titles[1], { title: 'A gauge record', lang: 'en-US', titleType: 'Subtitle' })
  t.strictSame(
    [record.publisher.name, record.publicationYear, record.language, record.version],
    ['Northmere College', 2019, 'en-US', '2nd'],
  )
  t.strictSame(record.resourceType, { resourceTypeGeneral: 'Image', resourceType: 'Still Image' })
  t.strictSame(record.subjects, [{ subject: 'Tides', subjectScheme: 'lcsh' }])
  t.strictSame(contributorsOf(record), [
    'Editor Orrelle, Jun',
    'RelatedPerson Farthingay, Suvi',
    'Other Wirasmoko',
    'DataManager Data Desk',
    'HostingInstitution Example Data Repository',
  ])
  t.strictSame(datesOf(record), ['Issued 2019-03-24', 'Accepted 2020-01-15', 'Coverage 1990/1995'])
  t.strictSame(record.alternateIdentifiers.map(Object.values), [
    ['http://hdl.handle.net/20.500.99999/7', 'uri'],
  ])
  t.strictSame(linksOf(record), [
    'IsPartOf Handle 20.500.99999/1',
    'IsReferencedBy DOI 10.5072/paper',
  ])
  t.strictSame([record.sizes, record.formats], [['12 pages'], ['image/tiff']])
  t.strictSame(
    record.rightsList.map((rights) => Object.values(rights).slice(0, 3)),
    [
      [
        'Attribution-NonCommercial 4.0 International',
        'http://creativecommons.org/licenses/by-nc/4.0/',
        'CC-BY-NC-4.0',
      ],
    ],
  )
  t.strictSame(record.descriptions.map(Object.values), [
    ['Water levels, hour by hour.', 'Abstract'],
  ])
  t.strictSame(record.geoLocations, [{ geoLocationPlace: 'Étang Salé' }])
  t.strictSame(record.fundingReferences, [{ funderName: 'Example Science Fund' }])
})

t.test('every way of writing an item gives the same record', async (t) => {
  const namespaces =
    'xmlns:e="http://purl.org/dc/elements/1.1/" xmlns:q="http://purl.org/dc/terms/"'
  const elements =
    '<e:title xml:lang="en">Tides</e:title><e:creator>Lee, Ada</e:creator><q:issued>2019</q:issued>'
  const rest = {
    'dc.title': [{ value: 'Tides', language: 'en', authority: null, place: 0 }],
    'dc.creator': [{ value: 'Lee, Ada', language: null }],
    'dcterms.issued': 2019,
  }
  const wrapped = (section, block) =>
    `<${section}><mdWrap><xmlData>${block}</xmlData></mdWrap></${section}>`
  const { xml } = await converted(dim('Tides'))
  t.match(xml, '<title xml:lang="en">Tides</title>')
  for (const [form, source] of Object.entries({
    SAF: `<dublin_core><dcvalue element="title" qualifier="none" language="en">Tides</dcvalue>
      <dcvalue element="creator" qualifier="">Lee, Ada</dcvalue><dcvalue element="date" qualifier="issued">2019</dcvalue></dublin_core>`,
    oai_dc: `<o:dc xmlns:o="http://www.openarchives.org/OAI/2.0/oai_dc/" ${namespaces}>${elements}</o:dc>`,
    'a plain container': `<metadata ${namespaces}>${elements}</metadata>`,
    onedcx: `<metadata xmlns="http://ns.dataone.org/metadata/schema/onedcx/v1.0" ${namespaces}><dcTerms>${elements}</dcTerms></metadata>`,
    'OAI-PMH': oai(oaiRecord(dim('Tides'))),
    METS: `<mets>${wrapped('amdSec', dim('Technical'))}${wrapped('dmdSec', dim('A file', 'dspaceType="BITSTREAM"'))}
      ${wrapped('dmdSec', dim('Tides'))}${wrapped('dmdSec', dim('Again'))}</mets>`,
    'REST fields': rest,
    'a REST item, as JSON': JSON.stringify({ uuid: '1', metadata: rest }),
  })) {
    t.equal((await converted(source)).xml, xml, form)
  }
})

t.test('several records are refused with their count, and no record with the reason', async (t) => {
  const three = oai(...['A', 'B', 'C'].map((title) => oaiRecord(dim(title))))
  await t.rejects(converted(three), { code: 'SEVERAL_RECORDS', message: /holds 3 records/ })
  await t.rejects(converted([itemWith(), itemWith()]), {
    code: 'SEVERAL_RECORDS',
    message: /holds 2 records/,
  })
  await t.rejects(converted(oai('<record><header status="deleted"/></record>')), {
    code: 'NO_RECORD',
    message: /deleted/,
  })
  await t.rejects(converted('<OAI-PMH><error code="idDoesNotExist"/></OAI-PMH>'), {
    code: 'NO_RECORD',
    message: /idDoesNotExist/,
  })
})

t.test('every row of the type table holds, whatever its case and spaces', async (t) => {
  const rows = documentedTable('## Types', 'mappings/dublin-core.md').flatMap(([values, type]) =>
    values.split('; ').map((value) => [value, type]),
  )
  t.equal(rows.length, 32)
  for (const [value, type] of rows) {
    const { record, warnings } = await read({ 'dc.type': value })
    t.strictSame(
      [record.resourceType, warnings],
      [{ resourceTypeGeneral: type, resourceType: value }, []],
      value,
    )
    t.equal(await generalType(value.replaceAll(' ', '').toUpperCase()), type)
  }
})

t.test(
  'the first known type wins, and an unknown or missing one is a Collection with a warning',
  async (t) => {
    t.equal(await generalType(['Hologram', 'Sound', 'Text']), 'Sound')
    const unknown = await read({ 'dc.type': 'Hologram' })
    t.strictSame(unknown.record.resourceType, {
      resourceTypeGeneral: 'Collection',
      resourceType: 'Hologram',
    })
    t.match(unknown.warnings, [/"Hologram" is not in the table.*doi\.crosswalk\.type\.hologram/])
    const missing = await read({ 'dc.type': null })
    t.strictSame(missing.record.resourceType, { resourceTypeGeneral: 'Collection' })
    t.match(missing.warnings, [/no dc\.type/])
  },
)

t.test('settings change and add rows of the type table', async (t) => {
  const settings = {
    'type.Other': 'Other',
    'type.JournalArticle': 'journalarticle',
    'type.otherwise': 'Text',
  }
  t.equal(await generalType('other', settings), 'Other')
  t.equal(await generalType('Journal article', settings), 'JournalArticle')
  t.equal(await generalType('Hologram', settings), 'Text')
  t.equal(await generalType('Video', settings), 'Audiovisual')
  await t.rejects(generalType('Map', { 'type.Map': 'Chart' }), {
    code: 'BAD_OPTION',
    message: /type\.Map is "Chart": expected one of/,
  })
})

t.test(
  'authors come before creators, a copy of an author is dropped, and namesakes stay',
  async (t) => {
    const { record } = await read({
      'dc.creator': ['Lee, Ada', 'Kim, Jo'],
      'dc.contributor.author': ['Kim, Jo', 'Kim, Jo'],
    })
    t.strictSame(
      record.creators.map(({ name }) => name),
      ['Kim, Jo', 'Kim, Jo', 'Lee, Ada'],
    )
  },
)

t.test('the year is that of the first usable date: issued, available, then any', async (t) => {
  const year = async (fields) => (await read(fields)).record.publicationYear
  t.equal(
    await year({
      'dc.date.created': '2001',
      'dc.date.available': '2002',
      'dc.date.issued': ['2003', '2004'],
    }),
    2003,
  )
  t.equal(
    await year({
      'dc.date.created': '2001',
      'dc.date.available': '2002',
      'dc.date.issued': 'n.d.',
    }),
    2002,
  )
  t.equal(await year({ 'dc.date.created': '2001' }), 2001)
})

t.test('writing the DOI back into the item changes nothing', async (t) => {
  const { xml } = await read({})
  for (const field of ['dc.identifier', 'dc.identifier.doi', 'dc.identifier.uri']) {
    for (const value of ['doi:10.5072/TEST', 'DOI: 10.5072/test', 'https://doi.org/10.5072/test']) {
      t.equal((await read({ [field]: value })).xml, xml, `${field} ${value}`)
    }
  }
})

t.test('a loaded item tells the identifiers that it holds', async (t) => {
  const fields = {
    'dc.identifier.uri': 'hdl:1/2',
    'dc.identifier.isbn': '3',
    'dc.identifier': [' doi:10.5072/A '],
  }
  t.strictSame((await loadSource(itemWith(fields))).identifiers, ['doi:10.5072/A', 'hdl:1/2'])
  t.strictSame((await loadSource(fixture('eml/full.xml'))).identifiers, [])
})

t.test('relations, coverage and sponsors are mapped by what they hold', async (t) => {
  const { record, warnings } = await read({
    'dcterms.replaces': 'doi:10.5072/old',
    'dc.relation.uri': 'https://example.org/site',
    'dc.source': ['urn:nbn:de:1', 'A notebook'],
    'dc.coverage.temporal': ['Holocene', 'start=1990; end=1995-06'],
    'dc.coverage': [
      '2001',
      'name=Bay; east=55.25; north=-21.25',
      'east=147175; north=432975; units=m',
    ],
    'dc.description.sponsorship': 'This work was funded by friends.',
    'dcterms.provenance': 'Found in an attic',
  })
  t.strictSame(linksOf(record), [
    'Obsoletes DOI 10.5072/old',
    'References URL https://example.org/site',
    'IsDerivedFrom URN urn:nbn:de:1',
  ])
  t.strictSame(record.subjects, [{ subject: 'Holocene' }])
  t.strictSame(datesOf(record), ['Coverage 1990/1995-06', 'Coverage 2001'])
  t.strictSame(record.geoLocations, [
    { geoLocationPlace: 'Bay', geoLocationPoint: { pointLongitude: 55.25, pointLatitude: -21.25 } },
    { geoLocationPlace: 'east=147175; north=432975; units=m' },
  ])
  t.strictSame(record.descriptions.map(Object.values), [
    ['This work was funded by friends.', 'Other'],
  ])
  t.strictSame([record.fundingReferences, warnings], [[], []])
})

t.test('lists with semicolons are taken apart, and what only looks like one is not', async (t) => {
  const { record } = await converted(
    itemWith({
      'dc.subject': ['Tides; Salt marshes;', 'Caf&eacute;', 'Bay (Md.; Va.)'],
      'dc.publisher': 'Bay Press;',
      'dc.language': 'English; Czech',
      'dc.coverage': ['ark:/99999/fk4', '1950s'],
      'dc.date': ['1969, April 25', '1969-04-25'],
    }),
  )
  t.strictSame(
    record.subjects.map(({ subject }) => subject),
    ['Tides', 'Salt marshes', 'Café', 'Bay (Md.; Va.)'],
  )
  t.strictSame(
    [record.publisher.name, record.language, record.geoLocations],
    ['Bay Press', 'en', []],
  )
  t.strictSame(record.dates, [{ date: '1969-04-25', dateType: 'Issued' }])
})

t.test(
  'the labels and fillers that repository software writes are no part of a value',
  async (t) => {
    const abstract = 'Tides rise and fall. '.repeat(20).trim()
    const { record } = await converted(
      itemWith({
        'dc.description': [
          `abstract: ${abstract}`,
          `Comment: ${abstract}`,
          'https://example.org/5/thumbnail.jpg',
        ],
        'dc.coverage': ['Time Period Covered: 1851 - 1951', 'Country/Nation: Canada'],
        'dc.date': '(1870-1871)',
        'dc.rights': 'default',
        'dc.type': 'Yüksek lisans',
      }),
    )
    t.strictSame(record.descriptions, [
      { description: abstract, descriptionType: 'Abstract' },
      { description: `Comment: ${abstract}`, descriptionType: 'Other' },
    ])
    t.strictSame(
      record.dates.map(({ date }) => date),
      ['1870/1871', '1851/1951'],
    )
    t.strictSame(
      [record.geoLocations, record.rightsList, record.resourceType.resourceTypeGeneral],
      [[{ geoLocationPlace: 'Canada' }], [], 'Dissertation'],
    )
  },
)

t.test(
  'a contributor who is called the author is the creator of an item without one',
  async (t) => {
    const { record } = await converted({
      'dc.title': 'Tides',
      'dc.contributor': ['Lee, Ada (Author)', 'Kim, Bo (Recipient)'],
      'dc.description': `Tese de mestrado. ${'Faculdade de Engenharia. '.repeat(5)}`,
    })
    t.strictSame(record.creators, [
      { name: 'Lee, Ada', nameType: 'Personal', givenName: 'Ada', familyName: 'Lee' },
    ])
    t.equal(record.descriptions[0].descriptionType, 'Other')
  },
)

t.test(
  'subjects with bars between them are taken apart, and a labelled box is a box',
  async (t) => {
    const { record } = await converted(
      itemWith({
        'dc.subject': ['Engineering, Industrial|Engineering, Mechanical', 'P(A|B)'],
        'dc.coverage': 'MaxY: 33.5, MinY: 32.5, MaxX: -112, MinX: -113',
      }),
    )
    t.strictSame(
      record.subjects.map(({ subject }) => subject),
      ['Engineering, Industrial', 'Engineering, Mechanical', 'P(A|B)'],
    )
    t.strictSame(record.geoLocations, [
      {
        geoLocationBox: {
          westBoundLongitude: -113,
          eastBoundLongitude: -112,
          southBoundLatitude: 32.5,
          northBoundLatitude: 33.5,
        },
      },
    ])
  },
)

t.test(
  'xoai is read without its level for the language, and keeps local fields back',
  async (t) => {
    const nested = (path, value) =>
      path
        .split('.')
        .reduceRight(
          (inner, name) => `<element name="${name}">${inner}</element>`,
          `<field name="value">${value}</field>`,
        )
    const fields = Object.entries({
      'dc.title': 'Tides',
      'dc.contributor.author': 'Lee, Ada',
      'dc.date.issued': '1995',
      'dc.identifier.uri': 'https://repo.example.org/1',
      'dc.subject.pt_BR': 'marés',
      'dc.description.provenance': 'Checked by Fernwick',
      'dc.rights.contact': 'Fernwick',
    })
    const { record, xml } = await converted(
      `<metadata xmlns="http://www.lyncode.com/xoai">${fields.map((field) => nested(...field)).join('')}</metadata>`,
    )
    t.match(record, {
      titles: [{ title: 'Tides' }],
      creators: [{ name: 'Lee, Ada' }],
      publicationYear: 1995,
      subjects: [{ subject: 'marés', lang: 'pt-BR' }],
      alternateIdentifiers: [{ alternateIdentifierType: 'uri' }],
    })
    t.notMatch(xml, /Fernwick/)
  },
)

t.test("a digital library's types, classes, years and languages", async (t) => {
  const { record } = await converted(
    itemWith({
      'dc.type': 'model:monograph',
      'dc.subject': 'udc:551.46',
      'dc.date.created': '1881; 1882',
      'dc.language': 'Spanish, Castilian',
      'dc.description': [
        'Enviado por Ada Lee on 2020-01-01T10:00:00Z',
        'a.pdf: 12 bytes, checksum: 0f (MD5)',
      ],
    }),
  )
  t.match(record, {
    resourceType: { resourceTypeGeneral: 'Book' },
    subjects: [{ subject: /^551\.46$/, subjectScheme: 'udc' }],
    publicationYear: 1881,
    language: 'es',
  })
  t.strictSame(record.descriptions, [])
})

t.test("an embargo's end does not give the year", async (t) => {
  const yearOf = async (fields) => (await converted(itemWith(fields))).record.publicationYear
  const deposit = '2019-03-04T10:11:12Z'
  const embargoed = 'info:eu-repo/semantics/embargoedAccess'
  t.equal(await yearOf({ 'dc.date': [deposit, '2024-01-01'], 'dc.rights': embargoed }), 2019)
  t.equal(await yearOf({ 'dc.date': [deposit, 'Embargo until 2024'] }), 2019)
  t.equal(await yearOf({ 'dc.date.accessioned': deposit, 'dc.date.available': '2024-01-01' }), 2019)
  t.equal(await yearOf({ 'dc.date': [deposit, '2024'] }), 2024)
})

t.test('contributors who are called editors stand in for missing authors', async (t) => {
  const { record } = await converted({
    'dc.title': 'Tides',
    'dc.contributor': ['Kim, Bo (Hrsg.)', 'Roe, Al (Translator)'],
  })
  t.strictSame(
    record.creators.map(({ name }) => name),
    ['Kim, Bo'],
  )
})

t.test('a DOI and an ISBN are read without what a cataloguer adds', async (t) => {
  const { record } = await converted(
    itemWith({
      'dc.type': 'Book chapter',
      'dc.identifier.doi': 'https://doi.org/https://doi.org/10.99999/a.17',
      'dc.identifier.isbn': '978-0-00-000000-2 (hbk.)',
      'dc.relation.journal': 'n/a',
    }),
  )
  t.strictSame(
    record.relatedIdentifiers.map(({ relatedIdentifier }) => relatedIdentifier),
    ['10.99999/a.17', '978-0-00-000000-2'],
  )
  t.strictSame(record.relatedItems, [])
})

t.test('a work in three or more languages has no main one', async (t) => {
  for (const [languages, main] of [
    ['English; Czech; Polish'],
    [['en', 'cs', 'pl']],
    [['en', 'cs'], 'en'],
    [['en', 'eng', 'en_US', 'cs', 'other'], 'en'],
  ])
    t.equal((await read({ 'dc.language': languages })).record.language, main, String(languages))
})

t.test('a link into a private network is left out', async (t) => {
  const fields = ['identifier.uri', 'relation', 'source', 'rights.uri', 'description']
  const withLink = (link) =>
    read({
      ...Object.fromEntries(fields.map((name) => [`dc.${name}`, link])),
      'dc.description.abstract': `See ${link}.`,
    })
  for (const host of ['localhost:8080', '10.1.2.3', '192.168.0.7', '172.20.0.1', 'files.local']) {
    const { xml, record, warnings } = await withLink(`http://${host}/handle/1/2`)
    t.notOk(xml.includes(host), host)
    t.equal(record.descriptions[0].description, 'See [internal path removed].')
    t.match(warnings[0], /internal path or address/)
  }
  for (const host of ['localhost.example.org', '172.32.0.1', '10.example.org']) {
    const link = `http://${host}/handle/1/2`
    const { record } = await withLink(link)
    t.equal(record.alternateIdentifiers[0].alternateIdentifier, link)
    t.equal(record.descriptions[0].description, `See ${link}.`)
  }
})

t.test(
  "of dates in several years, the one in the item's own citation gives the year",
  async (t) => {
    for (const [citation, year] of [
      ['Lee, Ada. “Tides of the Bay.” Shore Notes 9 (May 6, 2014): 12.', '2014'],
      ['Kim, Bo. “Another Work.” Shore Notes 9 (2014): 12.', '2013'],
      ['Lee, Ada. “Tides of the Bay.” Shore Notes 9 (2016): 12.', '2013'],
    ]) {
      const { record } = await read({
        'dc.title': 'Tides of the bay',
        'dc.date.issued': [],
        'dc.date': ['2014-05', '2013-07'],
        'dc.identifier': citation,
      })
      t.equal(String(record.publicationYear), year, citation)
    }
  },
)

t.test("a publisher's street is no part of its name", async (t) => {
  for (const [written, name] of [
    ['Shore Society, 12 Harbour Street, Salem, OR 97301', 'Shore Society'],
    ['Studio 54 Press', 'Studio 54 Press'],
  ])
    t.equal((await read({ 'dc.publisher': written })).record.publisher.name, name)
})

t.test("a Handle with DSpace's default prefix is no identifier and no link", async (t) => {
  const page = 'https://archive.example.org/handle/123456789/7'
  const { record } = await read({
    'dc.identifier': ['hdl:123456789/7', page],
    'dc.identifier.uri': [
      'http://hdl.handle.net/123456789/7',
      'http://hdl.handle.net/1234567890/7',
    ],
    'dc.relation.ispartof': 'https://hdl.handle.net/123456789/1',
    'dc.source': 'hdl:123456789/2',
  })
  t.strictSame(record.alternateIdentifiers.map((each) => each.alternateIdentifier).sort(), [
    'http://hdl.handle.net/1234567890/7',
    page,
  ])
  t.strictSame(linksOf(record), [])
})

t.test('an item does not derive from its own file, nor cite its page or its portal', async (t) => {
  const site = 'https://papers.example.org'
  for (const [fields, links] of [
    [{ 'dc.source': [`${site}/tides.pdf`, `${site}/tides.ps.gz`, `${site}/get?f=a.PDF`] }, []],
    [{ 'dc.source': `${site}/tides.csv` }, [`IsDerivedFrom URL ${site}/tides.csv`]],
    [{ 'dc.relation.isbasedon': `${site}/a.pdf` }, [`IsDerivedFrom URL ${site}/a.pdf`]],
    [{ 'dc.relation': [site, `${site}/`] }, []],
    [{ 'dc.relation.ispartof': `${site}/` }, [`IsPartOf URL ${site}/`]],
    [{ 'dc.relation': `${site}/12/`, 'dc.type': ['Article', 'PeerReviewed'] }, []],
    [{ 'dc.relation': `${site}/12/`, 'dc.type': 'Article' }, [`References URL ${site}/12/`]],
  ])
    t.strictSame(linksOf((await read(fields)).record), links, JSON.stringify(fields))
})

t.test('the day of the deposit gives way to a date of acceptance', async (t) => {
  for (const [accepted, date] of [
    ['2012-06-04', '2012-06-04'],
    ['pending', '2020-01-15'],
  ]) {
    const { record } = await read({
      'dc.date.accessioned': '2020-01-15T10:11:12Z',
      'dc.date.accepted': accepted,
    })
    t.strictSame(
      datesOf(record).filter((each) => each.startsWith('Accepted')),
      [`Accepted ${date}`],
    )
  }
})

t.test('a description that says there is none is left out', async (t) => {
  t.strictSame((await read({ 'dc.description': 'absent' })).record.descriptions, [])
})

t.test('a text does not cite a copy of itself, but a dataset may cite an article', async (t) => {
  const [library, page] = [
    'https://www.ncbi.nlm.nih.gov/pmc/articles/PMC1/',
    'https://press.example.org/doi/10.5072/tides/abstract',
  ]
  for (const [type, link, cited, links] of [
    ['Article', library, 'other', []],
    ['Text', 'https://archive.org/details/tides', 'other', []],
    ['Dataset', library, 'other', [`References URL ${library}`]],
    ['Text', page, 'tides', []],
    ['Text', page, 'other', [`References URL ${page}`]],
  ]) {
    const { record } = await read({
      'dc.type': type,
      'dc.relation': link,
      'dc.description': `Citation: Lee, A. Tides. doi: 10.5072/${cited}`,
    })
    t.strictSame(linksOf(record), links, `${type} ${link}`)
  }
})

t.test("a site's home page identifies no item", async (t) => {
  const { record } = await read({ 'dc.identifier': 'https://theses.example.org/' })
  t.strictSame(record.alternateIdentifiers, [])
})

t.test('a citation among the rights is kept only where it speaks of rights', async (t) => {
  const [bare, full] = ['Citation: Shore Notes 4:12.', 'Citation: Shore Notes 4:12. © Ada Lee']
  const { record } = await read({ 'dc.rights': [bare, full] })
  t.strictSame(
    record.rightsList.map(({ rights }) => rights),
    [full],
  )
})

t.test('the colon of a lost label is no part of a description', async (t) => {
  const { record } = await read({ 'dc.description': ': Tides rise.' })
  t.equal(record.descriptions[0].description, 'Tides rise.')
})

t.test("a text's only link to a file or a publisher's page is no reference", async (t) => {
  const [file, page] = ['https://example.org/w1.pdf', 'https://example.org/doi/abs/10.5072/a']
  for (const [type, links, count] of [
    ['Technical Report', [file], 0],
    ['Article', [page], 0],
    ['Article', [file, page], 2],
    ['Dataset', [file], 1],
  ]) {
    const { record } = await read({ 'dc.type': type, 'dc.relation': links })
    t.equal(linksOf(record).length, count, `${type} ${links}`)
  }
})

t.test('a version of a file is part of its package', async (t) => {
  const { record } = await read({
    'dc.identifier': 'doi:10.5072/tides.1/2.1',
    'dc.relation': 'doi:10.5072/tides.1',
  })
  t.equal(linksOf(record)[1], 'IsPartOf DOI 10.5072/tides.1')
})

t.test('a physical description is a size, and no format', async (t) => {
  const sizes = ['IX, 80, [2 maps] f., 28 cm', '20 x 30 cm. (8 x 12 in.)']
  const { record } = await read({ 'dc.format': [...sizes, 'image/jp2'] })
  t.strictSame([record.sizes, record.formats], [sizes, ['image/jp2']])
})

t.test('an order to search engines is no statement of rights', async (t) => {
  t.strictSame((await read({ 'dc.rights': 'IndexNoFollow' })).record.rightsList, [])
})

t.test('a year that is an estimate has a warning', async (t) => {
  for (const [date, isEstimate] of [
    ['ca. 1880-1890', true],
    ['1880?', true],
    ['1880', false],
  ]) {
    const { record, warnings } = await read({ 'dc.date.issued': [], 'dc.date': date })
    t.equal(record.publicationYear, 1880)
    t.equal(
      warnings.some((each) => each.includes('an estimate')),
      isEstimate,
      date,
    )
  }
})

t.test('a statement that there was no sponsor is no contributor', async (t) => {
  const { record } = await read({
    'dc.contributor': ['No funding was received.', 'Não houve apoio.', 'No, Hana', 'Sin, Bo'],
  })
  t.strictSame(
    contributorsOf(record).filter((each) => each.startsWith('Other')),
    ['Other No, Hana', 'Other Sin, Bo'],
  )
})

t.test(
  'a quotation from a page, or a note of a meeting, a grant or a journal, is no abstract',
  async (t) => {
    for (const note of [
      `"${'Drafted for the council and revised. '.repeat(10)}"--Page 2.`,
      'Tidal research at Valdim is supported by Northern Shore Research Council grant SR-1234, which is part of a larger programme.',
      'This article has been accepted for publication in Shore Notes, which is published by the Shore Society of Valdim.',
      'Poster presented at the twelfth yearly meeting of the Shore Society and its friends, in Valdim, May 2014.',
    ]) {
      const { record } = await read({ 'dc.description': note })
      t.equal(record.descriptions[0].descriptionType, 'Other')
    }
  },
)

t.test("the name of one of Dewey's classes stays whole, and a URN has one label", async (t) => {
  const { record } = await read({
    'dc.subject': ['570 Life sciences; biology', '550 Geology; 910 Travel'],
    'dc.identifier': 'urn:urn:nbn:de:0000-1',
  })
  t.strictSame(
    record.subjects.map(({ subject }) => subject),
    ['570 Life sciences; biology', '550 Geology', '910 Travel'],
  )
  t.equal(record.alternateIdentifiers[0].alternateIdentifier, 'urn:nbn:de:0000-1')
})
