import { execFileSync } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { CrosswalkError } from 'fastify-doi/crosswalks'
import { outside } from '../../support/outside.js'
import { converted } from '../../support/sources.js'
import { emlOfSize, emlWithReferences } from '../large-eml.js'
import { compare, median } from '../timing.js'

// The baseline gets a copy of saxes to itself: code that two kinds of parser share runs slower,
// which would flatter the ratio.
const require = createRequire(import.meta.url)
delete require.cache[require.resolve('saxes')]
const { SaxesParser } = require('saxes')

const bareParse = (bytes) => new SaxesParser({ xmlns: true }).write(bytes.toString()).close()

export default async function* crosswalks() {
  yield await againstSaxes('DIM records', 'corpus/dim', 40, (bytes) =>
    bytes.includes('/dspace/dim'),
  )
  yield await againstSaxes('All Dublin Core records', 'corpus/dim', 30)
  yield await againstSaxes('EML documents', 'corpus/eml', 60)
  yield* largeDocument()
  yield await manyReferences()
}

async function againstSaxes(name, folder, atLeast, isWanted = () => true) {
  const measure = `${name}, bytes to validated XML, as a share of bare saxes's rate`
  const { path, skip } = outside(folder)
  if (skip) return { measure, skipped: skip }
  const files = []
  for (const file of readdirSync(path)) {
    const bytes = readFileSync(join(path, file))
    if (isWanted(bytes) && (await isReadByBoth(bytes))) files.push(bytes)
  }
  const size = files.reduce((sum, bytes) => sum + bytes.length, 0)
  // A round takes at least 2 MB, so that it outlasts the scheduler's slices.
  const batch = Array.from({ length: Math.ceil(2e6 / size) }, () => files).flat()
  const { a, b, ratio } = await compare(
    () => batch.forEach(bareParse),
    async () => {
      for (const bytes of batch) await converted(bytes)
    },
    { rounds: 21, warmUp: 5 },
  )
  const rate = (ms) => `${Math.round((batch.length / ms) * 1000)} files/s`
  const detail = `${files.length} files, ${(size / 1e6).toFixed(2)} MB: ${rate(b)} against ${rate(a)}`
  return { measure, value: ratio * 100, unit: '%', atLeast, detail }
}

async function isReadByBoth(bytes) {
  try {
    bareParse(bytes)
  } catch {
    return false
  }
  return converted(bytes).then(
    () => true,
    (error) => (error instanceof CrosswalkError ? false : Promise.reject(error)),
  )
}

async function* largeDocument() {
  const [small, large] = [emlOfSize(2), emlOfSize(20)]
  const runs = inFreshProcesses(large, 5)
  const stalls = runs.map((run) => run.stallMs)
  yield {
    measure: '20 MB of EML, longest event-loop stall',
    value: median(stalls),
    unit: ' ms',
    atMost: 50,
    detail: `median of 5 fresh processes; the worst was ${Math.max(...stalls).toFixed(1)} ms`,
  }
  const extra = Math.max(...runs.map((run) => run.extraMegabytes))
  yield { measure: '20 MB of EML, extra memory', value: extra, unit: ' MB', atMost: 100 }

  const { ratio, detail } = await growth(small, large, 10)
  yield { measure: '20 MB of EML, time against 2 MB', value: ratio, unit: '×', atMost: 12, detail }
}

/**
 * How much longer the larger document takes. The smaller is converted `factor` times a round, so
 * that both take about as long and other load on the machine falls on both alike.
 */
async function growth(smaller, larger, factor) {
  const repeatSmaller = async () => {
    for (let n = 0; n < factor; n++) await converted(smaller)
  }
  const { a, b, ratio } = await compare(() => converted(larger), repeatSmaller, {
    rounds: 9,
    warmUp: 1,
  })
  return {
    ratio: ratio * factor,
    detail: `${a.toFixed(0)} ms against ${(b / factor).toFixed(1)} ms`,
  }
}

function inFreshProcesses(bytes, count) {
  const folder = mkdtempSync(join(tmpdir(), 'fastify-doi-bench-'))
  const file = join(folder, 'large.xml')
  const script = fileURLToPath(new URL('../first-conversion.js', import.meta.url))
  try {
    writeFileSync(file, bytes)
    return Array.from({ length: count }, () =>
      JSON.parse(execFileSync(process.execPath, [script, file])),
    )
  } finally {
    rmSync(folder, { recursive: true })
  }
}

/**
 * Linear time gives 4 and quadratic 16. A smaller document is no yardstick: it fits in V8's young
 * generation, so it is spared the collector's share.
 */
async function manyReferences() {
  const { ratio, detail } = await growth(emlWithReferences(5000), emlWithReferences(20_000), 4)
  const measure = '20,000 creators by reference, time against 5,000'
  return { measure, value: ratio, unit: '×', atMost: 6, detail }
}
