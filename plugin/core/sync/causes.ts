const LONGEST = 190
const PLACE = /\b(?:line|column) \d+[:,]? ?/g
const ADDRESS = /\b(?:https?:\/\/|(?:doi:)?10\.\d{4,5}\/)[^\s"',]*[^\s"',.:]/gi

/** An error without what is particular to its object, so that like failures fall into one group. */
export function causeOf(error: string, id: string): string {
  const asWord = new RegExp(`(?<![\\w.])${id.replace(/[$(-+.?[-^{|}]/g, '\\$&')}(?!\\w)`, 'g')
  const general = error.replace(PLACE, '').replace(ADDRESS, '…').replace(asWord, '…')
  const letters = [...general.slice(0, 2 * LONGEST + 1)]
  return letters.length > LONGEST ? `${letters.slice(0, LONGEST - 1).join('')}…` : general
}
