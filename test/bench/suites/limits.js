import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { LARGE_DOCUMENTS } from '../large-documents.js'

const SCRIPT = fileURLToPath(new URL('../convert-large.js', import.meta.url))

/** Each document is converted in a fresh process with a heap of 512 MB. A crash misses the target. */
export default async function* limits() {
  for (const name of Object.keys(LARGE_DOCUMENTS)) {
    const args = ['--max-old-space-size=512', '--expose-gc', SCRIPT, '64', name]
    const { status, signal, stdout } = spawnSync(process.execPath, args, { timeout: 120_000 })
    const result = status === 0 ? JSON.parse(stdout)[name] : undefined
    yield {
      measure: `${name}, longest event-loop stall`,
      value: result?.stallMs ?? Infinity,
      unit: ' ms',
      atMost: 100,
      detail: result
        ? `${result.megabytes.toFixed(0)} MB gave ${result.outcome}`
        : `the process ended with ${signal ?? status}`,
    }
  }
}
