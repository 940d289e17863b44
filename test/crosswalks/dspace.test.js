import t from 'tap'
import { loadSource } from 'fastify-doi/crosswalks'
import { contributorsOf, converted, datesOf, itemWith, linksOf } from '../support/sources.js'

const read = (fields, options) => converted(itemWith(fields), options)
const ORCID = '0009-0009-9999-0019'
const DEPOSIT = '2019-03-04T10:11:12Z'

t.test("the year is the work's, and a guess is a warning", async (t) => {
  for (const [fields, year, isGuess] of [
    [{ 'dc.date': ['1987-05', DEPOSIT, DEPOSIT] }, 1987],
    [{ 'dc.date': ['2019-03-04', '2019-03-04', '1987'] }, 1987],
    [{ 'dc.date': [DEPOSIT, '3. März 1987'] }, 1987],
    [{ 'dc.date': ['Updated: 2019-01-01', 'Issued: 1987-01-31'] }, 1987],
    [{ 'dc.date': '1987-05-01T07:00:00Z' }, 1987],
    [{ 'dc.date.issued': '12 de mayo de 1987', 'dc.date.available': DEPOSIT }, 1987],
    [{ 'dc.date.issued': 'Wintersemester 1987', 'dc.date.available': DEPOSIT }, 1987],
    [{ 'dc.date': [DEPOSIT, '2031-01-01', '1987'] }, 1987, true],
    [{ 'dc.date.available': DEPOSIT, 'dc.date.created': '1987' }, 1987, true],
    [{ 'dc.date': ['2019-03-04T10:00:00Z', '1987'] }, 1987],
    [{ 'dc.date.issued': '1987 (reprinted 2001)', 'dc.date.available': DEPOSIT }, 1987, true],
    [{ 'dc.date': [DEPOSIT, DEPOSIT] }, 2019, true],
    [{ 'dc.date.issued': 'before 1987', 'dc.date.accessioned': DEPOSIT }, 2019, true],
  ]) {
    const { record, notices } = await read(fields)
    t.strictSame(
      [record.publicationYear, notices.some(({ citation }) => citation)],
      [year, !!isGuess],
      JSON.stringify(fields),
    )
  }
})

t.test('standard vocabularies and usual words give the general type', async (t) => {
  for (const [type, values] of Object.entries({
    Dissertation: [
      'info:eu-repo/semantics/masterThesis',
      'http://purl.org/coar/resource_type/c_db06',
      "Master's thesis",
      'Thesis or Dissertation',
      'Thesis (Ph.D.)',
      'Masterarbeit',
      'Thèse de doctorat',
      'Tesis doctoral',
      'Dissertação',
      'Tesi di laurea',
      'Proefschrift',
      ['Text', 'doc-type:doctoralThesis'],
    ],
    JournalArticle: [
      'Article, refereed',
      'text::journal::journal article',
      'Artículo',
      'Artigo de periódico',
      'Zeitschriftenartikel',
    ],
    Report: [
      'Research report',
      'Forschungsbericht',
      'Rapport de recherche',
      'Informe técnico',
      'Relatório',
    ],
    ConferencePaper: [
      'ConferencePaper',
      'info:eu-repo/semantics/conferenceObject',
      ['Article', 'http://purl.org/eprint/type/ConferencePaper'],
    ],
    BookChapter: ['info:eu-repo/semantics/bookPart', 'Capítulo de libro'],
    Text: ['Book review', 'Newspaper article', 'info:eu-repo/semantics/workingPaper'],
    Collection: ['Photosynthesis', 'Peer reviewed', 'Other'],
  })) {
    for (const value of values)
      t.equal(
        (await read({ 'dc.type': value })).record.resourceType.resourceTypeGeneral,
        type,
        String(value),
      )
  }
})

