import type { Warn } from '../warnings.js'
import { folded } from './lookup.js'
import { remember } from './remember.js'
import { quote } from './text.js'

/** In English, German, French, Spanish, Portuguese, Italian and Dutch, without accents. */
const MONTHS = [
  'january januar janner janvier enero janeiro gennaio januari',
  'february februar fevrier febrero fevereiro febbraio februari',
  'march marz mars marzo marco maart',
  'april avril abril aprile',
  'may mai mayo maio maggio mei',
  'june juni juin junio junho giugno',
  'july juli juillet julio julho luglio',
  'august aout agosto augustus',
  'september septembre septiembre setembro settembre',
  'october oktober octobre octubre outubro ottobre',
  'november novembre noviembre novembro',
  'december dezember decembre diciembre dezembro dicembre',
].map((names) => names.split(' '))

/** The number of the one month whose name begins so. */
const monthOf = remember((word): string | undefined => {
  const fits = (names: string[]): boolean => names.some((name) => name.startsWith(word))
  const index = word.length < 3 ? -1 : MONTHS.findIndex(fits)
  return index !== -1 && index === MONTHS.findLastIndex(fits) ? String(index + 1) : undefined
})

const ISO = /^(-?\d{4})(?:-(\d\d)(?:-(\d\d))?)?$/
/** A year, a month or a day that the calendar surely has. */
const PLAIN = /^[12]\d{3}(?:-(?:0[1-9]|1[0-2])(?:-(?:0[1-9]|1\d|2[0-8]))?)?$/
const TIME =
  /(?<=\d)(?:T|,? )\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]m)?(?: ?(?:Z|UTC|GMT))?(?: ?[+-]\d\d(?::?\d\d)?)?(?=\/|$)/gi
/** The form that DSpace writes, and by far the commonest. */
const STAMP = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/
const ZONE = /(?<=^\d{4}-\d\d-\d\d)(?:Z|[+-]\d\d:\d\d)$/
const APPROXIMATELY = /^\[?(?:circa|ca?\.?|about|approx\.?|copyright|[©~])? ?|[?~.\]]+$/gi
const YEAR_FIRST = /^(\d{4})[-/. ](\d\d?)(?:[-/. ](\d\d?))?$|^(\d{4})(\d\d)(\d\d)$/
const YEAR_LAST = /^(?:(\d\d?)[-/.] ?)?(\d\d?)[-/.] ?(\d{4})$/
const BEFORE_CHRIST = /^(\d{1,4}) ?BCE?$/i
const SEASON = /^(?:spring|summer|autumn|fall|winter),? (\d{4})$/i
const RANGE = /^(.*?)(?:\/| - | ?[–—] ?| to |(?<=^(?:ca?\. )?\d{4}\??)-(?=\d{4}\??$))([^/]*)$/
const OPEN_END = /^(?:|\.\.|open|unknown|present|ongoing)$/i

/** A timestamp's day, as it was written: moving it to UTC could change the year. */
export function withoutTime(text: string): string {
  if (STAMP.test(text)) return text.slice(0, 10)
  return text.length > 10 ? text.replace(TIME, '').replace(ZONE, '') : text
}

/**
 * Reads a date or a range as people write it, into `2019`, `2019-03`, `2019-03-04` or two of
 * those around a slash. Undefined where it is no date, or an impossible one.
 */
export function readDate(text: string, warn?: Warn): string | undefined {
  if (text.length > 80) return undefined
  if (PLAIN.test(text)) return text
  if (STAMP.test(text)) return readDate(text.slice(0, 10), warn)
  if (/^\d{8}$/.test(text)) return calendarDate(text.slice(0, 4), text.slice(4, 6), text.slice(6))
  if (/^\d{4}[\d-]*\/\d{4}[\d-]*$/.test(text)) return readRange(text, warn)
  const iso = ISO.exec(text)
  if (iso) return calendarDate(iso[1], iso[2], iso[3])
  const days = withoutTime(
    text.replace(/[\u2010-\u2012\u2212]/g, '-').replace(/^\((.*)\)$|^\[(.*)\]$/, '$1$2'),
  )
  return readDay(days, warn) ?? readRange(days, warn)
}

/** A work can be forthcoming, or under embargo, but not for longer than this. */
const YEARS_AHEAD = 10

/** Whether nothing can have been published in that year yet: 2562 of the Buddhist era, or 9999. */
export function isFarFuture(year: number): boolean {
  return year > 2030 && year > new Date().getUTCFullYear() + YEARS_AHEAD
}

