import { type Doi, foldCase, whyUnregistrable } from '../../../crosswalks/doi.js'
import type { Shoulder } from '../../../hooks/assignment.js'
import { PLACEHOLDERS } from '../../../hooks/target.js'

/** Reads a property's text, or throws `Expected`. */
export type Parser<Value> = (text: string) => Value

/** Its message completes "expected …". */
export class Expected extends Error {}

export const text: Parser<string> = (value) => value

export const flag: Parser<boolean> = (value) => {
  if (/^(?:true|yes|on|1)$/i.test(value)) return true
  if (/^(?:false|no|off|0)$/i.test(value)) return false
  throw new Expected('true or false')
}

export function oneOf<const Word extends string>(words: readonly Word[]): Parser<Word> {
  return (value) => {
    const word = words.find((each) => each === value.toLowerCase())
    if (word === undefined) throw new Expected(`one of ${words.join(', ')}`)
    return word
  }
}

/** The default maximum is the longest delay that a timer takes. */
export function wholeNumber(least: number, most = 2 ** 31 - 1): Parser<number> {
  return (value) => {
    const number = /^\d+$/.test(value) ? Number(value) : NaN
    if (number >= least && number <= most) return number
    throw new Expected(`a whole number from ${least} to ${most}`)
  }
}

export const brake: Parser<number | 'auto' | 'off'> = (value) => {
  if (/^\d{1,9}$/.test(value)) return Number(value)
  if (/^auto$/i.test(value)) return 'auto'
  if (/^(?:off|false)$/i.test(value)) return 'off'
  throw new Expected('a number of DOIs, auto or off')
}

const INTERVALS: Record<string, number> = {
  ms: 1,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
}
const NAMED_INTERVALS: Record<string, string> = {
  hourly: '1h',
  daily: '1d',
  weekly: '7d',
  monthly: '30d',
  off: '0s',
  false: '0s',
}

/** In milliseconds. 0 is never. */
export const interval: Parser<number> = (value) => {
  const lower = value.toLowerCase()
  const [, count, unit = ''] = /^(\d+) ?(ms|s|m|h|d)$/.exec(NAMED_INTERVALS[lower] ?? lower) ?? []
  if (count) return Number(count) * (INTERVALS[unit] ?? 0)
  throw new Expected('off, hourly, daily, weekly, monthly, or a time such as 30s, 15m, 6h or 2d')
}

export const list: Parser<string[]> = (value) =>
  value
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean)

export const emailAddress: Parser<string> = (value) => {
  if (/^[\w.+'-]+@[\w-]+(?:\.[\w-]+)*$/.test(value)) return value
  throw new Expected('an e-mail address')
}

/** Without its final slash. */
export const webAddress: Parser<string> = (value) => {
  const url = /^https?:\/\/[^\s?#]+$/i.test(value) && URL.canParse(value) ? new URL(value) : null
  if (!url)
    throw new Expected('an http or https URL with no query, such as https://example.org/path')
  if (url.username || url.password) throw new Expected('a URL without a user name or password')
  return url.href.replace(/\/+$/, '')
}

export const urlTemplate: Parser<string> = (value) => {
  const bare = value.replace(PLACEHOLDERS, 'x')
  const isAddress = bare.startsWith('/') || (/^https?:\/\//i.test(bare) && URL.canParse(bare))
  if (isAddress && bare !== value && !/[<>\s]/.test(bare)) return value
  throw new Expected(
    'a URL or a path with <IDENTIFIER>, <PATH> or <DOI> in it, such as https://example.org/view/<IDENTIFIER>',
  )
}

export const shoulder: Parser<Shoulder> = (value) => {
  const bare = value.replace(/^doi:/i, '')
  const start = foldCase(bare)
  if (!start.includes('/') || whyUnregistrable(`${start}x` as Doi)) {
    throw new Expected('a shoulder such as doi:10.5072/FK2')
  }
  return { spelled: `doi:${bare}`, start }
}

export type DatabaseAddress =
  { dialect: 'sqlite'; file: string } | { dialect: 'mysql' | 'postgres'; url: string }

export const databaseAddress: Parser<DatabaseAddress> = (value) => {
  const file = /^sqlite:(?:\/\/)?(.+)$/i.exec(value)?.[1]
  if (file) return { dialect: 'sqlite', file }
  if (URL.canParse(value)) {
    if (/^(?:mysql2?|mariadb):\/\//i.test(value)) return { dialect: 'mysql', url: value }
    if (/^postgres(?:ql)?:\/\//i.test(value)) return { dialect: 'postgres', url: value }
  }
  throw new Expected(
    'sqlite:FILE, mysql://USER:PASSWORD@HOST/DATABASE or postgres://…, with the password percent-encoded',
  )
}
