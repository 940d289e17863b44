import { readdirSync, readFileSync } from 'node:fs'
import t from 'tap'
import { eventually, isWrite, REGISTRAR_NAMES, startHost } from '../../../support/host.js'
import { PRIVATE } from '../../../support/memory-repository.js'
import { dataciteXml } from '../../../support/registrars.js'

const doiOf = (name) => `10.5072/fk2${name}`
const idOf = (name) => `doi:${doiOf(name)}`
const properties = ({ drifted }) =>
  Object.fromEntries(
    drifted.map(({ doi, differences }) => [
      doi.slice(11),
      differences.map(({ property }) => property).join(),
    ]),
  )

for (const name of REGISTRAR_NAMES) {
  t.test(`${name}: an untouched set reports no drift`, async (t) => {
    const { doi, save, sandbox } = await startHost(t, { 'doi.registrar': name })
    const files = readdirSync('examples/eml-host/samples')
    for (const [n, file] of files.entries()) {
      await save(idOf(n), {
        metadata: readFileSync(`examples/eml-host/samples/${file}`),
        obsoletes: idOf(n - 1),
      })
    }
    await save(idOf('odd'), {
      title: '100% "naïve" &amp; &lt;b&gt; 🌊',
      url: 'https://example.org/a+b%2Fc?d=e&f',
    })
    await save(idOf(0), { accessPolicy: PRIVATE })
    await save(idOf('never'), { accessPolicy: PRIVATE })
    sandbox.clearRequests()
    t.strictSame(await doi.verify(), { checked: files.length + 1, drifted: [], unreadable: [] })
    t.strictSame(
      sandbox.requests.filter((request) => isWrite(request) || /never/i.test(request.path)),
      [],
    )
  })

  t.test(`${name}: a record altered behind the plugin's back is found and repaired`, async (t) => {
    const { doi, save, sandbox } = await startHost(t, { 'doi.registrar': name })
    const names = ['title', 'url', 'gone', 'hidden', 'shown', 'fine']
    for (const each of names) await save(idOf(each))
    await save(idOf('shown'), { accessPolicy: PRIVATE })
    const before = sandbox.records()
    sandbox.seed({
      doi: doiOf('title'),
      xml: sandbox.record(doiOf('title')).xml.replace('Tide', 'Tidy'),
    })
    sandbox.seed({ doi: doiOf('url'), url: 'https://elsewhere.example.org/' })
    sandbox.remove(doiOf('gone'))
    const readable = { title: 'titles', url: 'url', gone: 'state' }
    if (name !== 'datacite-mds') {
      sandbox.seed({ doi: doiOf('hidden'), state: 'hidden' })
      sandbox.seed({ doi: doiOf('shown'), state: 'published' })
      Object.assign(readable, { hidden: 'state', shown: 'state' })
    }

    sandbox.clearRequests()
    t.same(properties(await doi.verify()), readable)
    t.strictSame(sandbox.requests.filter(isWrite), [])
    const { drifted } = await doi.verify({ repair: true })
    t.strictSame(
      drifted.map(({ repaired }) => repaired),
      Object.keys(readable).map(() => true),
    )
    const trimmed = (record) => ({ ...record, xml: record.xml.trim() })
    for (const record of before) t.strictSame(trimmed(sandbox.record(record.doi)), trimmed(record))
  })
}

t.test('case, order and layout are no drift; the order of creators is', async (t) => {
  const { doi, save, sandbox } = await startHost(t)
  await save(idOf('old'))
  await save(idOf('a'), {
    metadata: readFileSync('examples/eml-host/samples/tide-pools.xml'),
    obsoletes: idOf('old'),
  })
  const { xml } = sandbox.record(doiOf('a'))
  const swap = (text, name) =>
    text.replace(
      new RegExp(`(<${name}\\b.*?</${name}>)\\s*(<${name}\\b.*?</${name}>)`, 's'),
      '$2$1',
    )
  const restyled = swap(xml, 'subject').replace('fk2old', 'FK2OLD').replace(/>\s+</g, '><')
  t.not(restyled, xml)
  sandbox.seed({ doi: doiOf('a'), xml: restyled })
  t.same(properties(await doi.verify()), {})
  sandbox.seed({ doi: doiOf('a'), xml: swap(xml, 'creator') })
  t.same(properties(await doi.verify({ ids: [doiOf('a')] })), { a: 'creators' })
})

t.test('a repair that does not succeed is not called one', async (t) => {
  const { doi, save, sandbox, repository } = await startHost(t)
  await save(idOf('a'))
  repository.put(idOf('a'), { metadata: '<eml' })
  sandbox.seed({ doi: doiOf('a'), xml: dataciteXml() })
  t.match(await doi.verify({ repair: true }), {
    drifted: [{ repaired: false, notRepaired: { cause: 'failed', message: /line 1/ } }],
  })
})

t.test('a DOI that cannot be read is reported, and an outage ends the check', async (t) => {
  const { doi, save, sandbox } = await startHost(t, { 'doi.retry.initialMs': '1' })
  for (let n = 0; n < 12; n++) await save(idOf(`n${n}x`))
  sandbox.fail({ status: 200, body: '<html>Sign in</html>', when: ({ path }) => /n3x/i.test(path) })
  t.match(await doi.verify(), {
    checked: 11,
    unreadable: [{ doi: doiOf('n3x'), error: /Sign in/ }],
  })
  sandbox.fail()
  await t.rejects(doi.verify(), { message: /cannot be read/ })
})

t.test('the periodic check repairs, but leaves a withdrawal to an admin', async (t) => {
  const { doi, save, sandbox, logs } = await startHost(t)
  for (const name of ['url', 'hidden']) await save(idOf(name))
  sandbox.seed({ doi: doiOf('url'), url: 'https://elsewhere.example.org/' })
  sandbox.seed({ doi: doiOf('hidden'), state: 'hidden' })
  await doi.reload({ 'doi.verify': 'weekly', 'doi.verify.repair': true })
  const line = await eventually(() =>
    logs.find(({ doi, msg }) => doi === doiOf('hidden') && /drift/.test(msg)),
  )
  t.match(line, { repaired: false, properties: ['state'] })
  t.match(sandbox.record(doiOf('url')).url, /repo\.example\.org/)
  t.equal(sandbox.record(doiOf('hidden')).state, 'hidden')
})
