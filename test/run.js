// `npm test [-- FILE_OR_FOLDER...]`: runs each tap file in a process, and prints what fails or skips.
// tap's own runner loads its module hooks into every child process, which doubles the suite's time.
import { execFile } from 'node:child_process'
import { readdirSync, statSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import pMap from 'p-map'

const TIMEOUT_S = 240
/** Fewer collections of young objects save about a tenth of the suite's time. */
const NODE_FLAGS = ['--min-semi-space-size=32']

const PRELOAD = fileURLToPath(new URL('support/preload.cjs', import.meta.url))
const NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} --require ${JSON.stringify(PRELOAD)}`

const given = process.argv.slice(2)
const files = (given.length > 0 ? given : ['test']).flatMap((path) =>
  statSync(path).isDirectory()
    ? readdirSync(path, { recursive: true })
        .filter((name) => name.endsWith('.test.js'))
        .map((name) => join(path, name))
    : [path],
)
// `.ci/run` has a file that it runs later in another way.
const except = files.indexOf(process.env.FASTIFY_DOI_TEST_EXCEPT)
if (except !== -1) files.splice(except, 1)
const totals = { pass: 0, fail: 0, skip: 0 }

async function run(file) {
  const began = Date.now()
  const options = {
    env: { ...process.env, NODE_OPTIONS, TAP_TIMEOUT: TIMEOUT_S },
    timeout: (TIMEOUT_S + 10) * 1000,
    maxBuffer: Infinity,
  }
  const { error, output } = await new Promise((resolve) => {
    execFile(process.execPath, [...NODE_FLAGS, file], options, (error, stdout, stderr) =>
      resolve({ error, output: stdout + stderr }),
    )
  })
  const summary = /^# \{ (total: .*) \}$/m.exec(output)?.[1] ?? ''
  const count = (kind) => Number(new RegExp(`${kind}: (\\d+)`).exec(summary)?.[1] ?? 0)
  const failed = Boolean(error) || count('fail') > 0 || count('total') === 0
  totals.pass += count('pass')
  totals.skip += count('skip')
  totals.fail += count('fail') || Number(failed)

  console.log(
    `${failed ? 'FAILED' : 'ok'}  ${file} (${summary}; ${((Date.now() - began) / 1000).toFixed(1)} s)`,
  )
  const isWorthShowing = (line) =>
    / # SKIP/.test(line) || (failed && !/^\s*(?:ok |1\.\.|# Subtest|$)/.test(line))
  for (const line of output.split('\n').filter(isWorthShowing)) console.log(`    ${line}`)
}

// Long files go first, so that no core idles at the end.
files.sort((a, b) => statSync(b).size - statSync(a).size)
// Tests spend part of their time waiting, so one more than there are cores keeps them all busy.
await pMap(files, run, { concurrency: Math.min(availableParallelism() + 1, 8) })
console.log(`${totals.pass} passed, ${totals.fail} failed, ${totals.skip} skipped`)
if (totals.fail > 0 || totals.pass === 0) process.exitCode = 1
