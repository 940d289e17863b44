import t from 'tap'
import { datasetWith, fgdcWith, isoWith } from '../support/geo-sources.js'
import { converted, fixture } from '../support/sources.js'

const PRIVATE = [
  String.raw`C:\Users\hush\tides.shp`,
  String.raw`\\hush\gis\tides`,
  '/home/hush/tides.nc',
  'file:///hush/tides.nc',
  'http://10.1.2.3/hush',
  'http://hush/tides',
  'Server=hush; User=gis',
  'hush@example.org',
]

const ISO_EXTRAS = isoWith({
  citation: '<edition>1</edition>',
  resource:
    '<topicCategory>oceans</topicCategory><extent><EX_Extent><description>Bay</description></EX_Extent></extent>' +
    '<resourceConstraints><MD_LegalConstraints><reference><CI_Citation><title>Terms</title></CI_Citation></reference></MD_LegalConstraints></resourceConstraints>',
})
const DATASET_EXTRAS = datasetWith({
  keywords: { name: 'a', url: 'a', inDefinedTermSet: 'a' },
  measurementTechnique: 'a',
  license: { name: 'a' },
  creator: { givenName: 'a', familyName: 'a' },
  funding: { name: 'a', identifier: 'a', url: 'a', funder: 'Bay Fund' },
})

const inXml = (xml) => (text) => String(xml).replace(/>[^<>]*[^<>\s][^<>]*</g, () => `>${text}<`)
const inJson = (json) => (text) => ({
  ...JSON.parse(String(json), (key, value) =>
    typeof value === 'string' && !/type$|^funder$/.test(key) ? text : value,
  ),
  '@context': JSON.parse(String(json))['@context'],
})

const SOURCES = {
  'ISO 19139': inXml(fixture('iso/19139.xml')),
  'ISO 19115-3': inXml(fixture('iso/19115-3.xml')),
  'more of ISO': inXml(ISO_EXTRAS),
  FGDC: inXml(fixture('fgdc/full.xml')),
  'schema.org': inJson(fixture('schema-org/dataset.jsonld')),
  'more of schema.org': inJson(JSON.stringify(DATASET_EXTRAS)),
}

for (const [name, filledWith] of Object.entries(SOURCES)) {
  t.test(`no text of ${name} lets an internal path or an e-mail address out`, async (t) => {
    const leaks = []
    for (const text of PRIVATE.flatMap((each) => [each, `Kept at ${each}`])) {
      const { xml } = await converted(filledWith(text))
      leaks.push(...(xml.match(/.*hush.*/g) ?? []))
    }
    t.strictSame(leaks, [])
  })
}

t.test("a template's prompt is no creator, and its DOI is no link", async (t) => {
  const { record } = await converted(
    fgdcWith(
      '<origin>[Template File - Update ORIGINATOR]</origin><origin>[Bay Survey]</origin>' +
        '<onlink>https://doi.org/10.5072/xxxxxxxx</onlink>' +
        '<lworkcit><citeinfo><othercit>See doi:10.5072/P9XXXXXX.</othercit></citeinfo></lworkcit>',
    ),
  )
  t.strictSame(
    record.creators.map(({ name }) => name),
    ['[Bay Survey]'],
  )
  t.strictSame([record.relatedIdentifiers, record.alternateIdentifiers], [[], []])
})