t.test('a local field is sent only where a setting names it', async (t) => {
  const local = [
    'title',
    'subject',
    'identifier',
    'rights',
    'format',
    'relation',
    'contributor',
    'type',
  ]
  const fields = Object.fromEntries(
    local.map((name) => [`dc.${name}.internal`, 'https://example.org/secret']),
  )
  const source = await loadSource(
    itemWith({
      ...fields,
      'dc.identifier.shelf': 'B-17',
      'local.funder': 'Tidewater Fund',
      'dc.subject': 'kelp',
    }),
  )
  const settings = {
    'field.dc.identifier.shelf': 'dc.identifier',
    'field.local.funder': 'dc.description.sponsorship',
    'field.dc.subject': 'ignore',
  }
  const { record, xml } = await converted(source, { settings })
  t.strictSame(record.alternateIdentifiers, [
    { alternateIdentifier: 'B-17', alternateIdentifierType: 'shelf' },
  ])
  t.strictSame(
    [record.fundingReferences, record.subjects],
    [[{ funderName: 'Tidewater Fund' }], []],
  )
  t.notMatch(xml, /secret/)
  t.notMatch((await converted(source)).xml, /secret|B-17|Tidewater/)
  await t.rejects(read({}, { settings: { 'field.local.a': 'dc.subjects' } }), {
    code: 'BAD_OPTION',
    message: /a field that is read/,
  })
})

t.test('a long description is the abstract, and a note or a provenance is not', async (t) => {
  const long = 'The tides of the bay were measured hour by hour for a decade. '.repeat(2).trim()
  const note = `Thesis (M.S.)--Northmere College, ${'Department of Shores, '.repeat(6)}1987.`
  const provenance = `Submitted by Ada Lee on 2019-03-04 ${'No. of bitstreams: 1 '.repeat(9)}`
  const descriptionsOf = async (fields) =>
    (await read(fields)).record.descriptions.map(Object.values)
  t.strictSame(await descriptionsOf({ 'dc.description': [note, provenance, long] }), [
    [long, 'Abstract'],
    [note, 'Other'],
  ])
  t.strictSame(await descriptionsOf({ 'dc.description': long, 'dcterms.abstract': 'Tides' }), [
    ['Tides', 'Abstract'],
    [long, 'Other'],
  ])
})

t.test("a journal, a book and a publisher's copy are related, and are not the item", async (t) => {
  const { record } = await read({
    'dc.type': ['Article', 'info:eu-repo/semantics/acceptedVersion'],
    'dc.identifier': ['9999-0016', 'https://doi.org/10.99999/a?via=b#c'],
    'dc.relation': 'Lee (2020). Shore Notes, doi:10.99999/b(1).',
    'dc.source': 'Shore Notes; Vol. 4 No. 2 (2021); 1-9',
  })
  t.strictSame(record.alternateIdentifiers, [])
  t.strictSame(linksOf(record), [
    'IsPublishedIn ISSN 9999-0016',
    'IsVersionOf DOI 10.99999/a',
    'References DOI 10.99999/b(1)',
  ])
  t.match(record.relatedItems, [
    {
      relatedItemType: 'Journal',
      titles: [{ title: 'Shore Notes' }],
      volume: '4',
      issue: '2',
      firstPage: '1',
      lastPage: '9',
    },
  ])
  const isbn = { 'dc.identifier.isbn': '978-3-16-148410-0' }
  t.strictSame(linksOf((await read({ ...isbn, 'dc.type': 'Book chapter' })).record), [
    'IsPublishedIn ISBN 978-3-16-148410-0',
  ])
  t.equal((await read({ ...isbn, 'dc.type': 'Book' })).record.alternateIdentifiers.length, 1)
})

t.test('a degree makes a thesis, and its institution is credited', async (t) => {
  const { record } = await read({
    'dc.type': 'Text',
    'thesis.degree.name': 'M.S.',
    'thesis.degree.grantor': 'Northmere College',
  })
  t.strictSame(
    [record.resourceType.resourceTypeGeneral, contributorsOf(record)[0]],
    ['Dissertation', 'Sponsor Northmere College'],
  )
})

