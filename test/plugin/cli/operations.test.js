import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { folderWith, runCommand, startCommand } from '../../support/command-line.js'
import { eventually, isWrite, propertiesFor } from '../../support/host.js'
import { startSmtp } from '../../support/smtp.js'

const HOST_MODULE = `
import { MemoryRepository } from '${new URL('../../support/memory-repository.js', import.meta.url)}'
const repository = new MemoryRepository()
for (const id of ['a.1.1', 'b.1.1']) repository.put(id)
repository.put('secret.1.1', { accessPolicy: [] })
repository.put('broken.1.1', { metadata: '<eml' })
setInterval(() => {}, 1000) // as a database pool would
export default { repository }
`

async function setUp(t, overrides, files, sandboxOptions) {
  const sandbox = await startSandbox(sandboxOptions)
  t.teardown(() => sandbox.close())
  const properties = propertiesFor(sandbox, 'sqlite:doi.sqlite', {
    'doi.repository': 'host.mjs',
    ...overrides,
  })
  const folder = folderWith({ 'doi.properties': properties, 'host.mjs': HOST_MODULE, ...files })
  const run = (line, options) => runCommand(t, folder, line.split(' '), options)
  const set = (line) => appendFileSync(join(folder, 'doi.properties'), `${line}\n`)
  return { sandbox, folder, run, set }
}

t.test('backfill asks before minting, and reports an unknown id by its line', async (t) => {
  const { sandbox, run } = await setUp(
    t,
    {},
    { 'ids.csv': '\uFEFFNote;ID\r\nx;a.1.1\r\n;\r\ny;typo\r\n' },
  )
  t.match(await run('backfill --dry-run'), {
    code: 1,
    stdout: /broken\.1\.1: line 1.* 2 would be minted.* 1 would fail/s,
  })
  t.match(await run('backfill'), {
    code: 2,
    stderr: /permanent\. What fails now.*Publish up to 3 DOIs .*Nothing was minted.*--yes/s,
  })
  t.strictSame(sandbox.requests.filter(isWrite), [])
  t.match(await run('backfill --ids ids.csv', { input: 'y\n' }), {
    code: 1,
    stdout: /ids\.csv, line 4: typo: .* 1 registered/s,
  })
  t.match(sandbox.records(), { length: 1, 0: { doi: '10.5072/fk2/a.1.1' } })
})

t.test('an admin sees a failure, retries, resyncs and repairs from the command line', async (t) => {
  const { sandbox, run, set } = await setUp(t)
  sandbox.fail({ status: 403, body: 'error: forbidden', when: isWrite })
  const backfill = await run('backfill --yes --json a.1.1 b.1.1')
  t.match([backfill.code, JSON.parse(backfill.stdout)], [1, { states: { failed: 2 } }])
  t.match(await run('status'), {
    code: 1,
    stdout: /Sending is on.* 2 failed.* 2 [^\n]*forbidden\n +[ab]\.1\.1, [ab]\.1\.1/s,
  })
  sandbox.heal()
  t.match(await run('retry'), { code: 0, stdout: /2 registered/ })
  t.match(await run('retry'), { code: 0, stdout: /^Nothing has failed.*retry\.\n$/ })
  const status = await run('status --json 10.5072/FK2/a.1.1')
  t.match(
    [status.code, JSON.parse(status.stdout)],
    [0, [{ doi: '10.5072/fk2/a.1.1', state: 'registered' }]],
  )

  set('doi.publisher=Renamed')
  t.match(await run('resync --dry-run'), {
    code: 0,
    stdout: /- publisher: Example Data Repository\n {2}\+ publisher: Renamed.*2 would be updated/s,
  })
  t.notMatch(sandbox.records()[0].xml, /Renamed/)
  t.match(await run('resync'), { code: 0 })
  t.match(sandbox.records()[0].xml, /Renamed/)

  sandbox.seed({ doi: '10.5072/fk2/b.1.1', url: 'https://elsewhere.example.org/' })
  t.match(await run('verify'), {
    code: 1,
    stdout: /found url: https:\/\/elsewhere.*2 checked, 1 drifted, 0 repaired/s,
  })
  t.match(await run('verify --repair'), { code: 0, stdout: /1 drifted, 1 repaired/ })
})

t.test('check names what fails and what to do, and publishes nothing', async (t) => {
  const accounts = [{ username: 'apitest', password: 'apitest', shoulders: ['doi:10.5072/FK2'] }]
  const { sandbox, run, set } = await setUp(t, {}, {}, { accounts })
  const smtp = await startSmtp(t)
  for (const [key, value] of Object.entries(smtp.properties)) set(`${key}=${value}`)
  t.match(await run('check'), {
    code: 0,
    stdout:
      /^ok +settings.*\nok +database.*\nok +credentials.*\nok +shoulder.*\nok +repository.*\nok +mail/,
  })
  set('doi.shoulder.2=doi:10.1234/X\ndoi.repository=none.js')
  t.match(await run('check'), {
    code: 1,
    stdout: /failed +shoulder.*→ Check that doi:10\.1234\/X.*failed +repository.*none\.js/s,
  })
  set('doi.repository=host.mjs\ndoi.password=hunter2\ndoi.database=mysql://root@127.0.0.1:1/x')
  const { stdout } = await run('check --json')
  t.match(JSON.parse(stdout), {
    ok: false,
    checks: [
      { result: 'ok' },
      { name: 'database', result: 'failed' },
      { name: 'credentials', result: 'failed', advice: /doi\.password/ },
      { name: 'shoulder' },
      { name: 'host' },
    ],
  })
  t.notMatch(stdout, 'hunter2')
  t.strictSame(sandbox.records(), [])
})

t.test('a command that cannot run exits 2 with the cause', async (t) => {
  const { run } = await setUp(t, { 'doi.concurency': '3' })
  t.match(await run('status'), {
    code: 2,
    stderr: /^error: doi\.concurency .*doi\.concurrency\?\n$/,
  })
  t.match(await run('verify --fix'), { code: 2, stderr: /unknown option/ })
  t.match(await run('serve -p none.properties'), { code: 2, stderr: /none\.properties/ })
})

t.test(
  'serve runs against the sandbox command, with a typed host module, until it is stopped',
  async (t) => {
    const sandbox = startCommand(t, '.', ['sandbox', '--port', '0', '--json'])
    const { url } = JSON.parse(await eventually(() => sandbox.output.stdout))
    const overrides = { 'doi.baseUrl': url, 'doi.sweep': 'daily', 'doi.repository': 'host.ts' }
    const typed = `import host from './host.mjs'\nexport default async (): Promise<unknown> => host.repository`
    const { folder } = await setUp(t, overrides, { 'host.ts': typed })
    const serve = startCommand(t, '.', [
      'serve',
      '--port',
      '0',
      '-p',
      join(folder, 'doi.properties'),
    ])
    await eventually(
      async () => (await (await fetch(`${url}/sandbox/records`)).json()).length === 2,
    )
    const [page] = await eventually(() => /http:[^"]*\/doi\/admin/.exec(serve.output.stdout))
    const root = await fetch(new URL('/', page), { redirect: 'manual' })
    t.equal(root.headers.get('location'), '/doi/admin')
    for (const { child, done } of [serve, sandbox]) {
      child.kill('SIGTERM')
      t.equal((await done).code, 0)
    }
    t.match(serve.output.stdout, '"object":"a.1.1","doi":"10.5072/fk2/a.1.1","state":"registered"')
  },
)
