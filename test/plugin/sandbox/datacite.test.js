import t from 'tap'
import { callSandbox, dataciteXml } from '../../support/registrars.js'

const doi = '10.1234/abc'
const url = 'https://example.org/abc'
const xml = dataciteXml()
const base64 = (text) => Buffer.from(text).toString('base64')

async function callRest(t, options) {
  const { sandbox, call } = await callSandbox(t, 'datacite-rest', options)
  const send = async (method, path, attributes, { relationships, ...headers } = {}) => {
    const body = attributes && JSON.stringify({ data: { type: 'dois', attributes, relationships } })
    const reply = await call(method, path, body, { 'content-type': 'application/json', ...headers })
    const { data, errors, ...rest } = JSON.parse(reply.slice(4) || '{}')
    return { status: Number(reply.slice(0, 3)), ...data?.attributes, ...errors?.[0], data, rest }
  }
  return { sandbox, call, send, put: (attributes) => send('PUT', `/dois/${doi}`, attributes) }
}

t.test('REST: an impossible event and a submitted state are ignored', async (t) => {
  const { put } = await callRest(t)
  t.has(await put({ doi, url, xml: base64(xml), state: 'findable' }), {
    status: 201,
    state: 'draft',
  })
  for (const [event, state] of [
    ['hide', 'draft'],
    ['show', 'draft'],
    ['nonsense', 'draft'],
    ['register', 'registered'],
    ['show', 'findable'],
    ['register', 'findable'],
    ['hide', 'registered'],
  ]) {
    t.has(await put({ event }), { status: 200, state, isActive: state === 'findable' }, event)
  }
})

t.test('REST: a wrong password makes the caller anonymous', async (t) => {
  const { sandbox, send } = await callRest(t)
  const user = 'apitest:wrong'
  const relationships = { client: { data: { type: 'clients', id: 'apitest' } } }
  t.has(await send('POST', '/dois', { doi }, { user }), { status: '404' })
  t.has(await send('POST', '/dois', { doi }, { user, relationships }), { status: '401' })
  t.has(await send('POST', '/dois', { doi }, { user: null }), { status: '401' })
  sandbox.seed({ doi, url, xml })
  t.has(await send('GET', `/dois/${doi}`, undefined, { user }), { status: 200 })
  sandbox.seed({ doi, state: 'hidden' })
  t.has(await send('GET', `/dois/${doi}`, undefined, { user }), { status: '404' })
  t.same((await send('GET', '/dois', undefined, { user })).data, [])
})

t.test('REST: language and version are retained, and return when the XML is rebuilt', async (t) => {
  const { sandbox, put } = await callRest(t)
  const more = '<language>en-US</language><version>2</version>'
  await put({ doi, xml: base64(dataciteXml({ more })) })
  t.has(await put({ doi, xml: base64(xml) }), { language: 'en', version: '2' })
  t.notMatch(sandbox.record(doi).xml, '<version>')
  await put({ titles: [{ title: 'New' }] })
  t.match(sandbox.record(doi).xml, '<version>2</version>')
  t.match(sandbox.record(doi).xml, '<title>New</title>')
})

t.test('REST: XML beside a JSON property is rebuilt, and loses a second polygon', async (t) => {
  const { sandbox, put } = await callRest(t)
  const more = `<geoLocations><geoLocation>${'<geoLocationPolygon/>'.repeat(2)}</geoLocation></geoLocations>`
  await put({ doi, xml: base64(dataciteXml({ more })), version: null, regenerate: false })
  t.equal(sandbox.record(doi).xml.match(/<geoLocationPolygon/g).length, 1)
})

t.test('REST: the identifier is corrected from the attribute, not from the path', async (t) => {
  const { sandbox, put } = await callRest(t)
  t.has(await put({ xml: base64(xml) }), { status: '404' })
  await put({ xml: base64(xml.replace('to be assigned', '10.1234/other')) })
  t.match(sandbox.record(doi).xml, '>10.1234/OTHER<')
})

