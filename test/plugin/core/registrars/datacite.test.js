import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { outside } from '../../../support/outside.js'
import { connect, dataciteXml, failureOf } from '../../../support/registrars.js'

const doi = '10.1234/abc'
const url = 'https://example.org/abc'
const xml = dataciteXml()

function restReply(status, attributes) {
  return { status, body: JSON.stringify({ data: { id: doi, attributes } }), times: 1 }
}

t.test('REST: a removed language and version really go, and the XML stays whole', async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-rest')
  const view = async () => JSON.parse((await registrar.read(doi)).raw).data.attributes
  const polygons = `<geoLocations><geoLocation>${'<geoLocationPolygon/>'.repeat(2)}</geoLocation></geoLocations>`
  const send = (more) => registrar.update(doi, { xml: dataciteXml({ more }), publish: false })
  await registrar.create(doi, { url, xml })

  await send('<language>de</language><version>2</version>')
  t.has(await view(), { language: 'de', version: '2' })
  await send(polygons)
  t.hasStrict(await view(), { language: null, version: null })
  t.match(sandbox.record(doi).xml, polygons)
})

t.test('REST: an update that does not publish sends no event', async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-rest')
  for (const state of ['reserved', 'hidden']) {
    sandbox.seed({ doi, state })
    t.equal(await registrar.update(doi, { url, xml, publish: false }), state)
    t.notMatch(sandbox.requests.at(-1).body, '"event"')
  }
})

t.test('REST: an ignored event is not taken for success', async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-rest')
  const unproven = { kind: 'doubtful', details: { unwritten: false } }
  sandbox.fail(restReply(201, { state: 'draft' }))
  t.has(await failureOf(registrar.create(doi, { url, xml })), unproven)
  sandbox.fail(restReply(200, { state: 'registered' }))
  t.has(await failureOf(registrar.update(doi, { publish: true })), unproven)
  sandbox.fail(restReply(200, { state: 'findable' }))
  t.has(await failureOf(registrar.hide(doi)), unproven)
  sandbox.fail(restReply(200, { state: 'flagged' }))
  t.has(await failureOf(registrar.update(doi, { xml, publish: false })), unproven)
  await registrar.reserve(doi)
  t.equal(await registrar.hide(doi), 'reserved')
})

t.test('REST: a DOI that did not reach the Handle system is tried again', async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-rest')
  for (const publish of [true, false]) {
    sandbox.fail(restReply(200, { state: 'findable', registered: null }))
    t.match(await failureOf(registrar.update(doi, { xml, publish })), {
      kind: 'temporary',
      message: /does not resolve yet/,
    })
  }
})

t.test('REST: an update of an unknown DOI leaves no draft', async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-rest')
  t.equal(await registrar.update(doi, { xml, publish: false }), 'missing')
  t.same(sandbox.records(), [])
  sandbox.fail({ status: 429, when: ({ method }) => method === 'DELETE' })
  t.has(await failureOf(registrar.hide(doi)), { details: { status: 429, unwritten: false } })
})

t.test('REST: of two creates that race, the loser finds the DOI taken', async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-rest')
  sandbox.fail({ status: 409 })
  t.equal(await registrar.create(doi, { url, xml }), 'taken')
  t.equal((await failureOf(registrar.mint('10.1234/'))).kind, 'temporary')
})

t.test('REST: a 404 for a malformed DOI is not blamed on the password', async (t) => {
  const { registrar } = await connect(t, 'datacite-rest')
  t.equal((await failureOf(registrar.hide('10.1234567/abc'))).kind, 'refused')
})

for (const name of ['datacite-rest', 'datacite-mds']) {
  t.test(`${name}: another account's draft reads as foreign`, async (t) => {
    const { sandbox, registrar } = await connect(t, name)
    sandbox.seed({ doi, state: 'reserved', xml, owner: 'other' })
    t.hasStrict(await registrar.read(doi), { foreign: true, url: null, xml: null })
  })

  t.test(`${name}: a URL outside the account's domains is refused`, async (t) => {
    const { registrar } = await connect(t, name, { domains: ['*.example.org'] })
    t.match(await failureOf(registrar.create(doi, { url, xml })), {
      kind: 'refused',
      message: /not allowed by repository \S+ domain settings/,
      // MDS has stored the metadata by then.
      details: { unwritten: name === 'datacite-rest' },
    })
  })
}

