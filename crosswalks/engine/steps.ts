import type { Property } from '../record/record.js'
import { emptyRecord, PROPERTY_NAMES } from '../record/schema.js'
import { type Follow, followerOf } from '../source/follow-path.js'
import type { Crosswalk } from './crosswalk.js'
import type { AnyRule } from './rules.js'

/** One of a rule's paths, and what `--explain` calls the rule there. */
export interface Search {
  path: string
  follow: Follow
  label: string
}

/** A rule, with all that is the same for each source worked out. */
export interface RuleStep extends Pick<AnyRule, 'takes' | 'ifNone' | 'make' | 'cap'> {
  property: Property
  label: string
  searches: readonly Search[]
  /** The property is no list. */
  holdsOne: boolean
  /** The rule runs only while its property has no value. */
  needsNoValue: boolean
}

const known = new WeakMap<Crosswalk, readonly RuleStep[]>()

/** The crosswalk's rules, in the order in which they run. */
export function stepsOf(crosswalk: Crosswalk): readonly RuleStep[] {
  let steps = known.get(crosswalk)
  if (!steps) {
    steps = PROPERTY_NAMES.flatMap((property) =>
      (crosswalk.rules[property] as readonly AnyRule[]).map((rule) => stepOf(property, rule)),
    )
    known.set(crosswalk, steps)
  }
  return steps
}

function stepOf(property: Property, rule: AnyRule): RuleStep {
  const { takes, paths, ifNone, make, cap } = rule
  const holdsOne = !Array.isArray(emptyRecord()[property])
  return {
    property,
    make,
    cap,
    takes,
    ifNone,
    label: takes === 'all' ? `all(${paths.join(', ')})` : takes,
    searches: paths.map((path) => ({ path, follow: followerOf(path), label: `${takes}(${path})` })),
    holdsOne,
    needsNoValue: holdsOne || ifNone !== undefined || takes === 'otherwise',
  }
}
