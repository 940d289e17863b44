import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { median } from '../timing.js'

const LARGE = Number(process.env.FASTIFY_DOI_BENCH_BACKFILL ?? 100_000)
const SMALL = Math.round(LARGE / 10)

const script = (path) => fileURLToPath(new URL(path, import.meta.url))
const counted = (count) => count.toLocaleString('en')

export default async function* backfill() {
  // A small run on either side, so that a change in the machine's load falls on both sizes.
  const before = await run(SMALL)
  const large = await run(LARGE)
  const after = await run(SMALL)
  const growth = (name, key, unit, atMost) => {
    const [a, b, c] = [large, before, after].map((each) => `${each[key].toFixed(1)} ${unit}`)
    return {
      measure: `Backfill of ${counted(LARGE)} objects, ${name} against ${counted(SMALL)}`,
      value: large[key] / median([before[key], after[key]]),
      unit: '×',
      atMost,
      detail: `${a} against ${b} before and ${c} after`,
    }
  }
  yield growth('time', 'seconds', 's', 11)
  yield growth('peak memory', 'megabytes', 'MB', 1.3)
}

/** With a process, a ledger and a sandbox of its own. */
async function run(count) {
  const folder = mkdtempSync(join(tmpdir(), 'fastify-doi-bench-'))
  const command = [script('../../../dist/plugin/cli/main.js'), 'sandbox', '--port', '0', '--json']
  const sandbox = spawn(process.execPath, command, { stdio: ['ignore', 'pipe', 'inherit'] })
  try {
    const [line] = await once(createInterface(sandbox.stdout), 'line')
    const { url } = JSON.parse(line)
    const args = [script('../one-backfill.js'), count, url, join(folder, 'doi.sqlite')]
    const result = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout)
    const { records } = await (await fetch(`${url}/sandbox`)).json()
    if ([result.registered, result.saved, records].some((done) => done !== count))
      throw new Error(`Expected ${count} DOIs, got ${JSON.stringify({ ...result, records })}`)
    return result
  } finally {
    sandbox.kill()
    rmSync(folder, { recursive: true })
  }
}
