const DEGREES = /^([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?) ?°? ?([NSEW])?$/i

/** Decimal degrees within ±`limit`, with a sign or a hemisphere, and a decimal point or comma. */
export function readDegrees(text: string, limit: 90 | 180): number | undefined {
  if (text.length > 60) return undefined
  const [, number, hemisphere] = DEGREES.exec(text.replace(/^[\u2212\u2013]/, '-')) ?? []
  const degrees = Number(number?.replace(',', '.'))
  if (!(Math.abs(degrees) <= limit)) return undefined
  // Adding zero turns -0 into 0.
  return (hemisphere && /[SW]/i.test(hemisphere) ? -Math.abs(degrees) : degrees) + 0
}
