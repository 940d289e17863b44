import { execFile } from 'node:child_process'
import { readFileSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { freshDatabase } from '../../support/database.js'
import { commandHost } from './command-host.js'

const [backUp, restore, resume, move, stage] = [
  ...readFileSync('docs/backup.md', 'utf8').matchAll(/^```sh\n(.*?)^```$/gms),
].map(([, steps]) => steps)

const states = (sandbox) => sandbox.records().map(({ state }) => state)

t.test("the manual's steps back up, restore, move and stage a ledger", async (t) => {
  const { sandbox, folder, run, put } = await commandHost(t, { a: {} })
  const staging = await startSandbox()
  t.teardown(() => staging.close())
  const env = { ...process.env, NEW_DATABASE: await freshDatabase(), SANDBOX: staging.url }
  const command = `fastify-doi() { "${process.execPath}" "${resolve('dist/plugin/cli/main.js')}" "$@"; }`
  const follow = async (steps) =>
    (await promisify(execFile)('bash', ['-ec', `${command}\n${steps}`], { cwd: folder, env }))
      .stdout

  await run('backfill --yes')
  t.match(await follow(backUp), /1 doi_registrations/)
  put({ b: {} })
  await run('backfill --yes')
  put({ b: { accessPolicy: [] } })

  t.match(await follow(restore), /1 would be recovered.*1 recovered\n +1 of those to be hidden/s)
  t.strictSame(states(sandbox), ['published', 'published'])
  t.match(await follow(resume), '2 checked, 0 drifted')
  t.strictSame(states(sandbox), ['published', 'hidden'])

  t.match(await follow(move), /every row is checked.*1 registered\n +1 hidden/s)
  const before = sandbox.requests.length
  await follow(stage)
  t.strictSame([states(staging), sandbox.requests.length], [['published'], before])
})

t.test('after a lost ledger, backfill warns, and verify and recover say what to do', async (t) => {
  const { sandbox, folder, run, put } = await commandHost(t, { a: {}, b: {} })
  await run('backfill --yes')
  const { doi } = sandbox.records().find(({ url }) => url.endsWith('/b'))
  rmSync(join(folder, 'doi.sqlite'))
  t.match(await run('backfill'), {
    code: 2,
    stderr: /warning: The registrar has 2 DOIs.*fastify-doi recover.*Publish up to/s,
  })
  put({ b: { accessPolicy: [], doi } })
  await run('backfill --yes b')
  t.match(await run('verify --repair'), {
    code: 1,
    stdout: /published, though its object is private.*Run fastify-doi recover/,
  })
  sandbox.seed({ doi: '10.5072/fk2stray', url: 'https://repo.example.org/stray' })
  t.match(await run('recover'), {
    code: 1,
    stdout: /fk2stray: No object.*2 recovered.*1 unmatched.*--accept-unmatched/s,
  })
  t.equal(sandbox.record(doi).state, 'hidden')
  t.match(await run('recover --accept-unmatched'), { code: 0 })
})
