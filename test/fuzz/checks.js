import { grown } from './inputs.js'

/** No parser's result is this many times as long as its input, beyond a record's fixed part. */
const MAX_EXPANSION = 100
const FIXED_SIZE = 20_000

/** What is wrong with a target's answer to one input: a crash, or a result out of proportion. */
export async function faultIn({ run, isRefusal }, input) {
  let result
  try {
    result = await run(input)
  } catch (error) {
    return isRefusal?.(error) ? undefined : `it throws ${String(error.stack).slice(0, 600)}`
  }
  const size = JSON.stringify(result ?? '').length
  return size > FIXED_SIZE + MAX_EXPANSION * input.length
    ? `${input.length} characters become ${size}`
    : undefined
}

const LENGTHS = [16, 128, 1024, 8192, 65_536]
/** Eight times the input takes 8 times as long where that is linear, and 64 where it is quadratic. */
const MAX_GROWTH = 24
/** Below these, the compiler and the collector decide. */
const NOTICEABLE = { ms: 40, bytes: 40e6 }

async function costOf(target, input) {
  const [usage, heap] = [process.cpuUsage(), process.memoryUsage().heapUsed]
  const fault = await faultIn(target, input)
  const { user, system } = process.cpuUsage(usage)
  return { fault, ms: (user + system) / 1000, bytes: process.memoryUsage().heapUsed - heap }
}

/** Lengthens an input step by step, and tells where its CPU time or memory outgrows it. */
export async function growthFaultIn(target, parts) {
  let before
  for (const length of LENGTHS) {
    const input = grown(parts, length)
    let cost = await costOf(target, input)
    if (cost.fault) return `at ${length} characters, ${cost.fault}`
    const outgrows = (unit) =>
      before && cost[unit] > NOTICEABLE[unit] && cost[unit] > MAX_GROWTH * before[unit]
    for (let again = 0; again < 3 && (outgrows('ms') || outgrows('bytes')); again++)
      cost = await costOf(target, input)
    if (outgrows('ms'))
      return `at ${length} characters, the time grows from ${before.ms.toFixed(1)} to ${cost.ms.toFixed(0)} ms`
    if (outgrows('bytes'))
      return `at ${length} characters, the memory grows to ${Math.round(cost.bytes / 1e6)} MB`
    before = cost
  }
  return undefined
}
