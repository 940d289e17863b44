/* eslint-disable no-control-regex */
import { repairDoubleEncoding } from './double-encoding.js'

/** No more of one text is read. The longest real descriptions have about a third of this. */
export const MAX_TEXT_LENGTH = 250_000

const NEEDS_NORMALISING = /[^ -~]| {2}/
/** Latin letters, dashes and quotation marks need nothing either. */
const BEYOND_LATIN = /[^\t\n\r -~\xa1-\u02ff\u2010-\u2027]/
const LINE_BREAKS = / [\t\n\r ]+|[\t\n\r][\t\n\r ]*/g

/** What XML 1.0 forbids, lone surrogates included; the replacement character; terminal colours. */
const FORBIDDEN = /\x1b\[[\d;]{1,12}m|[\0-\x08\x0e-\x1f\ud800-\udfff\ufffd-\uffff]/gu
/** Every byte of a document is tested, and one greedy match is quicker than a search. */
const SURELY_ALLOWED = /[ -\ud7ff\t\n\r]*/y
const INVISIBLE = /[\x7f-\x84\x86-\x9f\u200b\ufeff]/g
// The ideographic space is left: it is part of how Japanese names and titles are written.
const SPACES =
  /[\t-\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f]{2,}|[\t-\r\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f]/g
/** In double-encoded text these are parts of letters, which normalising would destroy. */
const FRAGILE = /[\x80-\xa0]/
/** Composing takes time by the square of a run of accents. Unicode's stream-safe limit is 30. */
const PILED_ACCENTS = /(?<!\p{M})(\p{M}{30})\p{M}+/gu
const MAY_COMPOSE = /[^\0-\u02ff\u2010-\u2027]/

function bounded(text: string): string {
  return text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}…` : text
}

export function withoutForbidden(text: string): string {
  SURELY_ALLOWED.lastIndex = 0
  if (SURELY_ALLOWED.test(text) && SURELY_ALLOWED.lastIndex === text.length) return text
  // Word processors write a vertical tab or form feed between words, which must stay apart.
  return text.replace(FORBIDDEN, '').replace(/[\v\f]/g, ' ')
}

/** One line of text: composed (NFC), trimmed, single-spaced, and free of what XML forbids. */
export function normalise(raw: string): string {
  const whole = bounded(raw)
  const text = whole.trim()
  if (!NEEDS_NORMALISING.test(text)) return text
  if (!BEYOND_LATIN.test(whole)) return text.replace(LINE_BREAKS, ' ')
  const repaired = FRAGILE.test(whole) ? repairDoubleEncoding(whole, FRAGILE) : text
  const line = withoutForbidden(repaired).replace(INVISIBLE, '').replace(SPACES, ' ').trim()
  return MAY_COMPOSE.test(line) ? line.replace(PILED_ACCENTS, '$1').normalize() : line
}

export const PARAGRAPH_BREAK = '\n\n'

/** As `normalise`, but a blank line stays, as the break between two paragraphs. */
export function normaliseParagraphs(raw: string): string {
  if (!raw.includes('\n') && !raw.includes('\r')) return normalise(raw)
  return bounded(raw)
    .split(/(?:\r\n|\r(?!\n)|\n)[ \t]*[\r\n]/)
    .map(normalise)
    .filter(Boolean)
    .join(PARAGRAPH_BREAK)
}

/** Cuts text to at most `max` UTF-16 units, at a word where it can, and marks the cut. */
export function shorten(text: string, max: number): string {
  if (text.length <= max) return text
  const start = text.slice(0, max - 1).replace(/[\ud800-\udbff]$/, '')
  const space = start.lastIndexOf(' ')
  return `${(space > max * 0.8 ? start.slice(0, space) : start).trimEnd()}…`
}

/** A value as a message shows it. */
export function quote(text: string): string {
  return JSON.stringify(shorten(text, 80))
}

/** For a message or a header: each run of spaces and control characters becomes one space. */
export function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim()
}
