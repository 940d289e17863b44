import t from 'tap'
import { writeAnvl } from '#plugin/core/registrars/ezid/anvl.js'
import { callSandbox, dataciteXml } from '../../support/registrars.js'

const doi = '10.5072/fk2abc'
const path = `/id/doi:${doi}`
const xml = dataciteXml()
const RESERVED = '_status: reserved'
const bad = (reason) => `400 error: bad request - ${reason}`

t.test('a DOI is public by default, and then stays', async (t) => {
  const { sandbox, call } = await callSandbox(t, 'ezid')
  t.equal(
    await call('PUT', path, writeAnvl({ datacite: xml })),
    '201 success: doi:10.5072/FK2ABC | ark:/b5072/fk2abc',
  )
  t.equal(sandbox.record(doi).state, 'published')
  t.equal(await call('DELETE', path), bad('identifier status does not support deletion'))
  t.equal(await call('POST', path, RESERVED), bad('_status: invalid identifier status change'))
  await call('POST', path, '_status: unavailable | by request')
  t.match(await call('GET', path), '\n_status: unavailable | by request\n')
})

t.test('a reserved DOI is read by anybody, and can be deleted', async (t) => {
  const { sandbox, call } = await callSandbox(t, 'ezid')
  await call('PUT', path, RESERVED)
  const read = await call('GET', path, undefined, { user: 'apitest:wrong' })
  t.match(read, `\n_target: ${sandbox.baseUrl('ezid')}/id/doi:10.5072/FK2ABC\n`)
  t.equal(await call('DELETE', path), '200 success: doi:10.5072/FK2ABC')
  t.equal(await call('GET', path), bad('no such identifier'))
})

t.test('a PUT is validated as a new record, even with update_if_exists', async (t) => {
  const { sandbox, call } = await callSandbox(t, 'ezid')
  sandbox.seed({ doi, xml })
  const upsert = (body) => call('PUT', `${path}?update_if_exists=yes`, body)
  t.equal(await upsert('_status: unavailable'), bad('_status: invalid identifier status change'))
  t.match(await upsert('_target: https://example.org/'), 'not satisfied: no creator.')
  t.equal(await upsert(writeAnvl({ datacite: xml })), '201 success: doi:10.5072/FK2ABC')
})

t.test("a bad request is refused in EZID's words", async (t) => {
  const { sandbox, call } = await callSandbox(t, 'ezid')
  const document = (text) => writeAnvl({ _status: 'reserved', datacite: text })
  for (const [body, words] of [
    ['a: 5%', 'ANVL parse error (percent-decode error)'],
    ['a', 'ANVL parse error (no colon in line)'],
    [': a', 'ANVL parse error (empty label)'],
    ['a: 1\na: 2', 'ANVL parse error (repeated label)'],
    ['a: 1\n\n b', 'ANVL parse error (no previous label for continuation line)'],
    ['_status: Public', '_status: invalid identifier status'],
    ['_export: maybe', "_export: value must be 'yes' or 'no'"],
    ['_created: 1', '_created: field is not settable'],
    ['_target: http://intranet/a', 'Enter a valid URL.'],
    [`_target: https://example.org/${'a'.repeat(2000)}`, 'Enter a valid URL.'],
    ['datacite.creator: A\ndatacite.title: B', 'no publisher.'],
    [document('<resource'), 'XML parse error'],
    [document(xml.replace('UTF-8', 'ISO-8859-1')), 'must be UTF-8'],
    [document(xml.replace('kernel-4', 'kernel-3')), 'schema version 3 is deprecated'],
    [document(xml.replace('"DOI"', '"ARK"')), 'no <identifier> element'],
  ]) {
    const reply = await call('PUT', path, body)
    t.ok(reply.startsWith(bad('')) && reply.includes(words), words)
  }
  t.equal(await call('PUT', `${path}?x=1`, RESERVED), bad("unrecognized URL query parameter 'x'"))
  t.match(await call('PUT', path, RESERVED, { 'content-type': 'text/xml' }), 'must be text/plain')
  for (const id of ['DOI:10.5072/FK2A', 'doi:10.5072/FK2//A', 'doi:10.0507/A', 'doi:10.5072/%23']) {
    t.equal(await call('PUT', `/id/${id}`, RESERVED), bad('invalid identifier'), id)
  }
  t.equal(await call('PATCH', path, RESERVED), '405 error: method not allowed')
  t.same(sandbox.records(), [])
})

