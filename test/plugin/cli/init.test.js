import { existsSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'dot-properties'
import Fastify from 'fastify'
import doi from 'fastify-doi'
import t from 'tap'
import { healthRoutes } from '#plugin/cli/health.js'
import { folderWith, runCommand } from '../../support/command-line.js'
import { knexFor } from '../../support/scratch-database.js'

const written = (folder) => readFileSync(join(folder, 'doi.properties'), 'utf8')
const switchedToReal = (text) => parse(text.replace(/^#(?=doi\.)/gm, ''))

t.test('init asks until it has an answer, and keeps the text as typed', async (t) => {
  const folder = folderWith({})
  const input =
    'eprints\nDSpace\ndatacite-rest\nhttps://a.example.org/server\n\ndatacite-rest\nÉcole \\ #1 = Bay\n'
  t.match(await runCommand(t, folder, ['init'], { input }), {
    code: 0,
    stdout: /doi sandbox\n.*check/s,
    stderr: /Expected an http or https URL.*\nDSpace's server address/,
  })
  const rehearsal = parse(written(folder))
  t.match(rehearsal, {
    'doi.repository': 'dspace',
    'doi.dspace.url': 'https://a.example.org/server',
    'doi.registrar': 'datacite-rest',
    'doi.publisher': 'École \\ #1 = Bay',
    'doi.baseUrl': 'http://127.0.0.1:8091',
    'doi.admin.token': /^[\w-]{32}$/,
  })
  t.equal(rehearsal['doi.dspace.user'], undefined)
  t.equal(statSync(join(folder, 'doi.properties')).mode & 0o777, 0o600)

  const before = written(folder)
  t.match(await runCommand(t, folder, ['init', '--demo']), { code: 2, stderr: /exists already/ })
  t.equal(written(folder), before)
})

t.test("a Metacat's account and companion mode wait for the switch to EZID", async (t) => {
  const folder = folderWith({
    'm.properties': {
      'dataone.nodeName': 'Bay Data',
      'guid.doi.username': 'bay',
      'guid.doi.password': 'hunter2',
      'guid.doi.baseurl': 'https://ezid.example.org',
      'guid.doi.autoPublish': 'false',
      'guid.doi.doishoulder.1': 'doi:10.5063/F1',
    },
  })
  await runCommand(t, folder, ['init', '--from', 'm.properties', '--address', 'https://n.example'])
  const text = written(folder)
  t.notMatch(text, 'hunter2')
  t.notMatch(parse(text), { 'doi.username': /./ })
  t.match(parse(text), { 'doi.baseUrl': /127\.0\.0\.1/, 'doi.shoulder.1': 'doi:10.5063/F1' })
  const unfilled = folderWith({ 'doi.properties': text.replace(/^#(?=doi\.pass)/m, '') })
  t.match(await runCommand(t, unfilled, ['backfill', '--yes']), {
    code: 2,
    stderr: /doi.password is still FILL-IN-PASSWORD/,
  })
  t.match(switchedToReal(text), {
    'doi.baseUrl': 'https://ezid.example.org',
    'doi.username': 'bay',
    'doi.dataone.companion': 'true',
    'doi.database': 'sqlite:doi.sqlite',
  })
})

t.test("init says why it chose MDS, and how to start the sandbox's DSpace", async (t) => {
  const local = {
    'dspace.server.url': 'http://127.0.0.1:8091/dspace/server',
    'identifier.doi.prefix': '10.5072',
    'crosswalk.dissemination.DataCite.publisher': 'Bay',
  }
  const init = async (...flags) => {
    const folder = folderWith({ 'local.cfg': local })
    const { stdout } = await runCommand(t, folder, ['init', '--from', 'local.cfg', ...flags])
    return { stdout, text: written(folder) }
  }
  const advice = /datacite-mds.*to datacite-rest, and the #doi.baseUrl .* https:..api.datacite.org/s
  const mds = await init()
  t.match(mds, { stdout: advice, text: advice })
  t.match(mds.stdout, 'fastify-doi sandbox --dspace\n')
  t.equal(switchedToReal(mds.text)['doi.baseUrl'], 'https://mds.datacite.org')
  const rest = await init('--registrar', 'datacite-rest')
  t.notMatch(rest.stdout, 'datacite-mds')
  t.equal(switchedToReal(rest.text)['doi.baseUrl'], 'https://api.datacite.org')
})

t.test('init writes nothing where an answer is missing or wrong', async (t) => {
  const folder = folderWith({ 'other.properties': { colour: 'red' } })
  const flags = '--repository metacat --registrar ezid --publisher Lab'
  for (const [line, stderr] of [
    [flags, /pass --address/],
    [`${flags} --address nowhere`, /doi.nodeUrl is "nowhere"/],
    ['--from typo.cfg', /^error: --from: there is no typo\.cfg\. Check the path/],
    ['--from other.properties', /neither Metacat's settings nor DSpace's/],
  ]) {
    t.match(await runCommand(t, folder, ['init', ...line.split(' ')]), { code: 2, stderr })
  }
  t.notOk(existsSync(join(folder, 'doi.properties')))
  t.match(await runCommand(t, folder, ['check']), { stdout: /run fastify-doi init/ })
})

t.test("the demo's invented objects are kept from a real registrar", async (t) => {
  const properties = { 'doi.repository': 'demo', 'doi.baseUrl': 'https://registrar.invalid' }
  await t.rejects(Fastify().register(doi, { properties }).ready(), /must be a sandbox/)
})

const idle = { repository: { getObject: async () => null, getMetadata: async () => null } }
const properties = { 'doi.baseUrl': 'http://127.0.0.1:1', 'doi.database': 'sqlite::memory:' }

t.test('the health route fails when the ledger does', async (t) => {
  const knex = knexFor(`sqlite:${join(folderWith({}), 'host.sqlite')}`)
  const app = Fastify()
  t.teardown(() => app.close())
  await app.register(doi, { ...idle, knex, properties })
  healthRoutes(app)
  t.equal((await app.inject('/doi/health')).statusCode, 200)
  await knex.destroy()
  t.match(await app.inject('/health'), { statusCode: 503, body: '{"status":"unavailable"}' })
})

t.test("Fastify's prefix option gives a warning, though the host has no logger", async (t) => {
  const warnings = []
  process.on('warning', ({ message }) => warnings.push(message))
  const app = Fastify()
  await app.register(doi, { ...idle, properties, prefix: '/pids' })
  await app.close()
  t.match(warnings, [/routes stay at \/doi\. Use routePrefix/])
})