t.test('MDS: a rejected URL is a refusal, though it comes with a 200', async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-mds')
  sandbox.seed({ doi, url, xml })
  t.match(await failureOf(registrar.update(doi, { url: 'urn:x', publish: true })), {
    kind: 'refused',
    message: /200: Not a valid HTTP/,
    details: { unwritten: true },
  })
})

t.test('MDS: a half-finished create has written, and leaves a draft to finish', async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-mds')
  const when = ({ method, path }) => method === 'PUT' && path.startsWith('/doi/')
  sandbox.fail({ status: 429, headers: { 'retry-after': '2' }, when, times: 1 })
  t.has(await failureOf(registrar.create(doi, { url, xml })), {
    details: { unwritten: false, retryAfterMs: 2000 },
  })
  t.match(await registrar.read(doi), { state: 'reserved', url: null, xml: 'Soil cores' })
  t.equal(await registrar.update(doi, { url, publish: true }), 'published')
})

t.test('MDS: metadata alone is accepted, which proves no publication', async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-mds')
  await registrar.reserve(doi)
  t.equal(await registrar.update(doi, { xml, publish: false }), 'accepted')
  t.match(await failureOf(registrar.update(doi, { xml, publish: true })), { message: /no URL/ })
  t.equal(sandbox.record(doi).state, 'reserved')
  sandbox.seed({ doi, url })
  t.equal(await registrar.update(doi, { xml, publish: true }), 'published')
  t.equal(sandbox.record(doi).state, 'published')
})

t.test('MDS: a URL for an unknown DOI finds it missing', async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-mds')
  t.equal(await registrar.update(doi, { url, publish: true }), 'missing')
  t.equal(await registrar.update(doi, { publish: false }), 'missing')
  t.same(sandbox.records(), [])
})

t.test('MDS: a back end that is down does not make a DOI taken', async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-mds')
  sandbox.fail({ status: 403 })
  t.equal((await failureOf(registrar.create(doi, { url, xml }))).kind, 'doubtful')
})

t.test("MDS: a plain 400 in words that may be a proxy's is doubtful", async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-mds')
  sandbox.fail({ status: 400, body: 'Bad Request', times: 1 })
  t.equal((await failureOf(registrar.hide(doi))).kind, 'doubtful')
  t.equal((await failureOf(registrar.update(doi, { url: '', publish: true }))).kind, 'refused')
})

t.test('MDS: a draft without metadata is taken', async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-mds')
  sandbox.seed({ doi, state: 'reserved' })
  t.equal(await registrar.reserve(doi), 'taken')
  t.hasStrict(await registrar.read(doi), { state: 'reserved', xml: null })
})

t.test('MDS: minting does not overwrite a DOI with the suffix that it drew', async (t) => {
  const { sandbox, registrar } = await connect(t, 'datacite-mds')
  const hold = sandbox.hold()
  const failure = failureOf(registrar.mint('10.1234/'))
  const drawn = (await hold.arrived).path.replace('/doi/', '')
  sandbox.seed({ doi: drawn, url, xml })
  hold.release()
  t.has(await failure, { kind: 'temporary', details: { unwritten: true } })
  t.same(sandbox.records(), [{ doi: drawn, state: 'published', url, xml }])
})

const schema = outside('schemas/datacite-4.6')
t.test("MDS: the placeholder is valid by DataCite's XSD", { skip: schema.skip }, async (t) => {
  const { XmlDocument, XsdValidator } = await import('libxml2-wasm')
  const { xmlRegisterFsInputProviders } = await import('libxml2-wasm/lib/nodejs.mjs')
  xmlRegisterFsInputProviders()
  const path = join(schema.path, 'metadata.xsd')
  const xsd = XsdValidator.fromDoc(XmlDocument.fromBuffer(readFileSync(path), { url: path }))
  const validateXml = (text) => xsd.validate(XmlDocument.fromString(text))
  const { sandbox, registrar } = await connect(t, 'datacite-mds', { validateXml })
  t.equal(await registrar.reserve(doi), 'reserved')
  t.match(sandbox.record(doi).xml, '<title>(:unas)</title>')
  const change = { xml: dataciteXml({ type: 'Spreadsheet' }), publish: false }
  t.match(await failureOf(registrar.update(doi, change)), { message: /Spreadsheet/ })
})