t.test('a REST item gives its entities, files and access status', async (t) => {
  const linked = (value, id) => ({ value, authority: `virtual::${id}` })
  const bundle = (name, ...sizes) => ({
    name,
    _embedded: {
      bitstreams: {
        _embedded: {
          bitstreams: sizes.map((sizeBytes) => ({
            sizeBytes,
            _embedded: { format: { mimetype: name === 'ORIGINAL' ? 'text/csv' : 'image/png' } },
          })),
        },
      },
    },
  })
  const { record } = await converted({
    metadata: {
      'dc.title': [{ value: 'Tides' }],
      'dc.date.available': [{ value: DEPOSIT }],
      'dc.contributor.author': [{ value: 'Kim, Jo' }, linked('Lee, Ada', 1), linked('Bay Lab', 2)],
      'person.identifier.orcid': [linked(ORCID, 1)],
      'person.affiliation.name': [linked('Northmere College', 1)],
      'organization.identifier.ror': [
        linked('000000195', 2),
        linked('https://ror.org/000000195', 1),
      ],
    },
    _embedded: {
      accessStatus: { status: 'embargo', embargoDate: '2031-01-01' },
      bundles: { _embedded: { bundles: [bundle('THUMBNAIL', 5), bundle('ORIGINAL', 100, 20)] } },
    },
  })
  t.match(record.creators, [
    { name: 'Kim, Jo', nameIdentifiers: undefined, affiliation: undefined },
    {
      nameIdentifiers: [{ nameIdentifier: `https://orcid.org/${ORCID}` }],
      affiliation: [
        { name: 'Northmere College', affiliationIdentifier: 'https://ror.org/000000195' },
      ],
    },
    {
      name: 'Bay Lab',
      nameType: 'Organizational',
      nameIdentifiers: [{ nameIdentifierScheme: 'ROR' }],
    },
  ])
  t.strictSame(
    [record.sizes, record.formats, datesOf(record)],
    [['120 bytes'], ['text/csv'], ['Available 2031-01-01']],
  )
  t.match(record.rightsList, [{ rightsUri: /embargoedAccess$/ }])
})

t.test(
  "DSpace-CRIS's affiliations pair with their authors, and a list of another length with none",
  async (t) => {
    const affiliationsOf = async (affiliations) =>
      (
        await read({
          'dc.creator': null,
          'dc.contributor.author': ['Kim, Jo', 'Lee, Ada'],
          'oairecerif.author.affiliation': affiliations,
        })
      ).record.creators.map(({ affiliation }) => affiliation?.[0].name)
    t.strictSame(await affiliationsOf(['#PLACEHOLDER_PARENT_METADATA_VALUE#', 'Bay Lab']), [
      undefined,
      'Bay Lab',
    ])
    t.strictSame(await affiliationsOf(['Bay Lab']), [undefined, undefined])
  },
)

t.test('xoai is read, bare or in OAI-PMH', async (t) => {
  const nested = (path, inside) =>
    path.split(' ').reduceRight((xml, name) => `<element name="${name}">${xml}</element>`, inside)
  const field = (value, name = 'value') => `<field name="${name}">${value}</field>`
  const xoai = `<metadata xmlns="http://www.lyncode.com/xoai">${[
    nested('dc title en_US', field('Tides')),
    nested(
      'dc contributor author none',
      field('Kim, Jo') + field('Lee, Ada') + field(ORCID, 'authority'),
    ),
    nested('dc date issued none', field('1987')),
    nested('dc description provenance en', field('secret')),
    nested(
      'bundles bundle',
      field('ORIGINAL', 'name') + nested('bitstreams bitstream', field(7, 'size')),
    ),
    nested('repository', field('secret@example.org', 'mail')),
  ].join('')}</metadata>`
  for (const source of [
    xoai,
    `<OAI-PMH><GetRecord><record><metadata>${xoai}</metadata></record></GetRecord></OAI-PMH>`,
  ]) {
    const { record, xml } = await converted(source)
    t.strictSame(
      [record.titles, record.publicationYear, record.sizes],
      [[{ title: 'Tides', lang: 'en-US' }], 1987, ['7 bytes']],
    )
    t.strictSame(
      record.creators.map(({ nameIdentifiers }) => nameIdentifiers?.length),
      [undefined, 1],
    )
    t.notMatch(xml, /secret/)
  }
})

