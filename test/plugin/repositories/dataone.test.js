import { text } from 'node:stream/consumers'
import t from 'tap'
import { dataoneRepository } from 'fastify-doi/repositories'
import { eventually, isWrite, startHost } from '../../support/host.js'
import { errorXml, FAULTS, NODE_ID, ORE, startMemberNode } from '../../support/member-node.js'
import { eml } from '../../support/memory-repository.js'
import { failureOf } from '../../support/registrars.js'
import { times } from '../../support/sources.js'

const DOI = 'doi:10.5072/FK2/a;b'
const PAGE = '<!DOCTYPE html><html><body>Please sign in</body></html>'
const HTML = { 'content-type': 'text/html' }
const OF_NODE = { code: 'DOI_NODE_FAILED' }

async function setUp(t, nodeOptions, options) {
  const node = await startMemberNode(t, nodeOptions)
  const repository = dataoneRepository({ baseUrl: node.baseUrl, ...options })
  t.teardown(() => repository.close())
  const failWith = (call, fault) => {
    node.intercept = (request) => (request.call === call ? fault : undefined)
  }
  return { node, repository, failWith }
}

function hostOf(t, repository, properties, given) {
  const overrides = { 'doi.nodeUrl': undefined, 'doi.follow': 'off', 'doi.sweep': 'off' }
  return startHost(t, { ...overrides, ...properties }, { ...given, options: { repository } })
}

async function listed(repository, since) {
  const ids = []
  for await (const id of repository.listObjects({ since })) ids.push(id)
  return ids.sort()
}

t.test('options are checked, and give the defaults', async (t) => {
  t.throws(() => dataoneRepository({}), { code: 'DOI_BAD_OPTION', message: /baseUrl is missing/ })
  t.throws(() => dataoneRepository({ baseUrl: 'knb/mn' }), /baseUrl is wrong: expected an http/)
  t.throws(() => dataoneRepository({ baseUrl: 'http://127.0.0.1', token: 'a b' }), /token is wrong/)
  t.strictSame(dataoneRepository({ nodeUrl: 'http://127.0.0.1/mn/v2/' }).defaults, {
    'doi.nodeUrl': 'http://127.0.0.1/mn',
    'doi.follow': '1m',
    'doi.sweep': 'daily',
    'doi.legacyIds': 'false',
  })
})

for (const kind of ['metacat', 'gmn']) {
  t.test(`${kind}: any id is read, and private, deleted and replica are told apart`, async (t) => {
    const { node, repository } = await setUp(t, { kind })
    for (const id of [DOI, 'a+b', 'ฉัน?#%2F&<;', '..']) {
      node.put(id, { bytes: eml('Kelp') })
      t.match(await repository.getObject(id), { id, accessPolicy: [{ subject: 'public' }] })
      t.equal(await text(await repository.getMetadata(id)), eml('Kelp'))
    }
    node.put('head', { seriesId: 'series' })
    node.put('private', { readers: ['authenticatedUser'] })
    node.put('replica', { authority: 'urn:node:OTHER' })
    node.put('commons', { readers: ['Anonymous'], rightsHolder: 'public' })
    t.match(await repository.getObject('series'), { id: 'head' })
    t.equal(await repository.getObject('private'), 'private')
    t.equal(await repository.getObject('gone'), 'deleted')
    t.equal(await repository.getObject('replica'), null)
    t.strictSame((await repository.getObject('commons')).accessPolicy, [
      { subject: 'public', permission: 'changePermission' },
    ])
    for (const id of ['private', 'gone', 'replica']) t.equal(await repository.getMetadata(id), null)
    t.equal(node.count('object'), 4)
  })
}