t.test('REST: a record is published from JSON alone', async (t) => {
  const { put, call } = await callRest(t)
  const citation = {
    creators: [{ name: 'A' }],
    titles: [{ title: 'B' }],
    publisher: 'C',
    publicationYear: 2024,
    types: { resourceTypeGeneral: 'Text' },
  }
  t.has(await put({ ...citation, url, event: 'publish' }), { state: 'findable' })
  const accept = 'application/vnd.datacite.datacite+xml'
  t.match(await call('GET', `/dois/${doi}`, undefined, { accept }), '<creatorName>A<')
  t.match(await call('DELETE', `/dois/${doi}`), /^405 /)
})

t.test('REST: a draft skips the schema, but not the other rules', async (t) => {
  const { put, send, call } = await callRest(t)
  const withXml = (more) => ({ doi, xml: base64(dataciteXml({ more })) })
  t.has(await put({ doi, xml: base64(xml.replace(/<creators>.*\n/, '')) }), { status: 201 })
  for (const [attributes, source] of [
    [{ url, event: 'publish' }, 'creators'],
    [{ should_validate: true }, 'creators'],
    [{ ...withXml(''), event: 'publish' }, 'url'],
    [{ url: 'https://example.org/a b' }, 'url'],
    [withXml(`<rightsList><rights>${'x'.repeat(2001)}</rights></rightsList>`), 'rights_list'],
    [withXml('<contributors><contributor/></contributors>'), 'contributors'],
    [{ titles: ['A'] }, 'titles'],
  ]) {
    t.has(await put(attributes), { status: 422, source, uid: doi }, source)
  }
  const publish = (text) => put({ doi, url, xml: base64(text), event: 'publish' })
  t.match((await publish(xml.replace('kernel-4', 'kernel-3'))).title, 'no longer supported')
  t.has(await publish(dataciteXml({ type: 'Poster' })), { state: 'findable' })
  t.has(await send('POST', '/dois', { doi: '10.1234/a+b' }), { title: 'Is invalid' })
  t.match(await call('POST', '/dois', '{}'), /^400 .*following the JSONAPI spec/)
})

t.test('REST: a list is paged by its next link', async (t) => {
  const { sandbox, send } = await callRest(t)
  for (const suffix of 'abc') sandbox.seed({ doi: `10.1234/${suffix}` })
  sandbox.seed({ doi: '10.1234/d', owner: 'other' })
  const first = await send('GET', '/dois?client-id=apitest&page[size]=2&page[cursor]=1')
  t.same(first.rest.meta, { total: 3, totalPages: 2 })
  const last = await send('GET', first.rest.links.next.replace(/.*\/rest/, ''))
  t.match([last.data.length, last.data[0].id, 'next' in last.rest.links], [1, '10.1234/c', false])
})

t.test('MDS: a write overwrites, a URL publishes, and any write un-hides', async (t) => {
  const { sandbox, call } = await callSandbox(t, 'datacite-mds')
  const state = () => sandbox.record(doi).state
  const setUrl = () => call('POST', '/doi', `doi=${doi}\r\nurl=${url}`)
  t.equal(await setUrl(), "422 Can't be blank")
  t.equal(await call('PUT', `/metadata/${doi}`, xml), '201 OK (10.1234/ABC)')
  t.equal(await call('GET', `/doi/${doi}`), '204 ')
  t.equal(await call('DELETE', `/metadata/${doi}`), '200 OK')
  t.equal(state(), 'reserved')
  t.equal(await call('GET', '/doi'), '204 ')
  t.equal(await setUrl(), '201 OK')
  t.equal(await call('GET', '/doi'), '200 10.1234/ABC')
  await call('DELETE', `/metadata/${doi}`)
  t.equal(state(), 'hidden')
  const edited = dataciteXml({ title: 'Edited' }).replace('to be assigned', doi)
  t.equal(await call('POST', '/metadata', edited), '201 OK (10.1234/ABC)')
  t.match(sandbox.record(doi), { state: 'published', xml: 'Edited' })
  t.equal(await call('DELETE', `/doi/${doi}`), '405 Method not allowed')
})

