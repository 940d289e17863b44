import t from 'tap'
import { parseAnvl, writeAnvl } from '#plugin/core/registrars/ezid/anvl.js'
import { converted, fixture, linksOf } from '../support/sources.js'

// Each input is modelled on a fault that a real repository had.

const person = (familyName, givenName, more) => ({
  name: `${familyName}, ${givenName}`,
  nameType: 'Personal',
  givenName,
  familyName,
  ...more,
})

t.test('blank values count as absent', async (t) => {
  const source = fixture('dublin-core/blank-values.xml').toString()
  const { record, xml, warnings } = await converted(source)
  t.strictSame(record.creators, [person('Varnhagen', 'Odile')])
  t.strictSame(record.titles, [{ title: 'Dune vegetation plots' }])
  t.strictSame(record.publisher, { name: 'Example Data Repository' })
  t.equal(record.publicationYear, 2017)
  t.match(xml, '<resourceType resourceTypeGeneral="Dataset">dataset</resourceType>')
  t.notMatch(xml, /<subjects|<descriptions|<rightsList|Editor/)
  t.strictSame(warnings, [])

  for (const [value, name, property, fallback] of [
    ['Varnhagen, Odile', 'creator', 'creators', { name: 'ada' }],
    ['Dune vegetation plots', 'title', 'titles', { title: 'Metadata object' }],
  ]) {
    const without = source.replace(value, '')
    const lenient = await converted(without)
    t.strictSame(lenient.record[property], [fallback])
    t.match(lenient.warnings, [`has no ${name}`])
    await t.rejects(converted(without, { strict: true }), {
      code: 'MISSING_PROPERTY',
      message: `has no ${name}`,
    })
  }
})

t.test('organisations, positions, one-word names and namesakes are each credited', async (t) => {
  const { record } = await converted(fixture('eml/creator-kinds.xml'))
  t.strictSame(record.creators, [
    { name: 'Department of Kelp, Reefs and Shoals', nameType: 'Organizational' },
    { name: 'Brackish Bay Observatory', nameType: 'Organizational' },
    person('van der Plashof', 'Anneke Lou'),
    { name: 'Wirasmoko', nameType: 'Personal', familyName: 'Wirasmoko' },
    person('Orrelle', 'Jun', { affiliation: [{ name: 'Northmere College' }] }),
    person('Orrelle', 'Jun', { affiliation: [{ name: 'Southmere College' }] }),
  ])
})

t.test('a creator may refer to a later party of another kind', async (t) => {
  const { record, xml } = await converted(fixture('eml/creator-references.xml'))
  t.strictSame(record.creators, [
    person('Marrowby', 'Ysolde', { affiliation: [{ name: 'Fenwater Field Station' }] }),
    person('Quillfeather', 'Tobiah'),
  ])
  t.notMatch(xml, /party-b|ysolde@example\.org/)
})

t.test('reserved characters are escaped once, and inline markup adds no space', async (t) => {
  const { record, xml } = await converted(fixture('eml/escaping-and-markup.xml'))
  t.strictSame(record.titles, [{ title: 'Nitrate & pH < 5.5 at 100% cover: "wet" plots' }])
  t.match(xml, '<title>Nitrate &amp; pH &lt; 5.5 at 100% cover: "wet" plots</title>')
  t.match(
    xml,
    '"Abstract">CO2 flux under Sphagnum mats.\n\nPlot code A%20B is literal; R&amp;D plots are naïve controls.<',
  )

  const wire = writeAnvl({ datacite: xml })
  t.match(wire, /100%25 cover.*%0A.*A%2520B/)
  t.equal(parseAnvl(wire).datacite, xml)
})

t.test('translations are values of their own, and text inherits its language', async (t) => {
  const { record } = await converted(fixture('eml/i18n-title.xml'))
  t.strictSame(record.titles, [
    { title: 'Aves da lagoa salgada', lang: 'pt-BR' },
    { title: 'Birds of the salt lagoon', lang: 'en', titleType: 'TranslatedTitle' },
    { title: 'Aves de la laguna salada', lang: 'es', titleType: 'TranslatedTitle' },
  ])
  t.strictSame(record.subjects, [
    { subject: 'garça', lang: 'pt-BR' },
    { subject: 'heron', lang: 'en' },
  ])
})

