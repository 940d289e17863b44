import type { RepositoryObject } from '../../../hooks/repository.js'

/** Where one is not given, today's Neotoma follows its own minter, and other layouts do without. */
export interface Rules {
  /** The `datasettypeid`s that get no DOI. */
  excludedTypes: number[]
  /** A dataset without samples gets no DOI. */
  needsSamples: boolean
  /** How long a new dataset waits for its DOI. */
  waitMs: number
  /** The least degrees by which a site is widened. Above 0, its description is left out. */
  blur: number
  /** Adds the Local Contexts notice Open to Collaborate to the rights. */
  notice: boolean
  /** The publication year is that of the dataset's first DOI, or of its row. */
  year: 'issued' | 'created'
  /** Lists a new DOI in `doi.doimeta`. */
  doimeta: boolean
  /** Stores a snapshot in `doi.frozen` with a new DOI. */
  freeze: boolean
  /** Gives a dataset the size of its snapshot. */
  snapshotSize: boolean
}

export type RuleOptions = { [Name in keyof Rules]?: Rules[Name] | undefined }

const GEOCHRONOLOGIC = 1

const OF_MINTER: Rules = {
  excludedTypes: [GEOCHRONOLOGIC],
  needsSamples: true,
  waitMs: 2 * 86_400_000,
  blur: 0.01,
  notice: true,
  year: 'issued',
  doimeta: true,
  freeze: true,
  snapshotSize: true,
}

const PLAIN: Rules = {
  excludedTypes: [],
  needsSamples: false,
  waitMs: 0,
  blur: 0,
  notice: false,
  year: 'created',
  doimeta: false,
  freeze: false,
  snapshotSize: false,
}

export function rulesOf(options: RuleOptions, hasMinter: boolean): Rules {
  const defaults = Object.entries(hasMinter ? OF_MINTER : PLAIN) as [keyof Rules, unknown][]
  return Object.fromEntries(
    defaults.map(([name, value]) => [name, options[name] ?? value]),
  ) as unknown as Rules
}

const isFlag = (value: unknown): boolean => typeof value === 'boolean'
const upTo = (most: number) => (value: unknown) =>
  typeof value === 'number' && value >= 0 && value <= most

const EXPECTED: Record<keyof Rules, [string, (value: unknown) => boolean]> = {
  excludedTypes: [
    'a list of numbers',
    (value) => Array.isArray(value) && value.every(Number.isInteger),
  ],
  needsSamples: ['true or false', isFlag],
  waitMs: ['milliseconds', upTo(10 ** 13)],
  blur: ['degrees up to 90', upTo(90)],
  notice: ['true or false', isFlag],
  year: ['issued or created', (value) => value === 'issued' || value === 'created'],
  doimeta: ['true or false', isFlag],
  freeze: ['true or false', isFlag],
  snapshotSize: ['true or false', isFlag],
}

export function faultIn(options: RuleOptions): string | undefined {
  for (const [name, [expected, isRight]] of Object.entries(EXPECTED)) {
    const value = options[name as keyof Rules] ?? undefined
    if (value !== undefined && !isRight(value)) return `${name} is wrong: expected ${expected}`
  }
  return undefined
}

export interface Candidate {
  type: number
  hasSamples: boolean
  /** When its row was made, and when it was first submitted. UTC, unless they say otherwise. */
  arrivals: (string | undefined)[]
}

export function exclusionOf(
  { type, hasSamples, arrivals }: Candidate,
  { excludedTypes, needsSamples, waitMs }: Rules,
  now: number,
): RepositoryObject['excluded'] {
  if (excludedTypes.includes(type))
    return { reason: `Datasets of type ${type} get no DOI (doi.neotoma.excludedTypes).` }
  const until = Math.max(...arrivals.map((time) => millisecondsOf(time ?? '') || 0)) + waitMs
  // Before the samples, which may yet be loaded while it waits.
  if (waitMs > 0 && until > now) {
    const time = new Date(until).toISOString()
    return { reason: `It is new, and waits until ${time} (doi.neotoma.wait).`, until: time }
  }
  if (needsSamples && !hasSamples)
    return { reason: 'It has no samples (doi.neotoma.needsSamples).' }
  return undefined
}

function millisecondsOf(time: string): number {
  return Date.parse(time.replace(/^(\S+)[ T]([\d:.]+)$/, '$1T$2Z'))
}
