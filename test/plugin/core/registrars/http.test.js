import { once } from 'node:events'
import { createServer } from 'node:http'
import t from 'tap'
import { startSandbox } from 'fastify-doi/sandbox'
import { openTransport } from '#plugin/core/registrars/http.js'
import { failureOf } from '../../../support/registrars.js'

const UNKNOWN = { kind: 'temporary', details: { unwritten: false } }

async function setUp(t) {
  const sandbox = await startSandbox()
  const transport = openTransport()
  t.teardown(() => Promise.all([transport.close(), sandbox.close()]))
  const get = (options, url = `${sandbox.url}/status`) =>
    transport.send({ method: 'GET', url, headers: {} }, { timeoutMs: 20_000, ...options })
  return { sandbox, transport, get }
}

async function listen(t, handler) {
  const server = createServer(handler).listen(0, '127.0.0.1')
  await once(server, 'listening')
  t.teardown(() => server.close().closeAllConnections())
  return { server, url: `http://127.0.0.1:${server.address().port}` }
}

t.test('the User-Agent names the package and the contact, and is never a browser', async (t) => {
  const { sandbox, get } = await setUp(t)
  await get()
  await get({ contact: 'Mozilla.admin@example.org\r\n' })
  const [bare, full] = sandbox.requests.map(({ headers }) => headers['user-agent'])
  t.match(bare, /^fastify-doi\/\d+\.\d+\.\d+\S*$/)
  t.equal(full, `${bare} (mailto:mozilla.admin@example.org%0D%0A)`)
})

t.test('connections are kept alive', async (t) => {
  const { get } = await setUp(t)
  const sockets = new Set()
  const { url } = await listen(t, (request, response) => {
    sockets.add(request.socket)
    response.end()
  })
  for (let count = 0; count < 10; count++) await get({}, url)
  t.ok(sockets.size <= 2, `${sockets.size} connections`)
})

t.test('a server that hangs or trickles runs into the time limit', async (t) => {
  const { sandbox, get } = await setUp(t)
  sandbox.fail({ mode: 'hang' })
  const trickle = await listen(t, (_request, response) => {
    const timer = setInterval(() => response.write('.'), 5)
    response.on('close', () => clearInterval(timer))
  })
  for (const url of [undefined, trickle.url]) {
    const error = await failureOf(get({ timeoutMs: 100 }, url))
    t.match(error, { ...UNKNOWN, message: /no whole reply in 100 ms/ })
  }
})

t.test('a reply without end runs into the size limit', async (t) => {
  const { sandbox, get } = await setUp(t)
  sandbox.fail({ mode: 'endless' })
  t.match(await failureOf(get()), { ...UNKNOWN, message: /longer than 32 MiB/ })
})

t.test('a cut connection may have written, and a refused one has not', async (t) => {
  const { sandbox, get } = await setUp(t)
  sandbox.fail({ mode: 'reset' })
  t.has(await failureOf(get()), UNKNOWN)
  const { server, url } = await listen(t)
  await once(server.close(), 'close')
  t.match(await failureOf(get({}, url)), {
    kind: 'temporary',
    message: /ECONNREFUSED/,
    details: { unwritten: true },
  })
})

t.test('a redirect is not followed, but reported as a wrong doi.baseUrl', async (t) => {
  const { sandbox, get } = await setUp(t)
  const location = `${sandbox.url}/login`
  sandbox.fail({ status: 301, headers: { location }, times: 1 })
  const error = await failureOf(get())
  t.match(error, { kind: 'temporary', message: `redirects to ${location} (301): set doi.baseUrl` })
  t.equal(sandbox.requests.length, 1)
})

t.test('closing aborts what is in flight', async (t) => {
  const { sandbox, transport, get } = await setUp(t)
  const { arrived } = sandbox.hold()
  const failure = failureOf(get())
  await arrived
  await transport.close()
  t.match(await failure, { ...UNKNOWN, message: /destroyed/ })
})
