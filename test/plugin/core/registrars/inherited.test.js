import t from 'tap'
import { readDataCiteRecord } from '#crosswalks/datacite/read-record.js'
import { REGISTRARS } from '#plugin/core/registrars/index.js'
import { connect, failureOf } from '../../../support/registrars.js'
import { skipXsd, xsdErrors } from '../../../support/xsd.js'

const doi = '10.1234/abc'
const url = 'https://example.org/abc'
const kernel3 = `<resource xmlns="http://datacite.org/schema/kernel-3">
<identifier identifierType="DOI">10.1234/ABC</identifier>
<creators><creator><creatorName>Field Station</creatorName></creator></creators>
<titles><title>Soil cores</title></titles>
<publisher>Old Repository</publisher>
<publicationYear>2013</publicationYear>
<contributors><contributor contributorType="Funder"><contributorName>Soil Fund</contributorName></contributor></contributors>
<geoLocations><geoLocation><geoLocationPoint>31.5 -67.25</geoLocationPoint></geoLocation></geoLocations>
</resource>`
const KEPT = {
  titles: [{ title: 'Soil cores' }],
  publisher: { name: 'Old Repository' },
  fundingReferences: [{ funderName: 'Soil Fund' }],
}

for (const name of Object.keys(REGISTRARS)) {
  t.test(
    `${name}: a kernel-3 record can be hidden, repointed and restored, and says the same`,
    async (t) => {
      const { sandbox, registrar } = await connect(t, name)
      const moved = `${url}/moved`
      for (const [state, operation, expected] of [
        ['published', () => registrar.hide(doi), { state: 'hidden', url }],
        [
          'published',
          () => registrar.update(doi, { url: moved, publish: false }),
          { state: 'published', url: moved },
        ],
        ['hidden', () => registrar.update(doi, { publish: true }), { state: 'published', url }],
      ]) {
        sandbox.seed({ doi, state, url, xml: kernel3 })
        await operation()
        const { xml, ...record } = sandbox.record(doi)
        t.has(record, expected)
        t.match(xml, /kernel-4.*<publicationYear>2013<.*<pointLatitude>31.5</s)
        t.has(await readDataCiteRecord(xml), KEPT)
      }
      await t.test('by the XSD', { skip: skipXsd }, async (t) =>
        t.same(xsdErrors(sandbox.record(doi).xml), []),
      )
    },
  )

  t.test(`${name}: a record that lacks a mandatory property can be hidden`, async (t) => {
    const { sandbox, registrar } = await connect(t, name)
    sandbox.seed({
      doi,
      url,
      xml: kernel3.replace('kernel-3', 'kernel-4').replace(/<(publi|creators).*/g, ''),
    })
    t.equal(await registrar.hide(doi), 'hidden')
    const { xml } = sandbox.record(doi)
    t.match(xml, /Soil cores.*<publisher>\(:unav\).*>0000</s)
    await t.test('by the XSD', { skip: skipXsd }, async (t) => t.same(xsdErrors(xml), []))
  })

  t.test(`${name}: a record is not rewritten for a refusal that has another cause`, async (t) => {
    const { sandbox, registrar } = await connect(t, name)
    sandbox.seed({ doi, url, xml: kernel3, owner: 'other' })
    await failureOf(registrar.hide(doi))
    sandbox.seed({ doi, owner: 'apitest' })
    await failureOf(registrar.update(doi, { url: 'https://exa mple', publish: false }))
    t.same(sandbox.record(doi), { doi, state: 'published', url, xml: kernel3 })
  })
}

t.test(
  'EZID: elements without XML read as a record, and can be hidden though incomplete',
  async (t) => {
    const { sandbox, registrar } = await connect(t, 'ezid')
    const elements = {
      'datacite.title': 'Soil & <cores>',
      'erc.what': 'Other',
      'erc.who': 'Field Station',
      'datacite.publicationyear': '2013',
      'datacite.resourcetype': 'Dataset/metadata',
    }
    sandbox.seed({ doi, url, elements })
    const copy = await registrar.read(doi)
    const expected = {
      titles: [{ title: 'Soil & <cores>' }],
      creators: [{ name: 'Field Station' }],
    }
    t.equal(copy.xml, null)
    t.has(await readDataCiteRecord(copy.elementsXml), expected)
    t.equal(await registrar.hide(doi), 'hidden')
    t.has(await readDataCiteRecord(sandbox.record(doi).xml), expected)
    t.match(sandbox.record(doi).xml, /2013.*"Dataset">metadata/s)
    t.equal((await registrar.read(doi)).elementsXml, undefined)
  },
)

t.test('EZID: publishing a DOI that Metacat reserved lets it into the search', async (t) => {
  const { sandbox, registrar } = await connect(t, 'ezid')
  const elements = {
    _export: 'no',
    'dc.title': 'A',
    'dc.creator': 'B',
    'dc.publisher': 'C',
    'dc.date': '2013',
  }
  sandbox.seed({ doi, state: 'reserved', elements })
  await registrar.update(doi, { url, publish: false })
  t.match((await registrar.read(doi)).raw, '_export: no')
  await registrar.update(doi, { url, publish: true })
  t.match((await registrar.read(doi)).raw, '_export: yes')
})

t.test("EZID: Metacat's mark of a private object is told from a withdrawal", async (t) => {
  const { sandbox, registrar } = await connect(t, 'ezid')
  for (const [seed, expected] of [
    [{ state: 'hidden', elements: { _export: 'no' } }, true],
    [{ state: 'hidden', elements: { _export: 'no' }, reason: 'retracted' }, undefined],
    [{ state: 'hidden', elements: {}, reason: null }, undefined],
    [{ state: 'published', elements: { _export: 'no' } }, undefined],
  ]) {
    sandbox.seed({ doi, url, ...seed })
    t.equal((await registrar.read(doi)).hiddenAsPrivate, expected)
  }
})
