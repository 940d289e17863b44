import { Readable } from 'node:stream'
import t from 'tap'
import {
  convert,
  crosswalk,
  formatClass,
  isClaimed,
  isResourceMap,
  loadSource,
} from 'fastify-doi/crosswalks'
import {
  converted,
  emlWith,
  fixture,
  itemWith,
  linksOf,
  times,
  TITLE,
  withObject,
} from '../support/sources.js'

const DDI = 'ddi:codebook:2_5'

t.test(
  'an object without a document gets the fallbacks and no warning, even under strict',
  async (t) => {
    const object = { formatId: 'text/csv', dateUploaded: '2018-12-31T22:00:00-08:00' }
    const { record, warnings, onlyFallbacks } = await withObject(null, object, { strict: true })
    t.match(record, {
      doi: '10.5072/test',
      titles: [{ title: 'Data object' }],
      creators: [{ name: 'ada' }],
      publicationYear: 2019,
      formats: ['text/csv'],
    })
    t.strictSame(record.resourceType, { resourceTypeGeneral: 'Dataset', resourceType: 'data' })
    t.strictSame([warnings, onlyFallbacks], [[], true])
    const map = await withObject(null, { formatId: 'http://www.openarchives.org/ore/terms' })
    t.strictSame(
      [map.record.titles[0].title, map.record.resourceType.resourceType],
      ['Metadata object', 'metadata'],
    )
  },
)

t.test('the rights holder is named by what a reader would know', async (t) => {
  for (const [rightsHolder, name] of [
    ['UID=ada,O=Lab,DC=example,DC=org', 'ada'],
    ['uid=ada, CN=Lee\\, Ad\\C3\\A8le,O=Lab', 'Lee, Adèle'],
    ['/DC=org/O=Lab/CN=Ada Lee', 'Ada Lee'],
    ['Bay Lab', 'Bay Lab'],
    ['public', '(:unkn)'],
    ['ada@example.org', '(:unkn)'],
  ]) {
    t.strictSame(
      (await withObject(null, { rightsHolder })).record.creators,
      [{ name }],
      rightsHolder,
    )
  }
  const { record } = await withObject(null, {
    rightsHolder: 'http://orcid.org/0000-0000-0000-0028',
  })
  t.equal(
    record.creators[0].nameIdentifiers[0].nameIdentifier,
    'https://orcid.org/0000-0000-0000-0028',
  )
})

t.test(
  "the year is the document's, else the option's, else the upload's, and never the clock's",
  async (t) => {
    const year = async (body, options) =>
      (await converted(emlWith(body), options)).record.publicationYear
    t.equal(await year('<pubDate>2001</pubDate>', { year: 2002 }), 2001)
    t.equal(await year('', { year: '2002' }), 2002)
    t.equal(await year('', { object: { dateUploaded: new Date('2003-12-31T23:59:59Z') } }), 2003)
    await t.rejects(year('<pubDate>soon</pubDate>', { object: {} }), {
      code: 'MISSING_PROPERTY',
      message: /--year.*line 3.*"soon"/,
    })
    await t.rejects(year('', { year: 19 }), { code: 'BAD_OPTION' })
  },
)

t.test('what is not given is an obvious placeholder or a refusal', async (t) => {
  const { record, warnings } = await convert(emlWith(''), { year: 2020 })
  t.strictSame([record.doi, record.publisher.name], ['10.5072/placeholder', '(:unav)'])
  t.match(warnings, [/--publisher/])
  await t.rejects(convert(emlWith('', TITLE), { year: 2020 }), {
    code: 'MISSING_PROPERTY',
    message: /no creator/,
  })
  await t.rejects(converted(null, { doi: 'abc' }), { code: 'BAD_OPTION', message: /"abc"/ })
  await t.rejects(converted(null, { settings: { typo: 'x' } }), {
    code: 'BAD_OPTION',
    message: /"typo"/,
  })
})

t.test('a document that gives nothing counts as only fallbacks', async (t) => {
  t.equal((await converted(emlWith('', '<title> </title>'))).onlyFallbacks, true)
  t.equal((await converted({ 'dc.identifier': 'doi:10.5072/test' })).onlyFallbacks, true)
  t.equal((await converted(emlWith('', TITLE))).onlyFallbacks, false)
})

