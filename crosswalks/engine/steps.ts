import type { Property } from '../record/record.js'
import { emptyRecord, PROPERTY_NAMES } from '../record/schema.js'
import { type Follow, followerOf } from '../source/follow-path.js'
import type { Field } from '../source/field.js'
import { parsePath } from '../source/path.js'
import { remember } from '../values/remember.js'
import type { Crosswalk } from './crosswalk.js'
import type { AnyRule } from './rules.js'

/** One of a rule's paths, and what `--explain` calls the rule there. */
export interface Search {
  path: string
  follow: Follow
  label: string
  /** The number of the root's child with which the path begins, or `ANYWHERE`. */
  start: number
}

/** A rule, with all that is the same for each source worked out. */
export interface RuleStep extends Pick<AnyRule, 'takes' | 'ifNone' | 'make' | 'cap'> {
  property: Property
  searches: readonly Search[]
  /** The property is no list. */
  holdsOne: boolean
  /** The rule runs only while its property has no value. */
  needsNoValue: boolean
}

export interface Plan {
  /** The crosswalk's rules, in the order in which they run. */
  steps: readonly RuleStep[]
  /** The starts that a child of this name stands for. */
  startsOf: (name: string) => readonly number[]
  /** False for each start but `ANYWHERE`. */
  noStarts: readonly boolean[]
}

/** The start of a path that begins with no child's name. */
const ANYWHERE = 0

/** Beyond this many different children, following every path is quicker than looking each up. */
const MANY_NAMES = 200

const known = new WeakMap<Crosswalk, Plan>()

export function planOf(crosswalk: Crosswalk): Plan {
  let plan = known.get(crosswalk)
  if (!plan) {
    const starts = new Map<string, number>()
    const steps = PROPERTY_NAMES.flatMap((property) =>
      (crosswalk.rules[property] as readonly AnyRule[]).map((rule) =>
        stepOf(property, rule, starts),
      ),
    )
    const startsOf = remember((name) =>
      [...starts].filter(([start]) => fits(name, start)).map(([, number]) => number),
    )
    const noStarts = Array.from({ length: starts.size + 1 }, (_, number) => number === ANYWHERE)
    known.set(crosswalk, (plan = { steps, startsOf, noStarts }))
  }
  return plan
}

/** Whether the root has each start. It lacks most, and their paths need not be followed. */
export function startsIn(root: Field, { startsOf, noStarts }: Plan): boolean[] {
  const isThere = noStarts.slice()
  if (root.referenceTarget) return isThere.fill(true)
  let names = 0
  for (const name of root.childNames()) {
    if (++names > MANY_NAMES) return isThere.fill(true)
    for (const start of startsOf(name)) isThere[start] = true
  }
  return isThere
}

function fits(name: string, start: string): boolean {
  return name === start || (start.endsWith('.*') && `${name}.`.startsWith(start.slice(0, -1)))
}

function startOf(path: string, starts: Map<string, number>): number {
  const [first] = parsePath(path)
  if (first?.axis !== 'child' && first?.axis !== 'qualified') return ANYWHERE
  const start = first.axis === 'child' ? first.name : `${first.name}.*`
  if (!starts.has(start)) starts.set(start, starts.size + 1)
  return starts.get(start) as number
}

function stepOf(property: Property, rule: AnyRule, starts: Map<string, number>): RuleStep {
  const { takes, paths, ifNone, make, cap } = rule
  const holdsOne = !Array.isArray(emptyRecord()[property])
  return {
    property,
    make,
    cap,
    takes,
    ifNone,
    searches: paths.map((path) => ({
      path,
      follow: followerOf(path),
      label: `${takes}(${path})`,
      start: startOf(path, starts),
    })),
    holdsOne,
    needsNoValue: holdsOne || ifNone !== undefined || takes === 'otherwise',
  }
}
