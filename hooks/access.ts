import type { AccessRule, RepositoryObject } from './repository.js'

const PUBLIC_SUBJECTS = ['public', 'Anonymous']
const PERMISSIONS = ['read', 'write', 'changepermission']
const ISO_TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|[+-]\d\d:?\d\d)?)?$/
const OTHER_DATE_NAMES = /^(?:(?:start|end)_?(?:date)?|to|embargo.*)$/i
const DAY_MS = 86_400_000

export interface Access {
  isPublic: boolean
  /** When an embargo or a lease next ends, in milliseconds. */
  changesAt: number | null
  /** Rules that could not be read, and so grant nothing. */
  warnings: string[]
}

/** The public-read gate. Unknown access means private. */
export function accessOf(object: Pick<RepositoryObject, 'accessPolicy'>, now: number): Access {
  const access: Access = { isPublic: false, changesAt: null, warnings: [] }
  const rules = Array.isArray(object.accessPolicy) ? object.accessPolicy : []
  if (object.accessPolicy && rules !== object.accessPolicy)
    access.warnings.push('The accessPolicy is not an array, so it grants nothing.')
  for (const rule of rules.filter(isMeantForEveryone)) {
    const mistake = mistakeIn(rule)
    if (mistake) {
      access.warnings.push(`A public access rule was ignored: ${mistake}.`)
      continue
    }
    const from = instant(rule.from, 0) ?? -Infinity
    const until = instant(rule.until, DAY_MS) ?? Infinity
    if (Number.isNaN(from) || Number.isNaN(until)) {
      const bound = Number.isNaN(from) ? 'from' : 'until'
      access.warnings.push(
        `A public access rule was ignored: its "${bound}" is "${String(rule[bound])}". Give a Date or an ISO date.`,
      )
      continue
    }
    if (from <= now && now < until) access.isPublic = true
    access.changesAt = earliest(access.changesAt, ...[from, until].filter((time) => time > now))
  }
  return access
}

/** Whether a public rule has run out at the time that the host gave it. */
export function hasEndedLease(
  { accessPolicy }: Pick<RepositoryObject, 'accessPolicy'>,
  now: number,
): boolean {
  const rules = Array.isArray(accessPolicy) ? accessPolicy.filter(isMeantForEveryone) : []
  return rules.some(({ until }) => (instant(until, DAY_MS) ?? Infinity) <= now)
}

/** In milliseconds. Null where it is absent, or no date. */
export function timeOf(value: string | Date | undefined): number | null {
  const time = instant(value, 0) ?? NaN
  return Number.isNaN(time) ? null : time
}

export function earliest(...times: (number | null)[]): number | null {
  const first = Math.min(...times.filter((time) => time !== null))
  return first === Infinity ? null : first
}

function isMeantForEveryone(rule: AccessRule | null): boolean {
  const subject = String(rule?.subject).toLowerCase()
  return PUBLIC_SUBJECTS.some((each) => each.toLowerCase() === subject)
}

function mistakeIn(rule: AccessRule): string | undefined {
  if (!PUBLIC_SUBJECTS.includes(rule.subject))
    return `its subject is "${rule.subject}": expected ${PUBLIC_SUBJECTS.join(' or ')}`
  if (!PERMISSIONS.includes(String(rule.permission).toLowerCase()))
    return `its permission is "${rule.permission}": expected read, write or changePermission`
  // Passing over an embargo under another name would publish the object at once.
  const date = Object.entries(rule).find(([key, value]) => value && OTHER_DATE_NAMES.test(key))
  const isDated = 'from' in rule || 'until' in rule
  return date && !isDated
    ? `it has "${date[0]}". Give an embargo as from, and a lease as until`
    : undefined
}

/** Text without a zone is UTC, so that access does not move with the server's time zone. */
function instant(value: string | Date | null | undefined, dateOnlyOffset: number): number | null {
  if (value === undefined || value === null || value === '') return null
  if (value instanceof Date) return value.getTime()
  const [, date, time, zone] = ISO_TIME.exec(String(value).trim()) ?? []
  if (!date) return NaN
  return time ? Date.parse(`${date}T${time}${zone ?? 'Z'}`) : Date.parse(date) + dateOnlyOffset
}
