import t from 'tap'
import { fgdcWith, isoParty, isoWith } from '../support/geo-sources.js'
import { converted, datesOf, emlWith, itemWith, linksOf, TITLE } from '../support/sources.js'

// Real records put these values in fields that mean something else.

const recordOf = async (source) => (await converted(source)).record
const identifiersOf = ({ alternateIdentifiers }) =>
  alternateIdentifiers.map(({ alternateIdentifier }) => alternateIdentifier)
const isoDate = (day, type) =>
  `<date><CI_Date><date>${day}</date><dateType>${type}</dateType></CI_Date></date>`
const isoExtent = (content) => `<extent><EX_Extent>${content}</EX_Extent></extent>`

t.test("ISO's date of publication wins over one that is called issued", async (t) => {
  const issued = isoDate('2015-08-01', 'issued')
  const both = await recordOf(isoWith({ citation: issued + isoDate('2020-10-09', 'publication') }))
  t.strictSame([both.publicationYear, datesOf(both)], [2020, ['Issued 2020-10-09']])
  t.strictSame(datesOf(await recordOf(isoWith({ citation: issued }))), ['Issued 2015-08-01'])
})

t.test(
  "of an ISO record's contacts, those with an author's role stand in, once each",
  async (t) => {
    const record = [
      ['Ecosystems', 'pointOfContact'],
      ['Ada B Lee', 'principalInvestigator'],
      ['Ada B. Lee', 'originator'],
      ['John D. Marsh Foundation', 'originator'],
    ].map((party) => `<contact>${isoParty(...party)}</contact>`)
    t.strictSame((await recordOf(isoWith({ record: record.join('') }))).creators, [
      { name: 'Ada B Lee' },
      { name: 'John D. Marsh Foundation', nameType: 'Organizational' },
    ])
  },
)

t.test("a gazetteer's letters give way to the extent's description", async (t) => {
  const placesOf = async (code) => {
    const element = `<geographicElement><EX_GeographicDescription><geographicIdentifier><MD_Identifier><code>${code}</code></MD_Identifier></geographicIdentifier></EX_GeographicDescription></geographicElement>`
    const resource = isoExtent(`<description>Alpenkonvention</description>${element}`)
    return (await recordOf(isoWith({ resource }))).geoLocations
  }
  t.strictSame(await placesOf('AK'), [{ geoLocationPlace: 'Alpenkonvention' }])
  t.strictSame(await placesOf('Uri'), [{ geoLocationPlace: 'Uri' }])
})

t.test(
  'a period that ends before a day is bounded by it, and one that ends after is not',
  async (t) => {
    const periodOf = async (doubt) => {
      const period = `<TimePeriod><beginPosition>2020</beginPosition><endPosition indeterminatePosition="${doubt}">2023</endPosition></TimePeriod>`
      const element = `<temporalElement><EX_TemporalExtent><extent>${period}</extent></EX_TemporalExtent></temporalElement>`
      return datesOf(await recordOf(isoWith({ resource: isoExtent(element) })))
    }
    t.strictSame(await periodOf('before'), ['Coverage 2020/2023'])
    t.strictSame(await periodOf('after'), ['Coverage 2020'])
  },
)

t.test("a home page, a template's labels and a way of delivery are left out", async (t) => {
  const links = '<onlink>http://www.example.org/</onlink><onlink>http://example.org/d/1</onlink>'
  const labels = 'Access constraints: . Use Limitation: . Distribution Liability:'
  const forms = ['e-mail, ftp', 'HTML metadata', 'Shapefile']
    .map((name) => `<digform><digtinfo><formname>${name}</formname></digtinfo></digform>`)
    .join('')
  const record = await recordOf(
    fgdcWith(links, `<useconst>${labels}</useconst>`).replace(
      '</idinfo>',
      `</idinfo><distinfo><stdorder>${forms}</stdorder></distinfo>`,
    ),
  )
  t.strictSame(identifiersOf(record), ['http://example.org/d/1'])
  t.strictSame([record.rightsList, record.formats], [[], ['Shapefile']])

  const resource = `<aggregationInfo><MD_AggregateInformation><aggregateDataSetIdentifier><MD_Identifier><code>HTTP://example.org</code></MD_Identifier></aggregateDataSetIdentifier></MD_AggregateInformation></aggregationInfo>`
  t.strictSame(linksOf(await recordOf(isoWith({ resource }))), [])
})

t.test("an item's access list, files and bare dates are not sent", async (t) => {
  const page = 'http://hdl.handle.net/11041/a7'
  const record = await recordOf(
    itemWith({
      'dc.identifier': [page, `${page}/a.pdf`, `${page}?urlappend=/toc`, `${page}7`],
      'dcterms.accessRights': [
        'Privileged user (editing): LEE, Ada',
        'Permission: Ada Lee.pdf',
        'Authorized users may copy it.',
      ],
      'dc.description': '2015-10-01',
    }),
  )
  t.strictSame(identifiersOf(record), [page, `${page}7`])
  t.strictSame(record.rightsList, [{ rights: 'Authorized users may copy it.' }])
  t.strictSame(record.descriptions, [])
})

t.test("a preprint's only link is no work that it cites", async (t) => {
  const link = 'http://example.org/content/44/4/341.short'
  const linksAs = async (type) =>
    linksOf(await recordOf(itemWith({ 'dc.type': type, 'dc.relation': link })))
  t.strictSame(await linksAs('Preprint'), [])
  t.strictSame(await linksAs('Dataset'), [`References URL ${link}`])
})

t.test('a contributor who is called the creator is that, and "et al." is no surname', async (t) => {
  const item = { 'dc.title': 'Tides', 'dc.contributor': 'Bay Survey (CREATOR)' }
  t.strictSame((await recordOf(item)).creators, [{ name: 'Bay Survey' }])
  const creator = `<creator><individualName><givenName>Ada Lee et</givenName><surName>al.</surName></individualName></creator>`
  t.strictSame((await recordOf(emlWith('', TITLE + creator))).creators, [
    { name: 'Ada Lee et al.' },
  ])
})
