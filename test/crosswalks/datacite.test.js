import t from 'tap'
import { convert, toDataCiteJson } from 'fastify-doi/crosswalks'
import { readDataCiteRecord } from '#crosswalks/datacite/read-record.js'
import { contributorsOf, converted, datesOf, fixture, linksOf } from '../support/sources.js'

const FULL = fixture('datacite/full.xml').toString()

const resource = (
  body,
  kernel = '4',
) => `<resource xmlns="http://datacite.org/schema/kernel-${kernel}">
  <creators><creator><creatorName>Lee, Ada</creatorName></creator></creators><titles><title>Tides</title></titles>${body}</resource>`

t.test('a record with every property passes through byte for byte', async (t) => {
  const { xml, warnings } = await convert(FULL)
  t.equal(xml, FULL)
  t.strictSame(warnings, [])
})

t.test('the DOI that is given replaces the one in the source', async (t) => {
  t.equal((await converted(FULL)).xml, FULL.replace('10.5072/full', '10.5072/test'))
})

t.test('the JSON that is written is read back to the same record', async (t) => {
  const json = toDataCiteJson((await convert(FULL)).record)
  t.match(json, {
    doi: '10.5072/full',
    publicationYear: 2019,
    types: { resourceTypeGeneral: 'Dataset' },
  })
  t.strictSame(json.geoLocations[0].geoLocationPolygon[0], {
    polygonPoint: { pointLongitude: 55, pointLatitude: -22 },
  })
  t.equal((await convert(json)).xml, FULL)
  t.equal((await convert(JSON.stringify(json))).xml, FULL)
})

t.test("a reply of DataCite's REST API is read, and only what the schema has", async (t) => {
  const reply = JSON.parse(fixture('datacite/rest-reply.json'))
  const { record } = await convert(reply)
  t.equal(record.doi, '10.5072/rest')
  t.strictSame(record.creators, [
    {
      name: 'Müller, Odile',
      givenName: 'Odile',
      familyName: 'Müller',
      affiliation: [{ name: 'Université du Marais' }],
    },
  ])
  t.strictSame(
    [record.publisher, record.resourceType],
    [{ name: 'Marais Press' }, { resourceTypeGeneral: 'Dataset' }],
  )
  t.strictSame(record.alternateIdentifiers.map(Object.values), [['LAG-4', 'Local']])
  t.strictSame(record.geoLocations, [
    { geoLocationPoint: { pointLongitude: 55.25, pointLatitude: -21.25 } },
  ])
  await t.rejects(convert({ data: [reply.data, reply.data] }), { code: 'SEVERAL_RECORDS' })
})

t.test('kernel 3 is upgraded', async (t) => {
  const { record, warnings } = await convert(fixture('datacite/kernel-3.xml'))
  t.strictSame([record.contributors, warnings], [[], []])
  t.strictSame(record.fundingReferences.map(Object.values), [
    ['Example Science Fund', 'https://doi.org/10.13039/999999999', 'Crossref Funder ID'],
  ])
  t.equal(record.descriptions[0].description, 'Water levels.\n\nHour by hour.')
  t.strictSame(record.geoLocations, [
    {
      geoLocationPoint: { pointLongitude: 55.25, pointLatitude: -21.25 },
      geoLocationBox: {
        westBoundLongitude: 55,
        eastBoundLongitude: 56,
        southBoundLatitude: -22,
        northBoundLatitude: -21,
      },
    },
  ])
})

t.test('kernel 2 is upgraded', async (t) => {
  const body = `<resourceType resourceTypeGeneral="Film">Reel</resourceType><rights>Open</rights>
    <dates><date dateType="StartDate">2001</date><date dateType="EndDate">2003</date></dates>`
  const { record } = await converted(resource(body, '2.2'))
  t.strictSame(record.resourceType, { resourceTypeGeneral: 'Audiovisual', resourceType: 'Reel' })
  t.strictSame([record.rightsList, datesOf(record)], [[{ rights: 'Open' }], ['Coverage 2001/2003']])
})

t.test('what 4.7 added becomes its nearest 4.6 form, with a warning each', async (t) => {
  const { record, warnings } = await converted(
    resource(`<resourceType resourceTypeGeneral="Poster"/><relatedIdentifiers>
    <relatedIdentifier relatedIdentifierType="RAiD" relationType="Other" relationTypeInformation="shown at">https://raid.example.org/1</relatedIdentifier>
    <relatedIdentifier relatedIdentifierType="SWHID" relationType="Requires">swh:1:dir:ab</relatedIdentifier></relatedIdentifiers>`),
  )
  t.strictSame(record.resourceType, { resourceTypeGeneral: 'Text', resourceType: 'Poster' })
  t.strictSame(linksOf(record), [
    'References URL https://raid.example.org/1',
    'Requires URL https://archive.softwareheritage.org/swh:1:dir:ab',
  ])
  t.match(warnings, [/"Poster"/, /"RAiD"/, /"Other"/, /relationTypeInformation/, /"SWHID"/])
})

t.test('a hand-made record loses nobody and no place', async (t) => {
  const { record } = await converted(
    resource(`<contributors><contributor contributorType="Cook">
    <contributorName>Kim</contributorName><nameIdentifier>https://orcid.org/0000-0000-0000-0028</nameIdentifier>
    <contributorName>Roe</contributorName></contributor></contributors>
    <geoLocations><geoLocation><geoLocationPlace>Bay</geoLocationPlace><geoLocationPlace>Reef</geoLocationPlace></geoLocation></geoLocations>`),
  )
  t.strictSame(contributorsOf(record), ['Other Kim', 'Other Roe'])
  t.equal(record.contributors[0].nameIdentifiers[0].nameIdentifierScheme, 'ORCID')
  t.strictSame(record.geoLocations, [{ geoLocationPlace: 'Bay' }, { geoLocationPlace: 'Reef' }])
})

t.test('stored XML is read back into its record, and need not be valid', async (t) => {
  const { xml, record } = await converted(fixture('eml/full.xml'))
  t.strictSame(await readDataCiteRecord(xml), record)
  const partial = await readDataCiteRecord(
    '<resource><publicationYear>0000</publicationYear><titles><title>T</title></titles></resource>',
  )
  t.strictSame(
    [partial.doi, partial.publicationYear, partial.creators, partial.titles],
    [undefined, undefined, [], [{ title: 'T' }]],
  )
  await t.rejects(readDataCiteRecord(fixture('eml/full.xml').toString()), {
    code: 'UNKNOWN_FORMAT',
  })
})
