import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { withProgress } from '#plugin/cli/progress.js'
import { causeOf } from '#plugin/core/sync/causes.js'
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
