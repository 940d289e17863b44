import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { convert, CrosswalkError } from 'fastify-doi/crosswalks'
import { outside } from '../support/outside.js'
import { WITH_FALLBACKS } from '../support/sources.js'
import { compare } from './timing.js'

// The baseline gets a copy of saxes to itself: code that two kinds of parser share runs slower,
// which would flatter the ratio.
const require = createRequire(import.meta.url)
delete require.cache[require.resolve('saxes')]
const { SaxesParser } = require('saxes')

const converted = (bytes) => convert(bytes, WITH_FALLBACKS)
const bareParse = (bytes) => new SaxesParser({ xmlns: true }).write(bytes.toString()).close()

export async function againstSaxes(name, folder, atLeast, isWanted = () => true) {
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