t.test('locales become language tags, and a value without a language is kept', async (t) => {
  const { record, xml } = await converted(fixture('dublin-core/language-tags.xml'))
  t.strictSame(record.titles, [
    { title: 'River gauge readings', lang: 'en-US' },
    { title: 'Pegelstände am Fluss', lang: 'de-CH', titleType: 'AlternativeTitle' },
  ])
  t.strictSame(record.subjects, [
    { subject: 'hydrology' },
    { subject: 'floods' },
    { subject: 'awa', lang: 'mi' },
  ])
  t.strictSame(xml.match(/<language>.*/g), ['<language>zxx</language>'])
  t.strictSame(record.descriptions, [
    { description: 'Hourly water levels.', lang: 'en-US', descriptionType: 'Abstract' },
  ])
})

t.test('an ORCID iD is one full URL, and what is not one is warned of', async (t) => {
  const { record, xml, warnings } = await converted(fixture('eml/orcid-forms.xml'))
  const orcid = (id) => ({
    nameIdentifiers: [
      {
        nameIdentifier: `https://orcid.org/${id}`,
        nameIdentifierScheme: 'ORCID',
        schemeUri: 'https://orcid.org',
      },
    ],
  })
  t.strictSame(record.creators, [
    person('Brandvolde', 'Ilka', orcid('0000-0000-0000-0028')),
    person('Calloweigh', 'Renzo', orcid('0000-0000-0000-001X')),
    person('Dunthorne', 'Mirel', orcid('0000-0000-0000-0036')),
    person('Eldermoor', 'Pascoe'),
    person('Farthingay', 'Suvi'),
  ])
  t.notMatch(xml + warnings.join(), /suvi@example\.org|mdunthorne/)
  t.equal(warnings.length, 2)
  t.match(warnings, [/^line 12, .*0053" is not a valid ORCID/, /^line 14, .*not a valid ORCID/])
})

t.test('provenance and unknown fields never leave the repository', async (t) => {
  const { record, xml } = await converted(fixture('dublin-core/provenance-leak.xml'))
  t.strictSame(record.descriptions, [
    { description: 'Weekly counts of bees in six orchards.', descriptionType: 'Abstract' },
  ])
  t.notMatch(xml + JSON.stringify(record), /corvin@|Ashgrovel|Lindqvarn|consent|Landowner|7731/)
})

t.test('versions are linked, and a record never names itself', async (t) => {
  const source = fixture('eml/version-relations.xml')
  const object = {
    id: 'doi:10.5072/case-08',
    seriesId: 'doi:10.5072/case-08-all',
    obsoletes: 'doi:10.5072/case-08-v1',
    obsoletedBy: 'urn:uuid:00000000-0000-4000-8000-000000000083',
  }

  const version = await converted(source, {
    doi: object.id,
    object,
    nodeUrl: 'https://repo.example.org/mn',
  })
  t.match(version.xml, '<identifier identifierType="DOI">10.5072/case-08</identifier>')
  t.strictSame(version.record.alternateIdentifiers, [
    { alternateIdentifier: 'LAKE-117', alternateIdentifierType: 'station-catalogue' },
    { alternateIdentifier: 'case.8.1', alternateIdentifierType: 'packageId' },
  ])
  t.strictSame(linksOf(version.record), [
    'IsVersionOf DOI 10.5072/case-08-all',
    'IsNewVersionOf DOI 10.5072/case-08-v1',
    'IsPreviousVersionOf URL https://repo.example.org/mn/v2/object/urn%3Auuid%3A00000000-0000-4000-8000-000000000083',
  ])

  const series = await converted(source, {
    doi: object.seriesId,
    object,
    links: [
      { relationType: 'IsVersionOf', identifier: '10.5072/CASE-08-ALL', type: 'DOI' },
      { relationType: 'HasVersion', identifier: '10.5072/case-08', type: 'DOI' },
    ],
  })
  t.strictSame(linksOf(series.record), ['HasVersion DOI 10.5072/case-08'])
})
