import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { median } from '../timing.js'

const ROUNDS = 21
const HOST = fileURLToPath(new URL('../start-host.js', import.meta.url))

export default async function* start() {
  const folder = mkdtempSync(join(tmpdir(), 'fastify-doi-bench-'))
  const run = (kind, file) =>
    JSON.parse(execFileSync(process.execPath, [HOST, kind, join(folder, file)]))
  const rounds = Array.from({ length: ROUNDS }, (_, round) => ({
    bare: run('bare', `bare-${round}.sqlite`),
    first: run('plugin', `${round}.sqlite`),
    later: run('plugin', `${round}.sqlite`),
  }))
  rmSync(folder, { recursive: true })

  for (const [start, label] of [
    ['later', 'A start'],
    ['first', 'The first start, which makes the ledger'],
  ]) {
    for (const [cost, name, atMost, shown] of [
      ['cpuMs', 'CPU', 1.5, (ms) => `${ms.toFixed(0)} ms`],
      ['bytes', 'memory', 1.2, (bytes) => `${(bytes / 1e6).toFixed(0)} MB`],
    ]) {
      const typical = (kind) => shown(median(rounds.map((round) => round[kind][cost])))
      yield {
        measure: `${label}: ${name} until ready, against fastify, knex, undici and saxes alone`,
        value: median(rounds.map((round) => round[start][cost] / round.bare[cost])),
        ...{ unit: '×', atMost, detail: `${typical(start)} against ${typical('bare')}` },
      }
    }
  }
}
