const LONGEST = 190
const PLACE = /\b(?:line|column) \d+[:,]? ?/g
const ADDRESS = /\b(?:https?:\/\/|(?:doi:)?10\.\d{4,5}\/)[^\s"',]*[^\s"',.:]/gi
const WHERE_A_NAME_STANDS = String.raw`(?<=^|\("|\b(?:of|for|object) )`
const NOT_WITHIN_A_TERM = String.raw`(?<![\w.&#<]|\b(?:with|answered|HTTP) (?=\d{3}\b))`

/** An error without what is particular to its object, so that like failures fall into one group. */
export function causeOf(error: string, id: string): string {
  const escaped = id.replace(/[$(-+.?[-^{|}]/g, '\\$&')
  // An id such as `amp`, `title` or `400` may also be one of the error's own words.
  const before = /^\p{L}+$/u.test(id) ? WHERE_A_NAME_STANDS : NOT_WITHIN_A_TERM
  const asWord = new RegExp(`${before}${escaped}(?![\\w>]|\\.\\w)`, 'g')
  const general = error.replace(PLACE, '').replace(ADDRESS, '…').replace(asWord, '…')
  const letters = [...general.slice(0, 2 * LONGEST + 1)]
  return letters.length > LONGEST ? `${letters.slice(0, LONGEST - 1).join('')}…` : general
}
