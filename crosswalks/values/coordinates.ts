const PLAIN = /^-?\d+(?:\.\d+)?$/
const DEGREES = /^([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?) ?°? ?([NSEW])?$/i

/** Decimal degrees within ±`limit`, with a sign or a hemisphere, and a decimal point or comma. */
export function readDegrees(text: string, limit: 90 | 180): number | undefined {
  if (text.length > 60) return undefined
  if (PLAIN.test(text)) return within(limit, Number(text))
  const [, number, hemisphere] = DEGREES.exec(text.replace(/^[\u2212\u2013]/, '-')) ?? []
  const degrees = Number(number?.replace(',', '.'))
  return within(limit, hemisphere && /[SW]/i.test(hemisphere) ? -Math.abs(degrees) : degrees)
}

function within(limit: number, degrees: number): number | undefined {
  // Adding zero turns -0 into 0.
  return Math.abs(degrees) <= limit ? degrees + 0 : undefined
}
