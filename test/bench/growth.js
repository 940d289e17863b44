import { median } from './timing.js'

const counted = (count) => count.toLocaleString('en')

/** `run(count)` resolves to its `seconds` and `megabytes`. Ten times the count may take 11 times as long. */
export async function* growthOf(what, count, run) {
  const small = Math.round(count / 10)
  // A small run on either side, so that a change in the machine's load falls on both sizes.
  const before = await run(small)
  const large = await run(count)
  const after = await run(small)
  const growth = (name, key, unit, atMost) => {
    const [a, b, c] = [large, before, after].map((each) => `${each[key].toFixed(1)} ${unit}`)
    return {
      measure: `${what} of ${counted(count)} objects, ${name} against ${counted(small)}`,
      value: large[key] / median([before[key], after[key]]),
      unit: '×',
      atMost,
      detail: `${a} against ${b} before and ${c} after`,
    }
  }
  yield growth('time', 'seconds', 's', 11)
  yield growth('peak memory', 'megabytes', 'MB', 1.3)
}
