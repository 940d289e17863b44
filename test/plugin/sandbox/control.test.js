import Fastify from 'fastify'
import t from 'tap'
import sandboxPlugin from 'fastify-doi/sandbox'
import { callSandbox, dataciteXml } from '../../support/registrars.js'

const doi = '10.5072/fk2abc'
const path = `/id/doi:${doi}`
const RESERVED = '_status: reserved'

t.test('a request is logged on arrival, without its credentials', async (t) => {
  const { sandbox, call } = await callSandbox(t, 'ezid')
  const hold = sandbox.hold(({ method }) => method === 'PUT')
  await call('GET', '/status')
  sandbox.clearRequests()
  const reply = call('PUT', path, RESERVED)
  const request = await hold.arrived
  t.hasStrict(sandbox.requests, [
    { api: 'ezid', method: 'PUT', path, body: RESERVED, status: null },
  ])
  t.notOk('authorization' in request.headers)
  t.equal(sandbox.record(doi), undefined, 'a held request has not been carried out')
  hold.release()
  await reply
  t.equal(request.status, 201)
})

t.test('the log can be bounded or switched off', async (t) => {
  for (const maxRequests of [0, 1]) {
    const { sandbox, call } = await callSandbox(t, 'ezid', { maxRequests })
    await call('GET', '/status')
    await call('GET', '/login')
    t.same(
      sandbox.requests.map(({ path }) => path),
      maxRequests ? ['/login'] : [],
    )
  }
})

t.test('a record is seeded, altered and removed by its DOI in any form', async (t) => {
  const { sandbox } = await callSandbox(t, 'ezid')
  sandbox.seed({ doi: 'doi:10.5072/FK2ABC', url: 'https://example.org/' })
  sandbox.seed({ doi, state: 'hidden', url: undefined })
  t.strictSame(sandbox.record(`https://doi.org/${doi}`), {
    doi,
    state: 'hidden',
    url: 'https://example.org/',
    xml: null,
  })
  t.same([sandbox.remove(doi), sandbox.remove(doi)], [true, false])
  t.throws(() => sandbox.seed({ doi: 'abc' }), /Cannot seed "abc"/)
})

t.test('a fault lasts as often as it was told, or until healed', async (t) => {
  const { sandbox, call } = await callSandbox(t, 'ezid')
  sandbox.fail({ status: 500, times: 1, when: ({ path }) => path === '/login' })
  t.match(await call('GET', '/status'), /^200/)
  t.equal(await call('GET', '/login'), '500 error: internal server error')
  t.match(await call('GET', '/login'), /^200/)
  sandbox.fail()
  t.match(await call('PUT', path, RESERVED), /^503/)
  t.match(await call('PUT', path, RESERVED), /^503/)
  sandbox.heal()
  t.match(await call('PUT', path, RESERVED), /^201/)
  t.throws(() => sandbox.fail({ mode: 'lose' }), /"lose".*lose-reply/)
})

t.test('a lost reply has written, and a reset has not', async (t) => {
  const { sandbox, call } = await callSandbox(t, 'ezid')
  for (const mode of ['reset', 'lose-reply']) {
    sandbox.fail({ mode, times: 1 })
    await t.rejects(call('PUT', path, RESERVED))
    t.equal(sandbox.records().length, mode === 'reset' ? 0 : 1)
  }
})

t.test('the same seed fails the same share of requests', async (t) => {
  const run = async (seed) => {
    const { sandbox, call } = await callSandbox(t, 'ezid', { seed })
    sandbox.fail({ rate: 0.25 })
    for (let count = 0; count < 60; count++) await call('GET', '/status')
    return sandbox.requests.map(({ status }) => status)
  }
  const statuses = await run(7)
  t.same(await run(7), statuses)
  t.notSame(await run(8), statuses)
  const failed = statuses.filter((status) => status === 503).length
  t.ok(failed > 7 && failed < 23, `${failed} of 60`)
})

