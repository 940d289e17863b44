// Converts large documents: `node convert-large.js MEGABYTES [NAME]`, where the megabytes are also
// the limit. Prints each one's outcome, and the longest time for which it held the event loop.
import { CrosswalkError } from 'fastify-doi/crosswalks'
import { converted } from '../support/sources.js'
import { LARGE_DOCUMENTS } from './large-documents.js'
import { longestOwnStall } from './timing.js'

const [megabytes, ...named] = process.argv.slice(2)
const bytes = megabytes * 2 ** 20
const results = {}

for (const name of named.length > 0 ? named : Object.keys(LARGE_DOCUMENTS)) {
  const document = Buffer.from(LARGE_DOCUMENTS[name](bytes - 1000))
  if (document.length > bytes) throw new Error(`"${name}" is not within the limit`)
  globalThis.gc?.()
  let outcome = 'a record'
  const stallMs = await longestOwnStall(() =>
    converted(document, { limits: { bytes }, maxBytes: 7.8e6 }).catch((error) => {
      if (!(error instanceof CrosswalkError)) throw error
      outcome = error.code
    }),
  )
  results[name] = { outcome, stallMs, megabytes: document.length / 2 ** 20 }
}
console.log(JSON.stringify(results))