t.test('a value that is written in components is taken apart', async (t) => {
  const { record } = await read({
    'dc.subject': 'scheme=ABR; code=NX; value=Settlement',
    'dc.coverage': 'westlimit:-88; eastlimit:-87; northlimit:31; southlimit:30',
  })
  t.strictSame(record.subjects, [
    { subject: 'Settlement', subjectScheme: 'ABR', classificationCode: 'NX' },
  ])
  t.match(record.geoLocations, [
    { geoLocationBox: { westBoundLongitude: -88, northBoundLatitude: 31 } },
  ])
})

t.test(
  'a stray heading or address is no description or name, and Text with Image stays Text',
  async (t) => {
    const { record } = await read({
      'dc.description': 'Abstract',
      'dc.creator': ['https://example.org/a', 'Lee, Ada'],
      'dc.type': ['Text', 'Image'],
      'dc.coverage': 'DCMI-point: name=Bay; east=24.9; north=60.1',
    })
    t.strictSame(
      [
        record.descriptions,
        record.creators.length,
        record.resourceType.resourceTypeGeneral,
        record.geoLocations[0].geoLocationPlace,
      ],
      [[], 1, 'Text', 'Bay'],
    )
  },
)

const recordWith = async (fields) => (await converted(itemWith(fields), { year: 2001 })).record

t.test('a year far in the future is none, unless it is of the Buddhist era', async (t) => {
  const next = new Date().getUTCFullYear() + 1
  for (const [fields, year, dates] of [
    [{ 'dc.date.issued': '2562' }, 2001, []],
    [{ 'dc.date.issued': '12 March 2109', 'dc.date.created': '2019' }, 2019, ['Created 2019']],
    [{ 'dc.date': ['9999', '2018'] }, 2018, ['Issued 2018']],
    [{ 'dc.date.issued': '2562', 'dc.language.iso': 'th' }, 2019, ['Issued 2019']],
    [{ 'dc.date': '2562-03-04', 'dc.title': 'น้ำขึ้น' }, 2019, ['Issued 2019-03-04']],
    [{ 'dc.date.issued': 'B.E. 2562' }, 2019, ['Issued 2019']],
    [{ 'dc.date.issued': '2019', 'dc.language.iso': 'th' }, 2019, ['Issued 2019']],
    [{ 'dc.date.issued': `${next}` }, next, [`Issued ${next}`]],
    [{ 'dc.coverage.temporal': '2050/2100' }, 2001, ['Coverage 2050/2100']],
    [{ 'dc.date': '1980?-1985?' }, 1980, ['Issued 1980/1985']],
    [{ 'dc.date': '1998-01-01T08:00:00Z' }, 1998, ['Issued 1998']],
  ]) {
    const record = await recordWith(fields)
    t.strictSame([record.publicationYear, datesOf(record)], [year, dates], JSON.stringify(fields))
  }
  const { record, notices } = await converted(
    { titles: [{ title: 'Tides' }], publicationYear: 2562 },
    { year: 2001 },
  )
  t.equal(record.publicationYear, 2001)
  t.match(notices[0], { code: 'bad-date', citation: true })
})

t.test('the series of a Digital Commons text tells a thesis, and a journal', async (t) => {
  const inSeries = (series, path, type = 'text') =>
    recordWith({
      'dc.type': type,
      'dc.source': series,
      'dc.identifier': `https://example.org/${path}`,
    })
  for (const [general, ...item] of [
    ['Dissertation', 'Theses and Dissertations--Biology', 'bio/12'],
    ['Dissertation', 'Graduate School Collection', 'open_etd/12'],
    ['Dissertation', 'Honors Theses', 'honors/12', []],
    ['Text', 'Faculty Publications and Dissertations', 'bio/12'],
    ['Text', 'Thesis Twelve', 't12/vol2/iss1/3'],
    ['Dataset', 'Doctoral Dissertations', 'etd/12', 'Dataset'],
  ])
    t.equal((await inSeries(...item)).resourceType.resourceTypeGeneral, general, item[0])
  t.match((await inSeries('Shore Notes', 'shore/vol2/iss1/3')).relatedItems, [
    { titles: [{ title: 'Shore Notes' }], volume: '2', issue: '1' },
  ])
})

