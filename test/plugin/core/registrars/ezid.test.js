import fc from 'fast-check'
import t from 'tap'
import { parseAnvl, writeAnvl } from '#plugin/core/registrars/ezid/anvl.js'
import { connect, dataciteXml, failureOf } from '../../../support/registrars.js'

const doi = '10.5072/fk2abc'
const url = 'https://example.org/abc'
const xml = dataciteXml()

t.test('ANVL escapes percent signs and line breaks, and nothing else', async (t) => {
  t.equal(
    writeAnvl({ 'a:b': 'é: 5%\r\n#+', absent: undefined, empty: '' }),
    'a%3Ab: é: 5%25%0D%0A#+\nempty: \n',
  )
  t.same(parseAnvl('a%3Ab: %C3%A9%2525\u2028x\r\nno element\n'), { 'a:b': 'Ã©%25\u2028x' })
})

t.test('any elements survive writing and parsing', async (t) => {
  const unit = fc.oneof(fc.constantFrom(...'%:\r\n# ', '%0A'), fc.string({ unit: 'binary' }))
  const names = fc.string({ unit }).filter(Boolean)
  const elements = fc.dictionary(names, fc.string({ unit }), { noNullPrototype: true })
  const survive = fc.property(elements, (sent) => {
    return JSON.stringify(parseAnvl(writeAnvl(sent))) === JSON.stringify(sent)
  })
  t.doesNotThrow(() => fc.assert(survive, { seed: 1, numRuns: 300 }))
})

t.test('an update that does not publish leaves the status alone', async (t) => {
  const { sandbox, registrar } = await connect(t, 'ezid')
  for (const state of ['reserved', 'hidden']) {
    sandbox.seed({ doi, state })
    t.equal(await registrar.update(doi, { url, xml, publish: false }), 'accepted')
    t.notMatch(sandbox.requests.at(-1).body, '_status')
    t.has(sandbox.record(doi), { state, url })
  }
})

t.test('a URL is changed without sending the metadata', async (t) => {
  const { sandbox, registrar } = await connect(t, 'ezid')
  sandbox.seed({ doi, xml })
  await registrar.update(doi, { url: 'https://example.org/?q=${identifier}', publish: false })
  t.has(sandbox.record(doi), { xml, url: 'https://example.org/?q=$%7Bidentifier%7D' })
})

t.test('an update of an unknown DOI creates nothing, and a reserved one stays so', async (t) => {
  const { sandbox, registrar } = await connect(t, 'ezid')
  t.equal(await registrar.update(doi, { url, xml, publish: true }), 'missing')
  t.same(sandbox.records(), [])
  await registrar.reserve(doi)
  t.equal(await registrar.hide(doi), 'reserved')
})

t.test('a record without XML reads with its elements in raw', async (t) => {
  const { sandbox, registrar } = await connect(t, 'ezid')
  sandbox.seed({ doi, url, elements: { 'datacite.title': 'Old', 'erc.who': 'Field Station' } })
  const copy = await registrar.read(doi)
  t.has(copy, { state: 'published', url, xml: null })
  t.has(parseAnvl(copy.raw), { 'datacite.title': 'Old', 'erc.who': 'Field Station' })
})

t.test("only EZID's own page counts as no URL", async (t) => {
  const { sandbox, registrar } = await connect(t, 'ezid')
  sandbox.seed({ doi, url: 'https://ezid.cdlib.org/id/doi:10.5072/FK2ABC' })
  t.equal((await registrar.read(doi)).url, null)
  sandbox.seed({ doi, url: 'https://example.org/id/doi:10.5072/FK2ABC' })
  t.equal((await registrar.read(doi)).url, 'https://example.org/id/doi:10.5072/FK2ABC')
})

t.test("words echoed from a refused document are not taken for EZID's", async (t) => {
  const { sandbox, registrar } = await connect(t, 'ezid')
  const title = 'no such identifier; identifier already exists, cannot create'
  const newer = dataciteXml({ title, type: 'Poster' })
  t.equal((await failureOf(registrar.create(doi, { url, xml: newer }))).kind, 'refused')
  sandbox.seed({ doi, state: 'reserved' })
  t.equal(await registrar.update(doi, { xml: newer, publish: false }), 'accepted')
  t.match(await failureOf(registrar.update(doi, { publish: true })), { message: /Poster/ })
})

t.test("of the 503s, only EZID's concurrency limit is known to have written nothing", async (t) => {
  const { sandbox, registrar } = await connect(t, 'ezid')
  for (const [body, unwritten] of [
    ['error: concurrency limit exceeded', true],
    ['<h1>Service Unavailable</h1>', false],
  ]) {
    sandbox.fail({ status: 503, body, times: 1 })
    t.has(await failureOf(registrar.hide(doi)), { kind: 'temporary', details: { unwritten } })
  }
})

t.test('a success about another DOI proves nothing', async (t) => {
  const { sandbox, registrar } = await connect(t, 'ezid')
  sandbox.fail({ status: 201, body: 'success: doi:10.9999/OTHER | ark:/b9999/other' })
  t.equal((await failureOf(registrar.create(doi, { url, xml }))).kind, 'temporary')
  t.equal((await failureOf(registrar.mint('doi:10.5072/FK2'))).kind, 'temporary')
})