t.test('MDS: a URL is form-decoded, and a bad one fails with 200', async (t) => {
  const { sandbox, call } = await callSandbox(t, 'datacite-mds')
  sandbox.seed({ doi, xml })
  const setUrl = (value) => call('PUT', `/doi/${doi}`, `doi=${doi}\nurl=${value}`)
  await setUrl('https://example.org/a%2Fb')
  t.equal(await setUrl('https://example.org/a+b'), '422 URL is not valid')
  t.equal(await setUrl('example.org'), '200 Not a valid HTTP(S) or FTP URL')
  t.equal(await call('GET', `/doi/${doi}`), '200 https://example.org/a/b')
})

t.test('MDS: hiding an unknown DOI makes an empty draft, and a prefix mints', async (t) => {
  const { sandbox, call } = await callSandbox(t, 'datacite-mds')
  t.equal(await call('DELETE', `/metadata/${doi}`), '201 ')
  t.same(sandbox.records(), [{ doi, state: 'reserved', url: null, xml: null }])
  t.match(await call('PUT', '/metadata/10.1234', xml), /^201 OK \(10\.1234\/\w{4}-\w{4}\)$/)
})

t.test("MDS: a bad request is refused in MDS's words", async (t) => {
  const { call } = await callSandbox(t, 'datacite-mds')
  const form = { 'content-type': 'application/x-www-form-urlencoded' }
  for (const [words, ...request] of [
    ["400 param 'doi' required", 'POST', '/doi', `url=${url}`],
    ["400 param 'url' required", 'POST', '/doi', `doi=${doi}`],
    ['400 doi parameter does not match', 'PUT', '/doi/10.1234/x', `doi=${doi}\nurl=${url}`],
    ['401 An Authentication object', 'GET', `/doi/${doi}`, undefined, { user: null }],
    ['401 Bad credentials', 'PUT', `/metadata/${doi}`, xml, { user: 'apitest:wrong' }],
    ['404 Not found', 'PUT', `/metadata/${doi}`, xml, { user: 'nobody:wrong' }],
    ['404 DOI not found', 'GET', `/doi/${doi}`],
    ['404 DOI is unknown to MDS', 'GET', `/metadata/${doi}`],
    ['404 Resource not found', 'GET', '/other'],
    ['415 Metadata format not recognized', 'PUT', `/metadata/${doi}`, '<a/>'],
    ['415 Content type', 'PUT', `/metadata/${doi}`, xml, form],
    [`422 DOI ${doi}: `, 'PUT', `/metadata/${doi}`, xml.replace(/<titles>.*\n/, '')],
  ]) {
    t.equal((await call(...request)).slice(0, words.length), words)
  }
})

t.test(
  'a list leaves out XML unless asked, drafts for a wrong password, and at MDS other prefixes',
  async (t) => {
    const account = {
      username: 'apitest',
      password: 'apitest',
      shoulders: ['10.1234/', '10.5678/'],
    }
    const rest = await callSandbox(t, 'datacite-rest', { accounts: [account] })
    const mds = await callSandbox(t, 'datacite-mds', { accounts: [account] })
    for (const { sandbox } of [rest, mds]) {
      sandbox.seed({ doi: '10.1234/a', xml })
      sandbox.seed({ doi: '10.1234/b', state: 'reserved' })
      sandbox.seed({ doi: '10.5678/c' })
    }
    t.notMatch(await rest.call('GET', '/dois'), '"xml"')
    t.match(await rest.call('GET', '/dois?detail=true'), /"xml".*"total":3/)
    t.match(
      await rest.call('GET', '/dois', undefined, { user: 'apitest:wrong' }),
      /^200 .*"total":2/,
    )
    t.equal(await mds.call('GET', '/doi'), '200 10.1234/A')
  },
)