t.test("an item's own pages and previews are no related works", async (t) => {
  const record = await recordWith({
    'dc.identifier': ['https://example.org/12/1/a.pdf', 'https://example.org/j/article/view/7'],
    'dc.source': ['https://example.org/j/article/view/7', 'https://example.org/7/thumbnail.jpg'],
    'dc.relation': [
      'https://example.org/12/',
      'https://example.org/j/article/view/7/30',
      'https://example.org/j/article/view/70',
      '<p>See doi:10.5072/other.</p>',
    ],
  })
  t.strictSame(linksOf(record), [
    'References URL https://example.org/j/article/view/70',
    'References DOI 10.5072/other',
  ])
})

t.test('a size is no format, a time is no place, and a note is no abstract', async (t) => {
  const record = await recordWith({
    'dc.format': ['XII, 157 p., 30 cm', '20 x 25 cm.', '38136', '223 - 259', '35 mm film'],
    'dc.coverage': [
      'July 2005-June 2006',
      'ca. 1980-1985',
      '1900-luku',
      '1035966',
      '37.2 -32.2',
      'Route 66',
    ],
    'dc.publisher': ['[s.n.] (Valdim)', 'Shore Press,'],
    'dc.description': [
      `A.L. gratefully acknowledges funding from the Shore Trust. ${'So does B.K. '.repeat(30)}`,
      `ABSTRACT - ${'Piers are supported by piles. '.repeat(5)}`,
    ],
  })
  t.strictSame(
    [record.sizes, record.formats, record.geoLocations, record.publisher.name],
    [
      ['XII, 157 p., 30 cm', '20 x 25 cm.'],
      ['35 mm film'],
      [{ geoLocationPlace: 'Route 66' }],
      'Shore Press',
    ],
  )
  t.match(record.descriptions, [
    { description: /^Piers/, descriptionType: 'Abstract' },
    { description: /^A\.L\./, descriptionType: 'Other' },
  ])
})

t.test('an article does not cite its own published version', async (t) => {
  for (const [fields, link] of [
    [{ 'dc.identifier': 'Lee, A. (2019) Tides. doi:10.5072/own' }, 'IsIdenticalTo DOI 10.5072/own'],
    [{ 'dc.identifier': '0000-0019' }, 'IsIdenticalTo DOI 10.5072/own'],
    [{ 'dc.identifier': ['0000-0019', 'doi:10.5072/other'] }, 'References DOI 10.5072/own'],
    [{ 'dc.identifier': '0000-0019', 'dc.type': 'Dataset' }, 'References DOI 10.5072/own'],
    [{}, 'References DOI 10.5072/own'],
  ]) {
    const record = await recordWith({
      'dc.type': 'Article',
      'dc.relation': '10.5072/own',
      ...fields,
    })
    t.equal(linksOf(record).at(-1), link, JSON.stringify(fields))
  }
})

t.test("what a catalogue adds to a value is read, and is not the value's text", async (t) => {
  const title = 'Tides of the northern shore, and how they were measured'
  const record = await recordWith({
    'dc.title': [title, { value: 'მოქცევა', language: 'en_US' }],
    'dc.creator': ['Lee, Ada, AUTHOR (Shore Trust)', 'Kim, Dr Bo'],
    'dc.contributor': ['no', 'Jun Orrelle (Hrsg.)', 'Orrelle, Suvi, translator', 'Orrelle, Ed'],
    'dc.subject': [
      'ddc:550',
      'info:eu-repo/classification/ddc/550',
      { value: 'ზღვა', language: 'en' },
    ],
    'dc.description': [
      `Lee A. <em>${title}</em>. Valdim: University of Valdim; 2008.`,
      'Shore Research Council (Grant SR-1234)',
    ],
  })
  t.strictSame(record.titles[1], { title: 'მოქცევა' })
  t.strictSame(
    record.creators.map(({ givenName }) => givenName),
    ['Ada', 'Bo'],
  )
  t.strictSame(contributorsOf(record).slice(0, -2), [
    'Editor Jun Orrelle',
    'Translator Orrelle, Suvi',
    'Other Orrelle, Ed',
  ])
  t.strictSame(record.subjects, [
    { subject: '550', subjectScheme: 'ddc', classificationCode: '550' },
    { subject: 'ზღვა' },
  ])
  t.strictSame(
    record.descriptions.map(({ descriptionType }) => descriptionType),
    ['Other', 'Other'],
  )
  t.strictSame(record.fundingReferences, [
    { funderName: 'Shore Research Council', awardNumber: 'SR-1234' },
  ])
})

