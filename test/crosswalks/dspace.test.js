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
  t.strictSame(record.subjects, [{ subject: 'Settlement', subjectScheme: 'ABR', classificationCode: 'NX' }])
  t.match(record.geoLocations, [{ geoLocationBox: { westBoundLongitude: -88, northBoundLatitude: 31 } }])
})
