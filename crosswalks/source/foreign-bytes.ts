import { isUtf8 } from 'node:buffer'

// Any bytes can be read as Windows-1252, so only their pattern tells whether that gives words.

const RUN = /[\x80-\xff]+/g

/** Western text has few accents in a row, though it may repeat a dash or a space. */
const LONG_RUN = /^(?=.{4})(?!(.)\1*(.)(?:\1|\2)*$)|^[\xc0-\xff]{6}/s
/** Chinese, Japanese and Korean write a sign or an accent as two bytes, the first of them one of these. */
const TWO_BYTE_SIGN = /^(?!\xa1[\xa1\xbf-\xda])[\xa1\xa6\xa8][\xa1-\xfe]|^\xa3[\xa8\xa9\xac]/
/** The spaces, quotation marks, dashes and signs that stand around a Western word or number. */
const WESTERN_EDGE = /^[\x84\x85\x91-\x97\xa0\xab\xb0\xb1\xbb]+|[\x85\x91-\x97\xa0\xab\xae\xbb]+$/g

/** GBK's accents, Greek letters, quotation marks and common signs. */
const GBK_SIGN =
  /^(?:\xa8[\xa1-\xba]|\xa6[\xa1-\xd8]|\xa1[\xa1-\xb1\xc0\xc1\xe3]|\xa3[\xa8\xa9\xac])/

/** GBK's successor writes other letters in four bytes, of which Windows-1252 lacks the first. */
export const hasGb18030 = (latin1: string): boolean => /\x81\d[\x81-\xfe]\d/.test(latin1)

export const isUtf8Run = (run: string): boolean => isUtf8(Buffer.from(run, 'latin1'))

/** The runs of bytes beyond ASCII, in a text that has one character for each byte. */
export const runsIn = (latin1: string): string[] => latin1.match(RUN) ?? []

/** Whether the run is neither UTF-8 nor what anybody writes in Windows-1252. */
export function isForeign(run: string): boolean {
  const start = run.slice(0, 40)
  return (
    (LONG_RUN.test(start.replace(WESTERN_EDGE, '')) || TWO_BYTE_SIGN.test(start)) && !isUtf8Run(run)
  )
}

/** How many bytes are foreign, if most of those beyond ASCII are. Else 0. */
export function foreignBytes(runs: readonly string[]): number {
  const count = runs.filter(isForeign).join('').length
  return count * 2 > runs.join('').length ? count : 0
}

/**
 * Whether foreign runs are simplified Chinese, or its accents and signs. Korean and Japanese use the
 * same bytes, but other rows: Korean's letters end at 0xC8, and Japanese needs the kana of 0xA4 and 0xA5.
 */
export function isGbk(runs: readonly string[]): boolean {
  const pairs = runs.flatMap((run) => run.match(/..?/gs) ?? [])
  const share = (row: RegExp, among = pairs): number =>
    among.filter((pair) => row.test(pair)).length / among.length
  if (share(/^[\xa1-\xa3\xa6\xa8\xb0-\xf7][\xa1-\xfe]/) < 0.95) return false
  const characters = pairs.filter((pair) => pair >= '\xb0')
  if (characters.length === 0) return share(GBK_SIGN) === 1
  return (
    characters.length >= 4 &&
    share(/^[\xc9-\xd7]/, characters) >= 0.2 &&
    share(/^[\xd8-\xff]/, characters) <= 0.1
  )
}
