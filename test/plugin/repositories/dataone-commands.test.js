import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { readResourceMap, readSystemMetadata } from 'fastify-doi/crosswalks'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { folderWith, runCommand, startCommand } from '../../support/command-line.js'
import { freshDatabase } from '../../support/database.js'
import { eventually, isWrite } from '../../support/host.js'
import { FAULTS, ORE, startMemberNode } from '../../support/member-node.js'
import { eml } from '../../support/memory-repository.js'
import { outside } from '../../support/outside.js'
import { converted, fixture } from '../../support/sources.js'

const ours = (suffix) => `doi:10.5072/FK2/${suffix}`
const bare = (id) => id.slice(4).toLowerCase()
const CSV = { formatId: 'text/csv', bytes: 'site,count\n' }

async function setUp(t, nodeOptions, lines = []) {
  const node = await startMemberNode(t, nodeOptions)
  const sandbox = await startSandbox()
  t.teardown(() => sandbox.close())
  const added = [
    `guid.doi.baseurl=${sandbox.baseUrl('ezid')}/`,
    'doi.enabled=true',
    'doi.repository=dataone',
    `doi.nodeUrl=${node.baseUrl}`,
    `doi.database=${await freshDatabase()}`,
    'doi.rateLimit=0',
    'doi.retry.initialMs=30',
    ...lines,
  ]
  const folder = folderWith({
    'metacat.properties': `${fixture('dataone/metacat.properties')}${added.join('\n')}\n`,
  })
  const args = (line) => [...line.split(' '), '-p', 'metacat.properties']
  const run = async (line) => {
    const { code, stdout, stderr } = await runCommand(t, folder, args(`${line} --json`))
    return { code, stderr, ...(stdout && JSON.parse(stdout)) }
  }
  async function serve() {
    const server = startCommand(t, folder, args('serve --port 0'))
    const [, url] = await eventually(() => /listening at ([^"]+)/.exec(server.output.stdout))
    const stop = async () => (server.child.kill('SIGTERM'), (await server.done).code)
    return { url, stop, output: server.output }
  }
  const dois = () => sandbox.records().map(({ doi }) => doi)
  const packagesOf = (id) =>
    [...(sandbox.record(id)?.xml ?? '').matchAll(/"IsPartOf"[^>]*>([^<]+)/g)].map(([, to]) => to)
  const becomes = (id, state) => eventually(() => sandbox.record(id)?.state === state)
  return { node, sandbox, run, serve, dois, packagesOf, becomes }
}

t.test('backfill and serve register the public DOIs of a Metacat, and follow it', async (t) => {
  const { node, sandbox, run, serve, dois, packagesOf, becomes } = await setUp(t, { pageCap: 4 }, [
    'doi.follow=200ms',
    'doi.sweep=1s',
    'doi.admin.token=admin-secret',
  ])
  const [map, metadata, data, secret, replica, elsewhere, series] =
    'map eml.1 data/1 secret replica elsewhere series'.split(' ').map(ours)
  const old = { modified: Date.parse('2020-01-01') }
  node.put(metadata, { ...old, seriesId: series, obsoletes: elsewhere, bytes: eml('Lagoon') })
  node.put(data, { ...old, ...CSV, archived: true })
  node.put(secret, { ...old, readers: ['authenticatedUser'], bytes: eml('Nest sites') })
  node.put(replica, { ...old, authority: 'urn:node:OTHER' })
  for (const id of ['smith.1.1', 'urn:uuid:1', 'doi:10.9999/foreign']) node.put(id, old)
  node.put(map, { modified: 0, members: [metadata, data, secret, replica, elsewhere, 'smith.1.1'] })
  node.put('private-map', { ...old, members: [metadata], readers: [] })
  const expected = [map, metadata, data, series].map(bare)

  const first = await serve()
  await eventually(() => node.count('list') >= 3)
  t.strictSame(sandbox.requests, [], 'older objects are left to backfill')
  t.equal(await first.stop(), 0)

  t.match(await run('backfill --yes'), { code: 0, remaining: 0 })
  t.strictSame(dois().sort(), expected.sort())
  t.strictSame([metadata, data].map(packagesOf), [[bare(map)], [bare(map)]])
  t.match(sandbox.record(metadata), {
    state: 'published',
    url: `https://data.example.org/metacatui/view/${encodeURIComponent(metadata)}`,
    xml: /<title>Lagoon<.*>Example Data Repository</s,
  })
  t.notMatch(JSON.stringify(sandbox.requests), /secret|replica|elsewhere|private-map|Nest/i)
  t.match(await run('status'), { code: 0, queue: { depth: 0 } })

  const late = node.put(ours('late'), CSV)
  const { url, stop, output } = await serve()
  await becomes(late, 'published')
  node.put('map/2+', { members: [late] })
  await eventually(() => packagesOf(late)[0] === `${node.baseUrl}/v2/object/map%2F2%2B`)

  sandbox.clearRequests()
  node.intercept = ({ call, id }) =>
    call === 'meta' ? FAULTS.reply(id === data ? 404 : 502, '<html></html>') : undefined
  await eventually(() => /404 that is not/.test(output.stdout) && /502 that/.test(output.stdout))
  t.strictSame(sandbox.requests.filter(isWrite), [], "a proxy's errors hide nothing")
  node.intercept = () => undefined

  node.put(late, { readers: [] })
  node.put(secret, { readers: ['public'] })
  node.objects.delete(data)
  await Promise.all([
    becomes(late, 'hidden'),
    becomes(secret, 'published'),
    becomes(data, 'hidden'),
  ])
  t.strictSame(packagesOf(secret), [bare(map)])
  t.strictSame(dois().sort(), [...expected, bare(late), bare(secret)].sort())
  t.equal(sandbox.record(metadata).state, 'published')

  const body = new FormData()
  body.set('scheme', 'DOI')
  const headers = { authorization: 'Bearer admin-secret' }
  const reply = await fetch(`${url}/v2/generate`, { method: 'POST', body, headers })
  t.match(reply.headers.get('content-type'), /^text\/xml/)
  t.equal(sandbox.record(/>(doi:.+)</.exec(await reply.text())[1]).state, 'reserved')
  t.equal(await stop(), 0)
})

t.test('the commands stop at a node that is not the one of the properties', async (t) => {
  const { node, run, sandbox } = await setUp(t, { nodeId: 'urn:node:OTHER' })
  node.put(ours('a'))
  t.match(await run('backfill --yes'), { code: 2, stderr: /OTHER, not urn:node:EXAMPLE/ })
  t.strictSame(sandbox.requests, [])
})

const corpus = outside('corpus')

t.test('of real documents, exactly the public DOIs are registered', corpus, async (t) => {
  const { node, run, serve, dois, packagesOf, becomes } = await setUp(
    t,
    { nodeId: 'urn:node:ARCTIC', pageCap: 50 },
    [
      'dataone.nodeId=urn:node:ARCTIC',
      'guid.doi.doishoulder.2=doi:10.18739/A2',
      'doi.follow=200ms',
    ],
  )
  const filesIn = (folder) =>
    readdirSync(join(corpus.path, folder)).map((name) =>
      readFileSync(join(corpus.path, folder, name)),
    )
  const attempt = (promise) => promise.catch(() => undefined)
  const modified = Date.parse('2020-01-01')

  for (const systemMetadata of filesIn('sysmeta')) {
    const stated = await attempt(readSystemMetadata(systemMetadata))
    if (!stated) continue
    const readers = stated.accessPolicy.map(({ subject }) => subject)
    const authority = stated.authoritativeMemberNode
    node.put(stated.id, { systemMetadata, readers, authority, modified })
  }
  const arctic = ['A2DF6K53C', 'A2QJ78081', 'A2RJ48X0F'].map((suffix) => `doi:10.18739/${suffix}`)

  const documents = filesIn('eml').map((bytes, n) =>
    node.put(ours(`eml.${n}`), { bytes, readers: n % 10 ? ['public'] : [], modified }),
  )
  const open = documents.filter((_, n) => n % 10)
  const refused = []
  for (const id of open) await converted(node.objects.get(id).bytes).catch(() => refused.push(id))

  // No real map names a DOI of this node, so each is served with its first member renamed.
  const packages = new Map()
  for (const [n, bytes] of filesIn('ore').entries()) {
    const members = (await attempt(readResourceMap(bytes)))?.members ?? []
    const id = ours(`data.${n}`)
    const renamed = String(bytes).replaceAll(`identifier>${members[0]}<`, `identifier>${id}<`)
    // Each member costs a request, so the two largest maps serve as the private ones.
    const readers = members.length < 500 ? ['public'] : []
    const map = node.put(ours(`map.${n}`), { formatId: ORE, bytes: renamed, readers, modified })
    if (readers.length === 0) continue
    open.push(map)
    if (renamed.includes(id)) packages.set(node.put(id, { ...CSV, modified }), map)
  }

  const report = await run('backfill --yes')
  t.strictSame(report.failures.map(({ id }) => id).sort(), refused.sort())
  t.equal(report.remaining, 0)
  t.strictSame(
    dois().sort(),
    [...arctic, ...open, ...packages.keys()]
      .filter((id) => !refused.includes(id))
      .map(bare)
      .sort(),
  )
  t.ok(packages.size > 0)
  for (const [id, map] of packages) t.strictSame(packagesOf(id), [bare(map)])

  node.objects.delete(arctic[1])
  const { stop } = await serve()
  await becomes(arctic[1], 'hidden')
  node.put(arctic[0], { readers: [] })
  await becomes(arctic[0], 'hidden')
  t.equal(await stop(), 0)
})
