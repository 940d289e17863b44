// Converts large documents: `node convert-large.js MEGABYTES [NAME]`, where the megabytes are also
// the limit. Prints each one's outcome, and the longest time for which it held the event loop.
import { CrosswalkError } from 'fastify-doi/crosswalks'
import { converted } from '../support/sources.js'
import { LARGE_DOCUMENTS } from './large-documents.js'

/**
 * The longest time for which the task kept the event loop busy. Time in which the process was not
 * running at all is other programs' doing, and does not count.
 */
async function longestStall(task) {
  let [longest, time, usage] = [0, performance.now(), process.cpuUsage()]
  let next
  const tick = () => {
    const { user, system } = process.cpuUsage(usage)
    longest = Math.max(longest, Math.min(performance.now() - time, (user + system) / 1000))
    ;[time, usage] = [performance.now(), process.cpuUsage()]
    next = setImmediate(tick)
  }
  tick()
  await task()
  clearImmediate(next)
  tick()
  clearImmediate(next)
  return longest
}

const [megabytes, ...named] = process.argv.slice(2)
const bytes = megabytes * 2 ** 20
const results = {}

for (const name of named.length > 0 ? named : Object.keys(LARGE_DOCUMENTS)) {
  const document = Buffer.from(LARGE_DOCUMENTS[name](bytes - 1000))
  if (document.length > bytes) throw new Error(`"${name}" is not within the limit`)
  globalThis.gc?.()
  let outcome = 'a record'
  const stallMs = await longestStall(() =>
    converted(document, { limits: { bytes }, maxBytes: 7.8e6 }).catch((error) => {
      if (!(error instanceof CrosswalkError)) throw error
      outcome = error.code
    }),
  )
  results[name] = { outcome, stallMs, megabytes: document.length / 2 ** 20 }
}
console.log(JSON.stringify(results))