t.test('elements are read as EZID reads them, and merged one by one', async (t) => {
  const { call } = await callSandbox(t, 'ezid')
  await call('PUT', path, `# note\n${RESERVED}\r\na: %C3%A9%01é\n  more\rb: 1`)
  await call('POST', path, 'b:\n_target: http://localhost/${identifier}')
  const read = await call('GET', path)
  t.match(read, '\na: Ã© é more\n')
  t.match(read, '\n_target: http://localhost/doi:10.5072/FK2ABC\n')
  t.notMatch(read, '\nb:')
})

t.test('XML comes back with its meaning, but not its bytes', async (t) => {
  const { sandbox, call } = await callSandbox(t, 'ezid')
  const more = '<descriptions><description>a &amp; b<br/> c</description></descriptions>'
  await call('PUT', path, writeAnvl({ datacite: dataciteXml({ more }) }))
  const stored = sandbox.record(doi).xml
  t.match(stored, /^<\?xml version="1.0"\?>\n<resource .*xsi:schemaLocation=/)
  t.match(stored, '<description>a &amp; b<br/> c</description>')
})

t.test('what came with schema 4.7 is refused, and the document echoed', async (t) => {
  const { call } = await callSandbox(t, 'ezid')
  for (const attribute of [
    'relatedIdentifierType="RAiD"',
    'relationType="Other"',
    'relationTypeInformation="x"',
  ]) {
    const more = `<relatedIdentifiers><relatedIdentifier ${attribute}/></relatedIdentifiers>`
    const reply = await call('PUT', path, writeAnvl({ datacite: dataciteXml({ more }) }))
    t.match(reply, /^400 .*Metadata validation error.*is not allowed.*Soil cores/, attribute)
  }
})

t.test('a browser or an XML Accept gets HTML', async (t) => {
  const { call } = await callSandbox(t, 'ezid')
  t.match(await call('GET', path, undefined, { accept: 'application/xml' }), '200 <!DOCTYPE')
  t.match(await call('GET', path, undefined, { 'user-agent': 'Mozilla/5.0' }), '200 <!DOCTYPE')
})

t.test('an account has its own shoulders and the test shoulder', async (t) => {
  const { call } = await callSandbox(t, 'ezid', {
    accounts: [
      { username: 'apitest', password: 'apitest', shoulders: ['doi:10.1234/A'] },
      { username: 'other', password: 'other', shoulders: ['doi:10.1234/B'] },
    ],
  })
  const mint = (shoulder) => call('POST', `/shoulder/doi:${shoulder}`, RESERVED)
  t.match(await mint('10.1234/A'), /^201 success: doi:10.1234\/A\w+ \| ark:/)
  t.match(await mint('10.5072/FK2'), /^201/)
  t.equal(await mint('10.1234/B'), '403 error: forbidden')
  t.equal(await mint('10.1234/C'), bad('no such shoulder'))
  t.equal(await call('GET', '/login'), '200 success: session cookie returned')
  t.equal(await call('GET', '/login', undefined, { user: 'other:x' }), '401 error: unauthorized')
  t.equal(await call('GET', '/status', undefined, { user: null }), '200 success: EZID is up')
})

t.test("an account's seventeenth request at a time is turned away", async (t) => {
  const { sandbox, call } = await callSandbox(t, 'ezid', { latencyMs: 50 })
  const holds = Array.from({ length: 17 }, () => sandbox.hold())
  const replies = Promise.all(holds.map(() => call('GET', path)))
  await Promise.all(holds.map(({ arrived }) => arrived))
  holds.forEach(({ release }) => release())
  const busy = (await replies).filter((reply) => reply.startsWith('503'))
  t.same(busy, ['503 error: concurrency limit exceeded'])
})

t.test('a batch download appears later, in a bucket that takes no password', async (t) => {
  const { call } = await callSandbox(t, 'ezid')
  const form = { 'content-type': 'application/x-www-form-urlencoded' }
  const request = (body, more) => call('POST', '/download_request', body, { ...form, ...more })
  t.match(await request('format=anvl', { user: 'apitest:wrong' }), /^401/)
  t.match(await request('type=doi'), 'missing required parameter: format')
  t.match(await request('format=anvl&shoulder=x'), 'invalid parameter: shoulder')
  const url = (await request('format=anvl')).replace('200 success: ', '')
  const early = await fetch(url)
  t.same([early.redirected, early.status], [true, 404])
  t.match(await call('GET', early.url.replace(/.*\/ezid/, '')), /^400 .*InvalidArgument/s)
  t.equal((await fetch(url)).status, 200)
})