t.test('no other reply means deleted or private, or is a refusal', async (t) => {
  const { node, repository, failWith } = await setUp(t)
  const notFound = (about) => FAULTS.reply(404, errorXml('NotFound', 404, about))
  node.put(DOI)
  for (const [fault, message] of [
    [FAULTS.reply(404, PAGE, HTML), /404 that is not DataONE's.*encoded slash/],
    [FAULTS.reply(401, ''), /401 that is not DataONE's/],
    [FAULTS.reply(502, errorXml('NotFound', 404)), /502 that is not DataONE's/],
    [FAULTS.reply(404, '<error>NotFound</error>'), /404 that is not DataONE's/],
    [FAULTS.reply(401, errorXml('InvalidToken', 401)), /InvalidToken \(401\)/],
    [FAULTS.reply(500, errorXml('ServiceFailure', 500, { description: 'No pool' })), /No pool/],
    [FAULTS.reply(200, errorXml('NotFound', 404)), /error reply/],
    [notFound({ identifier: 'doi:10.5072/FK2/a b' }), /said of doi:10.5072\/FK2\/a b/],
    [notFound({ nodeId: 'urn:node:OTHER' }), /at urn:node:OTHER/],
    [FAULTS.reply(200, PAGE, HTML), /HTML page/],
    [FAULTS.reply(302, '', { location: `${node.baseUrl}/v2/meta/x` }), /redirects/],
    [FAULTS.endless('<a>', 404), /longer than 1 MiB/],
    [FAULTS.endless(' '), /longer than 24 MiB/],
    [FAULTS.reset, /closed|reset/i],
  ]) {
    failWith('meta', fault)
    t.match(await failureOf(repository.getObject(DOI)), { ...OF_NODE, message })
  }
  node.intercept = () => notFound()
  t.match(await failureOf(repository.getObject(DOI)), { message: /v2\/node: NotFound/ })
})

t.test('what is not the object fails as the node, and not as a bad document', async (t) => {
  const { node, repository, failWith } = await setUp(t)
  const read = async () => text(await repository.getMetadata(DOI))
  node.put(DOI)
  for (const [fault, message] of [
    [FAULTS.reply(200, PAGE), /HTML/],
    [FAULTS.reply(200, 'Down for maintenance', HTML), /HTML/],
    [FAULTS.reply(200, ''), /empty/],
    [FAULTS.reply(200, errorXml('ServiceFailure', 500)), /error page/],
    [FAULTS.endless('junk'), /far beyond the object's size/],
  ]) {
    failWith('object', fault)
    t.match(await failureOf(read()), { ...OF_NODE, message })
  }
  failWith('object', undefined)
  node.put(DOI, { bytes: PAGE })
  t.equal(await read(), PAGE)
})

t.test('a reply that never comes, or never ends, times out', async (t) => {
  const { node, repository, failWith } = await setUp(t, {}, { timeoutMs: 300 })
  const late = { ...OF_NODE, message: /no whole reply in 300 ms/ }
  node.put(DOI)
  failWith('meta', FAULTS.hang)
  await t.rejects(repository.getObject(DOI), late)
  failWith('object', FAULTS.stall('<eml'))
  await t.rejects(repository.getMetadata(DOI).then(text), late)
  failWith('list', FAULTS.stall('<objectList>'))
  await t.rejects(listed(repository), late)
})

t.test('metadata is streamed, and dropping the stream drops the connection', async (t) => {
  const { node, repository, failWith } = await setUp(t)
  const start = `<eml>${' '.repeat(2 ** 20)}`
  node.put(DOI, { bytes: start + start })
  let isClosed = false
  failWith('object', (response) =>
    FAULTS.stall(start)(response.on('close', () => (isClosed = true))),
  )
  for await (const chunk of await repository.getMetadata(DOI)) {
    t.match(String(chunk), /^<eml>/)
    break
  }
  await eventually(() => isClosed)
})

t.test('a node that hangs, or sends HTML or no end, is asked again', async (t) => {
  const { node, repository } = await setUp(t, {}, { timeoutMs: 500 })
  const { doi, reaches } = await hostOf(t, repository, { 'doi.timeoutMs': 500 })
  const faults = () => [FAULTS.hang, FAULTS.reply(200, PAGE, HTML), FAULTS.endless('<a/>')]
  const left = { meta: faults(), object: faults() }
  node.intercept = ({ call }) => left[call]?.shift()
  await doi.onInsert(node.put(DOI))
  await reaches(DOI, 'registered')
  t.strictSame(left, { meta: [], object: [] })
})

t.test('a map is parsed once, only if public, and an outage is not an empty map', async (t) => {
  const { node, repository, failWith } = await setUp(t)
  const members = times(10_000, (n) => `urn:uuid:${n}+/`)
  node.put('map', { members })
  failWith('object', FAULTS.reply(502, PAGE, HTML))
  t.match(await failureOf(repository.getObject('map')), OF_NODE)
  failWith('object', undefined)
  const answers = await Promise.all(times(5, () => repository.getObject('map')))
  node.put('map', { archived: true, obsoletedBy: 'map.2' })
  answers.push(await repository.getObject('map'))
  t.ok(answers.every((answer) => String(answer.members) === String(members)))
  t.equal(node.count('object'), 2)

  // A node may show the system metadata of an object that it would not hand out.
  const open = await (await fetch(`${node.baseUrl}/v2/meta/map`)).text()
  node.put('map', { systemMetadata: open.replace('>public<', '>verifiedUser<') })
  t.equal((await repository.getObject('map')).members, undefined)
  t.equal(await repository.getMetadata('map'), null)
})

t.test('a map that is damaged or lost still gets its DOI, with a warning', async (t) => {
  const { node, repository } = await setUp(t)
  const { doi, logs } = await hostOf(t, repository)
  node.put('doi:10.5072/FK2cut', { formatId: ORE, bytes: '<rdf:RDF><' })
  node.put('doi:10.5072/FK2lost', { members: [DOI] })
  node.put(DOI)
  node.intercept = ({ call, id }) =>
    call === 'object' && /lost/.test(id) ? FAULTS.reply(404, errorXml('NotFound', 404)) : undefined
  t.match(await doi.backfill(), { states: { registered: 3 }, remaining: 0 })
  t.equal(logs.filter(({ msg }) => /resource map .* cannot be read/.test(msg)).length, 2)
})

for (const kind of ['metacat', 'gmn']) {
  t.test(`${kind}: short pages and long runs of one time list each object once`, async (t) => {
    const { node, repository } = await setUp(t, { kind, pageCap: 7 })
    const now = Date.now()
    const modifiedOf = (n) => (n < 40 ? 5000 : n < 50 ? now : 4990 + (n % 23))
    const ids = times(110, (n) => node.put(`o${n}`, { modified: modifiedOf(n) }))
    node.put('replica', { authority: 'urn:node:OTHER' })
    node.put('moved', { authority: 'urn:node:OTHER', handedOver: true })
    t.strictSame(await listed(repository), ids.sort())
    t.strictSame(
      await listed(repository, new Date(5001)),
      ids.filter((id) => node.objects.get(id).modified >= 5001),
    )
  })

  t.test(`${kind}: no object is missed while others change and go`, async (t) => {
    const { node, repository } = await setUp(t, { kind, pageCap: 5 })
    const ids = times(90, (n) => node.put(`o${n}`, { modified: n < 30 ? 1040 : 1000 + n }))
    let pages = 0
    node.intercept = ({ call }) => {
      if (call !== 'list' || ++pages > 20) return
      node.objects.delete(ids[(pages * 37) % 90])
      const changed = ids[(pages * 11) % 90]
      if (node.objects.has(changed)) node.put(changed)
    }
    const found = new Set(await listed(repository))
    t.strictSame(
      [...node.objects.keys()].filter((id) => !found.has(id)),
      [],
    )
  })
}

t.test('a node that ignores the dates is paged by offset', async (t) => {
  const { node, repository } = await setUp(t, { pageCap: 4 })
  const ids = times(15, (n) => node.put(`o${n}`, { modified: n }))
  node.intercept = ({ query }) => void (delete query.fromDate, delete query.toDate)
  t.strictSame([...new Set(await listed(repository))], ids.sort())
})

t.test('a listing that cannot be whole fails', async (t) => {
  const { node, repository, failWith } = await setUp(t, { kind: 'gmn', pageCap: 4 })
  times(9, (n) => node.put(`o${n}`, { modified: 0 }))
  node.intercept = ({ query }) => void delete query.start
  await t.rejects(listed(repository), /counts 9 objects from 1970.* only 4 of them/)
  failWith('list', FAULTS.reply(200, PAGE, HTML))
  await t.rejects(listed(repository), OF_NODE)
})

t.test('the token opens a listing, and goes nowhere else', async (t) => {
  const token = 'hunter2.hunter2'
  const { node, repository, failWith } = await setUp(
    t,
    { kind: 'gmn', closedListing: true, token },
    { token },
  )
  node.put('private', { readers: [] })
  await t.rejects(listed(dataoneRepository({ baseUrl: node.baseUrl })), /Set doi.dataone.token/)
  t.strictSame(await listed(repository), ['private'])
  t.equal(await repository.getObject('private'), 'private')
  t.ok(node.requests.every(({ call, headers }) => call === 'list' || !headers.authorization))

  const here = FAULTS.reply(307, '', { location: `${node.baseUrl}/v2/object?moved=1` })
  node.intercept = ({ call, query }) => (call === 'list' && !query.moved ? here : undefined)
  t.strictSame(await listed(repository), ['private'])
  const other = await startMemberNode(t)
  failWith('list', FAULTS.reply(302, '', { location: `${other.baseUrl}/v2/object?t=${token}` }))
  await t.rejects(listed(repository), /redirects to .*\?t=\*\*\*/)
  t.strictSame(other.requests, [])
  failWith('list', FAULTS.reply(401, errorXml('InvalidToken', 401, { description: token })))
  await t.rejects(listed(repository), /InvalidToken \(401\): \*\*\* Set/)
})

t.test('the wrong node hides nothing', async (t) => {
  const { node, repository } = await setUp(t)
  const first = await hostOf(t, repository)
  await first.doi.onInsert(node.put(DOI), { wait: 20_000 })
  const { sandbox, database } = first
  sandbox.clearRequests()

  const wrong = await setUp(t, { nodeId: 'urn:node:OTHER' })
  const message = /is the node urn:node:OTHER, not urn:node:EXAMPLE/
  const named = dataoneRepository({ baseUrl: wrong.node.baseUrl, nodeId: NODE_ID })
  await t.rejects(named.getObject(DOI), message)
  await t.rejects(listed(named), message)

  node.objects.clear()
  node.nodeId = 'urn:node:OTHER'
  await t.rejects(repository.getObject(DOI), message, 'also when it took over the address just now')
  await first.app.close()

  const second = await hostOf(t, wrong.repository, {}, { sandbox, database })
  await second.doi.onUpdate(DOI)
  t.match(await second.reaches(DOI, 'failed'), { error: message }, 'the ledger remembers its node')
  t.strictSame(sandbox.requests.filter(isWrite), [])
})
