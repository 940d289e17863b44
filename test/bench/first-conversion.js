// Converts the file that is named, in a process that has done nothing else, as a server meets its
// first large document. Prints the longest stall and the growth of the peak resident memory.
import { readFileSync } from 'node:fs'
import { converted } from '../support/sources.js'
import { longestStall } from './timing.js'

const bytes = readFileSync(process.argv[2])
const before = process.memoryUsage.rss()
let peak = before
const sampler = setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 1)
const stallMs = await longestStall(() => converted(bytes))
clearInterval(sampler)
peak = Math.max(peak, process.memoryUsage.rss())
console.log(JSON.stringify({ stallMs, extraMegabytes: (peak - before) / 2 ** 20 }))