t.test("an article of a back issue has its issue's year, and not its upload's", async (t) => {
  for (const [source, date, year, dateType] of [
    ['Shore Notes; No. 43 (2008): Tides; 67-76', '2014-02-25', 2008, 'Other'],
    ['Shore Notes v.4 n.43 2008', '2014-02-25', 2008, 'Other'],
    ['Shore Notes; Vol. 4 No. 43 (2008); 67', '2009-01-20', 2009, 'Issued'],
    ['Shore Notes; Vol. 4 No. 43 (2008); 67', '2006-01-20', 2006, 'Issued'],
  ]) {
    const { record, notices } = await converted(itemWith({ 'dc.source': source, 'dc.date': date }))
    t.strictSame(
      [
        record.publicationYear,
        datesOf(record),
        record.relatedItems[0].issue,
        notices.map(({ code }) => code),
      ],
      [year, [`${dateType} ${date}`], '43', dateType === 'Other' ? ['year-guessed'] : []],
      source,
    )
  }
  t.strictSame((await recordWith({ 'dc.relation': 'Shore Papers; 2008' })).relatedItems, [])
})

t.test('what `oai_dc` flattens into one field is told apart', async (t) => {
  const record = await recordWith({
    'dc.contributor': ['Lee, Ada', 'Kim, Bo'],
    'dc.publisher': ['Cambridge', 'Shore Press'],
    'dc.identifier': 'Lee, Ada (2019) Tides. <https://example.org/resolve/7>',
    'dc.relation': 'https://example.org/resolve/7',
    'dc.coverage':
      'SOUTH-BOUND LATITUDE: 47.5 * WEST-BOUND LONGITUDE: -14 * NORTH-BOUND LATITUDE: 48 * EAST-BOUND LONGITUDE: 15',
  })
  t.strictSame(
    [contributorsOf(record).slice(0, -2), record.publisher.name, linksOf(record)],
    [['Other Kim, Bo'], 'Shore Press', []],
  )
  t.strictSame(record.geoLocations, [
    {
      geoLocationBox: {
        westBoundLongitude: -14,
        eastBoundLongitude: 15,
        southBoundLatitude: 47.5,
        northBoundLatitude: 48,
      },
    },
  ])
})

t.test(
  "a relation to the item's own DOI, its package or its preprint's article is no citation",
  async (t) => {
    for (const [identifier, links] of [
      ['10.5072/own', ['IsIdenticalTo DOI 10.5072/own']],
      ['10.5072/own/3', ['IsIdenticalTo DOI 10.5072/own/3', 'IsPartOf DOI 10.5072/own']],
      ['10.5072/own.v2', ['IsIdenticalTo DOI 10.5072/own.v2', 'IsVersionOf DOI 10.5072/own']],
      ['10.5072/owner', ['IsIdenticalTo DOI 10.5072/owner', 'References DOI 10.5072/own']],
      [['https://arxiv.org/abs/0000.0000', '10.5072/own'], ['IsVersionOf DOI 10.5072/own']],
    ])
      t.strictSame(
        linksOf(
          await recordWith({ 'dc.identifier': identifier, 'dc.relation': 'doi:10.5072/own' }),
        ),
        links,
      )
  },
)

t.test('a package has its files and versions, and a series may name a journal', async (t) => {
  const record = await recordWith({
    'dc.identifier': '10.5072/own',
    'dc.relation': ['10.5072/own/1', '10.5072/own.v2', 'Shore Notes;Vol. 48, no 8'],
  })
  t.strictSame(linksOf(record).slice(1), [
    'HasPart DOI 10.5072/own/1',
    'HasVersion DOI 10.5072/own.v2',
  ])
  t.match(record.relatedItems, [{ titles: [{ title: 'Shore Notes' }], volume: '48', issue: '8' }])
  t.strictSame((await recordWith({ 'dc.relation': 'Shore Reports;no. 8' })).relatedItems, [])
})

