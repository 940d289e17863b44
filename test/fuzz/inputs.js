/** A seeded generator of whole numbers below a bound (mulberry32). */
export function randomFrom(seed) {
  let state = seed >>> 0
  return (bound) => {
    state = (state + 0x6d2b79f5) >>> 0
    let mixed = Math.imul(state ^ (state >>> 15), state | 1)
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61)
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * bound)
  }
}

/** What is awkward in any text. A target adds the signs of its own syntax. */
const AWKWARD = [
  ' ',
  '\n',
  '\r\n',
  '\r',
  '\t',
  '\0',
  '.',
  ',',
  '-',
  '(',
  ')',
  '/',
  '\\',
  '"',
  "'",
  '0',
  '1 ',
  'a',
  'A ',
  'é',
  '\u0301',
  '\u0323\u0301',
  '\u200b',
  '\ud83d',
  '😀',
  'Ã©',
  '__proto__',
]

const pick = (list, random) => list[random(list.length)]

function pieceOf({ samples, signs }, random) {
  if (random(4) > 0) return pick(random(2) ? signs : AWKWARD, random)
  const sample = pick(samples, random)
  const start = random(sample.length)
  return sample.slice(start, start + 1 + random(random(2) ? 12 : 200))
}

/** A sample with a few pieces put in, taken out or exchanged. */
export function mutated(target, random) {
  let text = pick(target.samples, random)
  for (let changes = 1 + random(4); changes > 0; changes--) {
    const at = random(text.length + 1)
    const piece = random(4) ? pieceOf(target, random) : ''
    text = text.slice(0, at) + piece + text.slice(at + (random(2) ? 0 : random(10)))
  }
  return text
}

/** A sample with a place at which one short run can be repeated to any length. */
export function growable(target, random) {
  const sample = pick(target.samples, random)
  const at = random(sample.length + 1)
  const run = Array.from({ length: 1 + random(3) }, () => pieceOf(target, random)).join('')
  return {
    start: sample.slice(0, at),
    run,
    end: random(4) ? sample.slice(at) : pieceOf(target, random),
  }
}

export const grown = ({ start, run, end }, length) =>
  start + run.repeat(Math.ceil(length / run.length)) + end