/** A limit, a decade, a century, or a year of another era. */
const NOT_THAT_YEAR =
  /\b(?:before|after|since|(?:later|earlier) than|vor|nach|avant|apr[eè]s|antes|despu[eé]s|depois|dopo|prima del)\b|\b(?:pre|post|ante|po|przed|voor|före|efter)[ -]\d{4}|(?:années|anni|años|anos|década de|jaren) \d{3}0|0-(?:tal|luku|luvu)|\d ?(?:(?:B\.? ?C\.?E?|BP|A\.?H|a\. ?C)\b|v\. ?Chr|av\. ?J|هـ)/i

/** The different years that a text holds, in its order. A decade or a limit is none. */
export function yearsIn(text: string): string[] {
  if (text.length > 200 || NOT_THAT_YEAR.test(text)) return []
  return [...new Set(text.match(/(?<!\d)(?:1[4-9]|20)\d\d(?!\d|['’]?s|er)/g))]
}

/** The one year of a text such as `Published in 1983`. */
export function yearIn(text: string): string | undefined {
  const years = yearsIn(text)
  return years.length === 1 ? years[0] : undefined
}

function readRange(text: string, warn?: Warn): string | undefined {
  const [, from, to] = RANGE.exec(text) ?? []
  if (from === undefined || to === undefined) return undefined
  const [start, end] = [from.trim(), to.trim()].map((side) =>
    OPEN_END.test(side) ? '' : readDay(side, warn),
  )
  if (start === undefined || end === undefined || start + end === '') return undefined
  if (start === end) return start
  return start && end && isAfter(start, end) ? undefined : `${start}/${end}`
}

function isAfter(start: string, end: string): boolean {
  const years = parseInt(start) - parseInt(end)
  return years === 0 ? start.slice(0, end.length) > end : years > 0
}

function readDay(written: string, warn?: Warn): string | undefined {
  if (PLAIN.test(written)) return written
  const iso = ISO.exec(written)
  if (iso) return calendarDate(iso[1], iso[2], iso[3])

  const text = written.replace(APPROXIMATELY, '')
  const year = /^\d{4}$/.test(text) ? text : SEASON.exec(text)?.[1]
  if (year) return calendarDate(year)

  const first = YEAR_FIRST.exec(text)
  if (first) return calendarDate(first[1] ?? first[4], first[2] ?? first[5], first[3] ?? first[6])

  const last = YEAR_LAST.exec(text)
  if (last) {
    if (last[1] === undefined) return calendarDate(last[3], last[2])
    const dayFirst = calendarDate(last[3], last[2], last[1])
    const monthFirst = calendarDate(last[3], last[1], last[2])
    if (!dayFirst || !monthFirst || dayFirst === monthFirst) return dayFirst ?? monthFirst
    warn?.(`${quote(written)} could be day or month first, so only its year is used`)
    return last[3]
  }

  const before = Number(BEFORE_CHRIST.exec(text)?.[1])
  // ISO 8601 counts 1 BC as the year zero.
  return before > 1 ? `-${String(before - 1).padStart(4, '0')}` : readSpelledMonth(text)
}

function readSpelledMonth(text: string): string | undefined {
  if (!/[^\d ,./-]/.test(text)) return undefined
  let year, month, day
  const words = folded(text).replace(/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /, '')
  for (const word of words.split(/[ ,./-]+/)) {
    if (!year && /^\d{4}$/.test(word)) year = word
    else if (!day && /^\d\d?(?:st|nd|rd|th|er)?$/.test(word)) day = String(parseInt(word))
    else if (!month && monthOf(word)) month = monthOf(word)
    else if (!/^(?:of|del?)$/.test(word)) return undefined
  }
  return month && calendarDate(year, month, day)
}

function calendarDate(year?: string, month?: string, day?: string): string | undefined {
  if (!Number(year)) return undefined
  if (month === undefined) return year
  if (Number(month) < 1 || Number(month) > 12) return undefined
  const start = `${year}-${month.padStart(2, '0')}`
  if (day === undefined) return start
  if (Number(day) >= 1 && Number(day) <= 28) return `${start}-${day.padStart(2, '0')}`
  // The calendar repeats every 400 years, and Date.UTC takes years below 100 for the 1900s.
  const length = new Date(Date.UTC(2000 + (Number(year) % 400), Number(month), 0)).getUTCDate()
  return Number(day) >= 1 && Number(day) <= length ? `${start}-${day.padStart(2, '0')}` : undefined
}