t.test('latency delays the write as well as the reply', async (t) => {
  const { sandbox, call } = await callSandbox(t, 'ezid')
  sandbox.latencyMs = 60_000
  const hold = sandbox.hold()
  const cutOff = t.rejects(call('PUT', path, RESERVED))
  await hold.arrived
  hold.release()
  await fetch(`${sandbox.url}/sandbox`)
  t.same(sandbox.records(), [])
  await sandbox.close()
  await cutOff
})

t.test('validateXml refuses by returning a cause or by throwing', async (t) => {
  const validateXml = (xml) => {
    if (xml.includes('Thrown')) throw new Error('thrown cause')
    return xml.includes('Returned') ? 'returned cause' : null
  }
  const { call } = await callSandbox(t, 'datacite-mds', { validateXml })
  const store = (title) => call('PUT', `/metadata/${doi}`, dataciteXml({ title }))
  t.match(await store('Thrown'), /^422 .*thrown cause/)
  t.match(await store('Returned'), /^422 .*returned cause/)
  t.match(await store('Fine'), /^201/)
})

t.test('another process controls the sandbox over HTTP', async (t) => {
  const { sandbox, call } = await callSandbox(t, 'ezid')
  const control = (method, route, body) =>
    fetch(`${sandbox.url}/sandbox${route}`, {
      method,
      ...(body && { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } }),
    })
  const view = async (route) => (await control('GET', route)).json()

  await control('POST', '/records', { doi, xml: '<a/>' })
  t.same(await view('/records'), sandbox.records())
  t.same(await view('/records/doi:10.5072/FK2ABC'), sandbox.record(doi))
  t.equal(await (await control('GET', `/xml/${doi}`)).text(), '<a/>')
  await control('DELETE', `/records/${doi}`)
  t.same(await view(`/records/${doi}`), { error: `The sandbox has no record of ${doi}` })

  await control('POST', '/faults', { status: 502, when: { api: 'ezid', path: '/login' } })
  await call('GET', '/status')
  await call('GET', '/login')
  await control('DELETE', '/faults')
  await call('GET', '/login')
  t.same(
    (await view('/requests')).map(({ status }) => status),
    [200, 502, 200],
  )

  await control('DELETE', '/requests')
  await control('PUT', '/latency', { latencyMs: 5 })
  t.same(await view(''), { records: 0, requests: 0, latencyMs: 5 })

  for (const [body, words] of [
    [{ rate: 2 }, /rate must be <= 1/],
    [{ staus: 500 }, /"staus"/],
    [{ mode: 'lose' }, /mode.*lose-reply/],
  ]) {
    const refused = await control('POST', '/faults', body)
    t.equal(refused.status, 400)
    t.match((await refused.json()).error, words)
  }
})

t.test("as a plugin, it leaves the host's parsers, handlers and routes alone", async (t) => {
  const app = Fastify()
  app.addContentTypeParser('application/xml', { parseAs: 'string' }, async () => 'the host parsed')
  app.setErrorHandler((_error, _request, reply) => reply.code(418).send('the host handled'))
  app.addHook('onSend', async (_request, _reply, payload) => `${payload}!`)
  await app.register(sandboxPlugin, { prefix: '/fake' })
  app.post('/status', async ({ body }) => body)
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  const send = async (method, route, type, body) => {
    const headers = { 'content-type': type, authorization: `Basic ${btoa('apitest:apitest')}` }
    return (await fetch(url + route, { method, headers, body })).text()
  }
  t.equal(await send('POST', '/status', 'application/xml', '<a/>'), 'the host parsed!')
  t.equal(await send('POST', '/status', 'application/json', '{'), 'the host handled!')
  const store = () => send('PUT', `/fake/mds/metadata/${doi}`, 'application/xml', dataciteXml())
  t.equal(await store(), 'OK (10.5072/FK2ABC)')
  t.equal(app.sandbox.record(doi).state, 'reserved')

  const { arrived } = app.sandbox.hold()
  const cutOff = t.rejects(store(), 'a request that waits does not keep the host from closing')
  await arrived
  await app.close()
  await cutOff
})
