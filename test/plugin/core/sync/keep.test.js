import t from 'tap'
import { isWrite, REGISTRAR_NAMES, startHost } from '../../../support/host.js'
import { eml, PRIVATE } from '../../../support/memory-repository.js'
import { dataciteXml } from '../../../support/registrars.js'

const ID = 'doi:10.5072/FK2OLD'
const DOI = '10.5072/fk2old'
const OLD_URL = 'https://old.example.org/view/old'
const OLD_XML = dataciteXml({
  more: `<subjects><subject subjectScheme="LCSH">Paleoecology</subject></subjects>
<dates><date dateType="Issued">2024-02-03</date></dates>
<relatedIdentifiers>
<relatedIdentifier relatedIdentifierType="ARK" relationType="IsIdenticalTo">ark:/12345/x1</relatedIdentifier>
<relatedIdentifier relatedIdentifierType="DOI" relationType="IsPreviousVersionOf">10.5072/fk2private</relatedIdentifier>
</relatedIdentifiers>
<sizes><size>3 kB</size></sizes>
<descriptions><description descriptionType="Abstract">The old abstract.</description></descriptions>
<geoLocations><geoLocation><geoLocationPlace>Blurred Lake</geoLocationPlace></geoLocation></geoLocations>`,
})
const withMore = (more, title = 'Ours') => eml(title).replace('</dataset>', `${more}</dataset>`)
const PLACE =
  '<coverage><geographicCoverage><geographicDescription>Exact spot</geographicDescription></geographicCoverage></coverage>'

async function takeOver(t, settings, xml = OLD_XML) {
  const host = await startHost(t, settings)
  host.sandbox.seed({ doi: DOI, url: OLD_URL, xml })
  return { ...host, sent: () => host.sandbox.record(DOI).xml }
}

for (const registrar of REGISTRAR_NAMES) {
  t.test(
    `${registrar}: a takeover keeps the citation and what we lack, and gains the rest`,
    async (t) => {
      const { doi, save, sent, sandbox, repository } = await takeOver(t, {
        'doi.registrar': registrar,
      })
      const preview = await doi.preview(repository.put(ID, { metadata: withMore(PLACE) }))
      t.equal(preview.action, 'register', 'nothing is known before the registrar is read')
      const { changes } = await doi.backfill({ dryRun: true })
      t.notMatch(
        changes[0].differences.map(({ property }) => property).join(),
        /publi|geo|desc|sizes/,
      )

      const { warnings } = await save(ID)
      for (const kept of [
        '>2024<',
        'Example Repository<',
        'Blurred Lake',
        'Paleoecology',
        '2024-02-03',
        'ark:/12345/x1',
        '3 kB',
        'The old abstract.',
        '>Ours<',
        'Varnhagen',
      ])
        t.match(sent(), kept)
      t.notMatch(sent(), /Exact spot|Soil cores|Field Station|fk2private/i)
      t.match(warnings.toSorted(), [
        /place is kept/,
        /year "2024" is kept.*"2021"/,
        /publisher "Example Repository" is kept/,
      ])
      sandbox.clearRequests()
      await save(ID)
      t.strictSame(sandbox.requests, [])
      t.match(await doi.verify(), { checked: 1, drifted: { length: 0 } })
    },
  )
}

t.test("a kept value gives way once the host's own changes, and for good", async (t) => {
  const { doi, save, sent } = await takeOver(t)
  await save(ID, { title: 'Ours' })
  await save(ID, {
    metadata: withMore('<abstract>A new abstract.</abstract>').replace('2021', '2022'),
  })
  t.match(sent(), /<publicationYear>2022.*A new abstract/s)
  t.match(sent(), /Example Repository<.*Blurred Lake/s)
  await save(ID, { title: 'Ours' })
  t.notMatch(sent(), /abstract|<publicationYear>2024/)
  await doi.reload({ 'doi.publisher': 'Renamed' })
  await doi.resync()
  t.match(sent(), /<publisher>Renamed/)
})

t.test('a fallback gives way to an inherited value, and a placeholder to ours', async (t) => {
  const xml = OLD_XML.replace('>2024<', '>0000<').replace('Example Repository', '(:unav)')
  const { save, sent } = await takeOver(t, {}, xml)
  await save(ID, { metadata: eml('') })
  t.match(sent(), /Soil cores.*Example Data Repository.*<publicationYear>2021/s)
  t.notMatch(sent(), /Metadata object/)
})

t.test('a kernel-3 record is upgraded', async (t) => {
  const xml = dataciteXml({
    more: '<geoLocations><geoLocation><geoLocationPoint>45.5 -93.25</geoLocationPoint></geoLocation></geoLocations>',
  }).replace('kernel-4', 'kernel-3')
  const { save, sent } = await takeOver(t, {}, xml)
  t.match(await save(ID), { state: 'registered' })
  t.match(sent(), /kernel-4.*>2024<.*<pointLatitude>45.5/s)
})

t.test('replace sends our record alone: for some, or for all', async (t) => {
  const some = await takeOver(t)
  await some.save(ID)
  await t.rejects(some.doi.resync({ replace: true }), { message: /needs the ids/ })
  some.sandbox.clearRequests()
  t.match(await some.doi.resync({ ids: [DOI], replace: true, dryRun: true }), {
    actions: { update: 1 },
  })
  t.strictSame(some.sandbox.requests.filter(isWrite), [])
  await some.doi.resync({ ids: [DOI], replace: true })
  await some.save(ID)
  const all = await takeOver(t, { 'doi.takeover': 'replace' })
  await all.save(ID)
  t.equal(all.sent(), some.sent())
  t.notMatch(all.sent(), /2024|Blurred|old abstract/)
})

t.test('an inherited URL comes back when the setting that replaced it is removed', async (t) => {
  const { doi, save, sandbox } = await takeOver(t, {
    'doi.url.metadata': 'https://wrong.example.org/<DOI>',
  })
  await save(ID)
  await doi.reload({ 'doi.url.metadata': 'https://worse.example.org/<DOI>' })
  await doi.resync()
  t.match(sandbox.record(DOI).url, /worse/)
  await doi.reload({ 'doi.url.metadata': undefined })
  await doi.resync()
  t.equal(sandbox.record(DOI).url, OLD_URL)
  await save(ID, { accessPolicy: PRIVATE })
  t.equal(sandbox.record(DOI).state, 'hidden')
})
