import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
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