t.test('an era in an unqualified coverage is a subject, and no place', async (t) => {
  const record = await recordWith({
    'dc.coverage': ['Late Pleistocene', 'Present', 'Permian Basin'],
  })
  t.strictSame(
    [record.subjects, record.geoLocations],
    [
      [{ subject: 'Late Pleistocene' }, { subject: 'Present' }],
      [{ geoLocationPlace: 'Permian Basin' }],
    ],
  )
})

t.test("OpenAIRE's elements are read where a harvester nests them in xoai", async (t) => {
  const nested = (path, value) =>
    path
      .split('.')
      .reduceRight(
        (inner, name) => `<element name="${name}">${inner}</element>`,
        `<field name="value">${value}</field>`,
      )
  const fields = [
    nested('datacite.titles.title', 'Tides'),
    nested('datacite.creators.creator.creatorName', 'Lee, Ada'),
    nested('datacite.dates.date.Issued', '2008'),
    nested('oaire.fundingReferences.fundingReference.funderName', 'Shore Trust'),
    nested('dc.publisher', 'HAL CCSD'),
    nested('dc.publisher', 'Shore Press'),
    nested('oaire.resourceType', 'Senior Theses'),
  ]
  const { record } = await converted(
    `<metadata xmlns="http://www.lyncode.com/xoai">${fields.join('')}</metadata>`,
  )
  t.match(record, {
    titles: [{ title: 'Tides' }],
    creators: [{ familyName: 'Lee' }],
    publicationYear: 2008,
    publisher: { name: 'Shore Press' },
    resourceType: { resourceTypeGeneral: 'Dissertation' },
    fundingReferences: [{ funderName: 'Shore Trust' }],
  })
})

t.test('what one field says plainly wins over what another only suggests', async (t) => {
  const record = await recordWith({
    'dc.title.translated': 'Tides',
    'dc.date': '2013',
    'dc.description': 'Tese de mestrado. Biologia. Universidade de Valdim. 2004',
    'dc.identifier': 'https://example.org/detail?id=oai:example.org:article/7',
    'dc.relation': [
      'Lee 2021, https://doi.org/10.5072/paper',
      'https://example.org/j/article/view/7/30',
    ],
    'dc.relation.isreferencedby': '10.5072/paper',
  })
  t.strictSame(
    [record.titles, record.publicationYear, linksOf(record)],
    [[{ title: 'Tides' }], 2004, ['IsReferencedBy DOI 10.5072/paper']],
  )
  const about = { 'dc.date': '2013', 'dc.description': 'Thesis on the floods of Valdim, 1953' }
  t.equal((await recordWith(about)).publicationYear, 2013)
})

t.test("a form's language and a catalogue's punctuation are not the work's", async (t) => {
  const inSpanish = (value) => ({ value, language: 'es' })
  const record = await recordWith({
    'dc.title': [
      'Tides /',
      inSpanish('Tides of the bay'),
      inSpanish('Una lectura de Lord of the Tides'),
    ],
    'dc.description.abstract': inSpanish('We measured the height of each tide.'),
    'dc.description': "This is the author's accepted manuscript.",
    'dc.identifier': 'doi:10.5072/published',
    'dc.publisher': 'Valdim, N.Y. :Shore Press,1881.',
    'dc.contributor': 'Kim, Bo, PROJECT_DIRECTOR (Shore Trust)',
  })
  t.strictSame(record.titles.map(Object.values), [
    ['Tides'],
    ['Tides of the bay'],
    ['Una lectura de Lord of the Tides', 'es'],
  ])
  t.strictSame(
    [
      record.descriptions[0].lang,
      record.publisher.name,
      contributorsOf(record)[0],
      linksOf(record),
    ],
    [undefined, 'Shore Press', 'ProjectLeader Kim, Bo', ['IsVersionOf DOI 10.5072/published']],
  )
  const name = 'Shore Notes : a journal of tides'
  t.equal((await recordWith({ 'dc.publisher': name })).publisher.name, name)
})
