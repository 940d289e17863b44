import { spawnSync } from 'node:child_process'
import { createPrivateKey } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:https'
import { join } from 'node:path'
import { dataoneRepository } from 'fastify-doi/repositories'
import { startSandbox } from 'fastify-doi/sandbox'
import { SignJWT } from 'jose'
import t from 'tap'
import { isInternal } from '#plugin/repositories/dataone/internal-address.js'
import { folderWith, runCommand, startCommand } from '../../support/command-line.js'
import { freshDatabase, scratchFolder } from '../../support/database.js'
import { eventually, propertiesFor, startApp } from '../../support/host.js'
import { FAULTS } from '../../support/member-node.js'
import { eml } from '../../support/memory-repository.js'
import { startMetacat } from '../../support/metacat.js'

const DOI = 'doi:10.5072/FK2KELP'
const OWN_CHECKS = ['targets', 'page', 'metacat', 'tokens']

async function setUp(t, overrides, options) {
  const sandbox = await startSandbox()
  t.teardown(() => sandbox.close())
  const metacat = await startMetacat(t, sandbox, options)
  const properties = propertiesFor(sandbox, await freshDatabase(), {
    'doi.repository': 'dataone',
    'doi.nodeUrl': metacat.node.baseUrl,
    'doi.follow': 'off',
    'doi.sweep': 'off',
    ...overrides,
  })
  const folder = (changes) => folderWith({ 'doi.properties': { ...properties, ...changes } })
  async function check(changes) {
    const { code, stdout } = await runCommand(t, folder(changes), ['check', '--json'])
    const own = JSON.parse(stdout).checks.filter(({ name }) => OWN_CHECKS.includes(name))
    return { code, lines: own.map(({ name, result, detail }) => `${name} ${result}: ${detail}`) }
  }
  const start = (changes) => startApp(t, { properties: { ...properties, ...changes } })
  return { sandbox, metacat, node: metacat.node, folder, check, start }
}

t.test('the imitation of Metacat writes thin records when Metacat does', async (t) => {
  const { sandbox, metacat, node } = await setUp(t)
  const written = async (act) => {
    metacat.writes.length = 0
    await act()
    await metacat.settled()
    for (const { reply } of metacat.writes) t.match(reply, /^success/)
    return metacat.writes.map(({ doi }) => doi)
  }
  const series = 'doi:10.5072/FK2SERIES'
  const fields = { seriesId: series, readers: [], bytes: eml('Kelp') }
  t.strictSame(await written(() => metacat.create(DOI, fields)), [DOI, series])
  t.match(sandbox.record(DOI), { state: 'published', url: `/metacatui/view/${DOI}`, xml: '>Kelp<' })
  t.strictSame(await written(() => metacat.update(DOI, 'urn:uuid:2')), [series])
  t.strictSame(await written(() => metacat.updateSystemMetadata(DOI)), [DOI])
  t.strictSame(await written(() => metacat.archive(DOI)), [])
  t.strictSame(await written(() => metacat.create('doi:10.5072/fk2lower')), [])
  const [published, ...others] = await written(() => metacat.publish('urn:uuid:2'))
  t.strictSame([node.objects.get(published).readers, others], [['public'], [series]])
  t.throws(() => metacat.updateSystemMetadata(published, { readers: [] }), /must stay public/)

  metacat.autoPublish = false
  const reserved = await metacat.generate()
  await written(() => metacat.create(reserved, { modified: 1 }))
  t.equal(sandbox.record(reserved).state, 'reserved')
  await written(() => metacat.publishIdentifier(reserved))
  t.strictSame(
    [sandbox.record(reserved).state, node.objects.get(reserved).modified],
    ['published', 1],
  )
})

t.test("Metacat's NotFound for an object that it still lists hides no DOI", async (t) => {
  const { node } = await setUp(t)
  const repository = dataoneRepository({ baseUrl: node.baseUrl })
  t.teardown(() => repository.close())
  node.put(DOI, { seriesId: 'series', accessQueryFails: true })
  for (const id of [DOI, 'series'])
    await t.rejects(repository.getObject(id), { code: 'DOI_NODE_FAILED', message: /still lists/ })
  t.equal(await repository.getObject('gone'), 'deleted')
  node.intercept = ({ call }) => (call === 'list' ? FAULTS.reply(502, '') : undefined)
  await t.rejects(repository.getObject('gone'), { code: 'DOI_NODE_FAILED' })

  node.put('map', { members: [DOI] })
  node.intercept = ({ call }) => void node.put('map', { accessQueryFails: call === 'object' })
  await t.rejects(repository.getObject('map'), /NotFound/, 'nor does it empty a package')
})

t.test("a sweep adds no reads to Metacat's usage figures", async (t) => {
  const { node, sandbox, start } = await setUp(t, { 'doi.sweep': '100ms' })
  node.put(DOI, { bytes: eml('Kelp') })
  const { doi } = await start()
  await doi.backfill()
  await doi.flush()
  node.requests.length = 0
  await eventually(() => node.count('meta', DOI) >= 6)
  t.equal(node.count('object'), 0)
  node.put(DOI, { bytes: eml('Restored') })
  await eventually(() => sandbox.record(DOI).xml.includes('Restored'))
})