t.test(
  'an unknown document gives fallbacks only under a metadata format that nothing claims',
  async (t) => {
    const { warnings, onlyFallbacks } = await withObject('<codeBook/>', {
      formatId: DDI,
    })
    t.match(warnings, [`no crosswalk reads the format ${DDI}`])
    t.ok(onlyFallbacks)
    for (const [source, formatId] of [
      ['<metadata/>', 'eml://ecoinformatics.org/eml-2.1.1'],
      ['<metadata/>', 'text/xml'],
      ['<html/>', DDI],
    ]) {
      await t.rejects(withObject(source, { formatId }), { code: 'UNKNOWN_FORMAT' })
    }
    await t.rejects(withObject('<metadata>', { formatId: DDI }), { code: 'MALFORMED_SOURCE' })
  },
)

t.test('a format is metadata where DataONE says so or a crosswalk claims it', async (t) => {
  for (const id of [
    'dim',
    'oai_dc',
    'dublin-core',
    'DataCite',
    'application/vnd.datacite.datacite+json',
    'http://datacite.org/schema/kernel-4',
  ]) {
    t.ok(isClaimed(id) && formatClass(id) === 'metadata', id)
  }
  t.strictSame([formatClass(DDI), isClaimed(DDI), isResourceMap(DDI)], ['metadata', false, false])
  const ours = crosswalk('ours', { formatIds: ['ours'] }, {})
  t.strictSame([formatClass('ours'), formatClass('ours', [ours])], ['data', 'metadata'])
})

t.test('links come from the object only where none are given', async (t) => {
  const object = { id: 'a.2', obsoletes: 'a.1', seriesId: 'a', partOf: ['doi:10.5072/Map', 'a.2'] }
  const nodeUrl = 'https://mn.example.org/'
  t.strictSame(linksOf((await withObject(null, object, { nodeUrl })).record), [
    'IsNewVersionOf URL https://mn.example.org/v2/object/a.1',
    'IsPartOf DOI 10.5072/map',
  ])
  t.strictSame(linksOf((await withObject(null, object, { nodeUrl, links: [] })).record), [])
  t.match((await withObject(null, object)).warnings, [/link to a\.1 is left out.*--node-url/])
})

t.test('a loaded stream converts any number of times, alike each time', async (t) => {
  const bytes = fixture('eml/orcid-forms.xml')
  const loaded = await loadSource(Readable.from([bytes]))
  const first = await converted(loaded)
  t.equal((await converted(loaded, { doi: '10.5072/other' })).record.doi, '10.5072/other')
  t.strictSame(await converted(loaded), first)
  t.strictSame(await converted(bytes), first)
})

t.test('a record too large drops its largest detail, and never a creator or a link', async (t) => {
  const links = [{ relationType: 'IsNewVersionOf', identifier: '10.5072/old', type: 'DOI' }]
  const item = itemWith({
    'dc.creator': times(50, (n) => `Lée, ${'A'.repeat(n + 1)}`),
    'dc.description.abstract': 'Short.',
  })
  const convertWithin = async (fields, maxBytes) => {
    const result = await converted({ ...item, ...fields }, { links, maxBytes })
    t.ok(Buffer.byteLength(result.xml) <= maxBytes)
    t.strictSame(
      [result.record.creators.length, linksOf(result.record)[0]],
      [50, 'IsNewVersionOf DOI 10.5072/old'],
    )
    return result
  }
  const related = await convertWithin(
    { 'dc.relation': times(500, (n) => `https://example.org/${n}`) },
    20_000,
  )
  t.ok(Buffer.byteLength(related.xml) > 19_800, 'no more than it must')
  t.match(related.warnings, [/leaves out the last \d+ of 501 relatedIdentifiers/])
  t.equal(related.record.descriptions.length, 1)

  const long = await convertWithin({ 'dc.description.abstract': 'wörd '.repeat(10_000) }, 20_000)
  t.match(long.record.descriptions[0]?.description, /^wörd .*…$/)

  t.match((await convertWithin({}, 8000)).warnings, [/given and family names/])
  await t.rejects(converted(item, { maxBytes: 2000 }), {
    code: 'RECORD_TOO_LARGE',
    message: /50 creators/,
  })
})

t.test('a file with countless faults gives a bounded list of warnings', async (t) => {
  const { warnings } = await converted(itemWith({ 'dc.date.valid': times(150, (n) => `day ${n}`) }))
  t.strictSame([warnings.length, warnings.at(-1)], [101, 'there are more warnings than these'])
})
