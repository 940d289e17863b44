import { fileURLToPath } from 'node:url'
import formbody from '@fastify/formbody'
import staticFiles from '@fastify/static'
import swagger from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import { Validator } from '@seriousme/openapi-schema-validator'
import Fastify from 'fastify'
import plugin from 'fastify-doi'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { freshDatabase, scratchFolder } from '../../../support/database.js'
import { propertiesFor } from '../../../support/host.js'
import { MemoryRepository } from '../../../support/memory-repository.js'

const sandbox = await startSandbox()
t.teardown(() => sandbox.close())
const headers = { user: 'root' }

async function addPlugin(app, overrides, options) {
  const properties = propertiesFor(sandbox, await freshDatabase(), overrides)
  const authenticate = ({ user }) => user && { subject: user, admin: true }
  app.addHook('preHandler', async (request) => void (request.user = request.headers.user))
  await app.register(plugin, {
    repository: new MemoryRepository(),
    properties,
    authenticate,
    ...options,
  })
}

async function addHostParts(app) {
  await app.register(swagger, {
    openapi: { openapi: '3.1.0', info: { title: 'The host', version: '1' } },
  })
  await app.register(swaggerUi)
  await app.register(staticFiles, { root: fileURLToPath(new URL('.', import.meta.url)) })
  await app.register(formbody)
  app.addSchema({ $id: 'hosts-own', type: 'object' })
  app.setErrorHandler((error, request, reply) => reply.code(418).send('The host handles it'))
  app.post('/echo', async ({ body }) => body)
  app.get('/broken', () => Promise.reject(new Error('broken')))
}

t.test('the document is valid OpenAPI, and describes every route that is not hidden', async (t) => {
  const app = Fastify()
  t.teardown(() => app.close())
  const routes = []
  app.addHook('onRoute', (route) => routes.push(route))
  await addPlugin(
    app,
    { 'doi.storage': `file:${scratchFolder()}`, 'doi.siteUrl': 'https://example.org/proxy' },
    { routePrefix: '/ids' },
  )
  const document = (await app.inject({ url: '/ids/admin/docs/json', headers })).json()
  t.same(await new Validator().validate(structuredClone(document)), { valid: true })
  t.same(document.servers, [{ url: '/proxy' }])

  const operations = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      name: `${method.toUpperCase()} ${path}`,
      ...operation,
    })),
  )
  const served = routes
    .filter(({ schema }) => !schema?.hide)
    .flatMap(({ method, url }) =>
      [method].flat().map((each) => `${each} ${url.replace(/:(\w+)|(\*)/g, '{$1$2}')}`),
    )
    .filter((name) => !name.startsWith('HEAD'))
  t.same(operations.map(({ name }) => name).sort(), served.sort())
  for (const name of ['GET /ids/admin/status', 'GET /ids/landing/{doi}'])
    t.ok(served.includes(name), name)
  for (const { name, summary, tags, parameters = [] } of operations) {
    t.ok(summary && tags, `${name} has a summary and a tag`)
    const inPath = parameters.filter((each) => each.in === 'path').map((each) => `{${each.name}}`)
    t.same(inPath, name.match(/\{.+?\}/g) ?? [])
  }

  delete document.paths['/ids/admin/status'].get.responses[200].description
  t.match(await new Validator().validate(document), { valid: false }, 'the validator can fail')
})

for (const [when, steps] of Object.entries({
  before: [addHostParts, addPlugin],
  after: [addPlugin, addHostParts],
})) {
  t.test(
    `a host's swagger, files, parsers and error handler work if they come ${when}`,
    async (t) => {
      const app = Fastify()
      t.teardown(() => app.close())
      for (const step of steps) await step(app)
      const get = (url) => app.inject({ url, headers })
      const form = { ...headers, 'content-type': 'application/x-www-form-urlencoded' }
      const post = (url, payload) => app.inject({ method: 'POST', url, headers: form, payload })

      const theirs = (await get('/documentation/json')).json()
      t.equal(theirs.info.title, 'The host')
      t.hasProps(theirs.paths, ['/echo', '/broken'])
      t.notMatch(Object.keys(theirs.paths).join(), 'admin')
      t.same(await new Validator().validate(theirs), { valid: true })
      for (const url of ['/documentation/static/swagger-ui.css', '/openapi.test.js'])
        t.equal((await app.inject(url)).statusCode, 200)
      t.same((await post('/echo', 'a=1&b=')).json(), { a: '1', b: '' })
      t.equal((await get('/broken')).statusCode, 418)

      const ours = await get('/doi/admin/docs/json')
      t.equal(ours.json().info.title, 'fastify-doi')
      t.notMatch(ours.body, /echo|hosts-own/)
      for (const path of ['', '/status', '/docs', '/docs/static/swagger-ui.css'])
        t.equal((await get(`/doi/admin${path}`)).statusCode, 200)
      t.equal((await get('/doi/admin/dois?limit=0')).statusCode, 400)
      t.equal((await post('/doi/admin/backfill', 'dryRun=true')).statusCode, 415)
      t.equal((await post('/doi/admin/view/start', 'kind=verify')).statusCode, 303)
    },
  )
}