t.test(
  'generate answers as Metacat would, and a token that cannot be checked is logged',
  async (t) => {
    const { start, sandbox } = await setUp(t, { 'doi.admin.token': 'secret' })
    const { app, logs } = await start()
    const generate = async (body, token = 'secret') => {
      const headers = {
        authorization: `Bearer ${token}`,
        'content-type': 'application/x-www-form-urlencoded',
      }
      const reply = await app.inject({ method: 'POST', url: '/doi/v2/generate', headers, body })
      return />([^<\n]+)</.exec(reply.body)[1]
    }
    const doi = await generate('scheme=DOI')
    t.equal(doi, `doi:${sandbox.records()[0].doi.toUpperCase()}`)
    t.match(await generate('scheme=other'), /^autogen\.\d{19}$/)
    t.match(await generate('scheme=other&fragment=lee'), /^lee\.\d{19}$/)
    t.match(await generate('scheme=other&fragment=a+b'), /fragment must/)
    for (const token of ['eyJa.b.c', 'eyJa.b.d'])
      t.match(await generate('scheme=UUID', token), /Sign in/)
    t.equal(logs.filter(({ msg }) => /token was refused.*doi.dataone.cnUrl/.test(msg)).length, 1)
  },
)

const skip = spawnSync('openssl', ['version']).status !== 0 && 'openssl is not installed'

t.test(
  "tokens are checked with the Coordinating Node's key, if it is trusted",
  { skip },
  async (t) => {
    const cwd = scratchFolder()
    const options =
      '-x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=cn -addext subjectAltName=IP:127.0.0.1'
    spawnSync('openssl', ['req', ...options.split(' ')], { cwd })
    const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(cwd, name)))
    let requests = 0
    const cn = createServer({ key, cert }, (_, response) => response.end(String(requests++)))
    await once(cn.listen(0, '127.0.0.1'), 'listening')
    t.teardown(() => cn.close())
    const { folder, start } = await setUp(t, {
      'doi.dataone.cnUrl': `https://127.0.0.1:${cn.address().port}/cn`,
    })
    const token = await new SignJWT({ sub: 'ada', exp: Date.now() / 1000 + 600 })
      .setProtectedHeader({ alg: 'RS256' })
      .sign(createPrivateKey(key))
    const statusAt = async (url, bearer) => {
      const body = new URLSearchParams({ scheme: 'UUID' })
      const headers = { authorization: `Bearer ${bearer}` }
      return (await fetch(`${url}/doi/v2/generate`, { method: 'POST', headers, body })).status
    }

    const { app, logs } = await start()
    t.equal(await statusAt(await app.listen({ port: 0, host: '127.0.0.1' }), token), 401)
    t.ok(logs.some(({ msg }) => /cannot be fetched: self-signed/.test(msg)))

    const { NODE_EXTRA_CA_CERTS = '' } = process.env
    process.env.NODE_EXTRA_CA_CERTS = join(cwd, 'cert')
    const { output } = startCommand(t, folder(), ['serve', '--port', '0'])
    Object.assign(process.env, { NODE_EXTRA_CA_CERTS })
    const [, url] = await eventually(() => /listening at ([^"]+)/.exec(output.stdout))
    t.equal(await statusAt(url, token), 200)
    t.equal(await statusAt(url, `${token.slice(0, -8)}AAAAAAAA`), 401)
    t.equal(requests, 1)
  },
)

t.test('an internal address is known by its spelling', async (t) => {
  const internal =
    'localhost metacat metacat.prod.svc mn.cluster.local. 127.0.0.1 10.1.2.3 172.31.0.1 192.168.1.1 [::1] [fd00::1] [::ffff:10.0.0.1]'
  const open = 'data.example.org local.example.org 172.32.0.1 203.0.113.5 [2001:db8::1]'
  const hosts = `${internal} ${open}`.split(' ')
  t.equal(hosts.filter((host) => isInternal(`http://${host}:8080/mn`)).join(' '), internal)
})

t.test('at a production registrar, check fails an internal target and tries a page', async (t) => {
  const { node, check } = await setUp(t, { 'doi.environment': 'production' })
  const view = `${new URL(node.baseUrl).origin}/nowhere/<IDENTIFIER>`
  const published = 'https://data.example.org/<IDENTIFIER>'
  // The node is empty, so no page is asked for.
  t.match(await check({ 'doi.url.metadata': published, 'doi.url.data': published }), {
    code: 0,
    lines: [/^targets ok/, /^page skipped/],
  })
  node.put(DOI, { modified: 1 })
  node.put('doi:10.5072/FK2PRIVATE', { readers: [] })
  t.match(await check(), {
    code: 1,
    lines: [/^targets failed: .*http:\/\/127.0.0.1/, /^page ok: .*KELP/],
  })
  t.match((await check({ 'doi.url.metadata': view })).lines[1], /^page warning: .*answers 404/)
})

t.test('check says what replacing Metacat loses, and notices when both write', async (t) => {
  const { metacat, check, start } = await setUp(t)
  metacat.create(DOI)
  await metacat.settled()
  const { doi } = await start()
  await doi.backfill()
  const off = { 'guid.doi.enabled': 'false' }
  t.match(await check(off), {
    code: 0,
    lines: [/^metacat warning: .*Publish button/, /^tokens warning: no DataONE token/],
  })
  t.match((await check({ 'guid.doi.enabled': 'true' })).lines, [
    /^metacat warning: .*both register/,
  ])
  metacat.updateSystemMetadata(DOI)
  await metacat.settled()
  t.match((await check(off)).lines[0], /^metacat warning: .*shorter record of 10.5072\/fk2kelp/)
})
