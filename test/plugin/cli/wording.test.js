import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { withProgress } from '#plugin/cli/progress.js'
import { bulkLines } from '#plugin/cli/reports.js'
import { causeOf } from '#plugin/core/sync/causes.js'
import { freshDatabase, knexFor } from '../../support/database.js'
import { startHost } from '../../support/host.js'
import { commandHost } from './command-host.js'

t.test(
  'a dry run lists each new DOI and the reasons, as a table too, and repeats no line',
  async (t) => {
    const { folder, run } = await commandHost(t, { a: {}, b: { accessPolicy: [] } })
    const { code, stdout, stderr } = await run('backfill --csv plan.csv')
    t.equal(code, 0)
    t.match(
      stdout,
      /^a: would be minted.*\n {2}Data a \(2021\), at https:.*1 because: It is private/s,
    )
    t.match(
      readFileSync(join(folder, 'plan.csv'), 'utf8'),
      /"a","","register",.*"Data a","2021","https/,
    )
    const lines = stderr.trim().split('\n')
    t.strictSame(lines, [...new Set(lines)])
  },
)

t.test("a run's counts add up, also while the sandbox is off", async (t) => {
  const knex = knexFor(await freshDatabase())
  t.teardown(() => knex.destroy())
  const { doi, repository, sandbox } = await startHost(
    t,
    { 'doi.assign': 'true', 'doi.concurrency': '1' },
    { options: { knex } },
  )
  const stopped = await startSandbox()
  await stopped.close()
  const linesOf = async (report) =>
    (await bulkLines({ api: doi, ledger: { db: knex } }, report)).join('\n')
  repository.put('foreign', { doi: '10.9999/x' })
  t.match(await linesOf(await doi.backfill()), /^Worked on 1 object:\n +1 gets no DOI/)
  t.strictSame((await doi.backfill({ dryRun: true })).leftAlone, [
    { reason: 'It already has a DOI, which does not begin with one of your shoulders.', count: 1 },
  ])
  repository.objects.delete('foreign')
  for (const id of 'abcdefghijklmnopqrst') repository.put(id)

  await doi.reload({
    'doi.baseUrl': stopped.url,
    'doi.retry.initialMs': '60000',
    'doi.retry.maxMs': '60000',
  })
  const report = await doi.backfill()
  t.ok(report.untried > 0)
  t.match(
    await linesOf(report),
    /^Worked on 20 objects:\n +20 pending\nStill queued.*: 20\.\n.*start fastify-doi sandbox/,
  )
  await doi.reload({ 'doi.baseUrl': sandbox.url })
  await doi.flush()
  t.match((await doi.preview('a')).reason, /^Its record was sent already.*verify/)
})

t.test('verify says why a lost DOI is not sent again, and counts it afterwards', async (t) => {
  const { sandbox, run, put, set } = await commandHost(t, { held: {}, closed: {} })
  await run('backfill --yes')
  put({ closed: { accessPolicy: [] } })
  await run('resync')
  set('doi.review=all')
  for (const { doi } of sandbox.records()) sandbox.remove(doi)
  const { stdout } = await run('verify --repair')
  t.match(stdout, /^held .*not repaired\n {2}It is held for your approval.*\n.*fastify-doi held/m)
  t.match(stdout, /^closed .*not repaired\n.*is private.*\n {2}You need do nothing/m)
  t.match((await run('verify')).stdout, /^0 checked.*\nNot compared: 2 DOIs/)
})

t.test('a log gets a line of progress every five seconds, if there is news', async (t) => {
  t.intercept(process.stderr, 'isTTY', { value: false })
  const written = t.capture(console, 'error')
  const ticks = []
  t.capture(globalThis, 'setInterval', (tick) => void ticks.push(tick))
  await withProgress('Checking', async (show) => show({ phase: 'listing', done: 1, total: null }))
  t.strictSame(written.args(), [], 'a short run writes none')
  await withProgress('Checking', async (show) => {
    for (const progress of [
      { phase: 'listing', done: 7, total: null },
      { phase: 'sending', done: 2, total: 9 },
      { phase: 'sending', done: 2, total: 9 },
      { phase: 'sending', done: 2, total: 9, paused: 'It is down.' },
    ]) {
      show(progress)
      ticks.at(-1)()
    }
  })
  t.strictSame(written.args().flat(), [
    'Checking: 7 objects so far',
    'Sending: 2 of 9',
    'Sending: 2 of 9. Paused: It is down.',
  ])
})

t.test("a cause leaves out its object's id, and no word that merely looks like it", async (t) => {
  for (const [id, error, cause = error] of [
    ['amp', 'Write "&amp;" in place of "&".'],
    ['title', 'The title is too long'],
    ['400', 'EZID answered with 400: bad request'],
    ['amp', 'getObject("amp") failed', 'getObject("…") failed'],
    ['snow', 'The doi of snow is wrong', 'The doi of … is wrong'],
    ['400', 'Dataset 400 has no site.', 'Dataset … has no site.'],
    ['a.1.1', 'a.1.1 would get a DOI', '… would get a DOI'],
  ])
    t.equal(causeOf(error, id), cause)
})
