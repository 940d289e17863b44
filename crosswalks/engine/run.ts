import { toCrosswalkError } from '../error.js'
import { type Field, NO_ATTRIBUTES } from '../source/field.js'
import { MAX_TEXT } from '../source/limits.js'
import { followPathInTurns } from '../source/follow-path.js'
import { inTurns, Turn, type Work } from '../source/turns.js'
import type { Warn } from '../warnings.js'
import type { Crosswalk } from './crosswalk.js'
import type { RecordBuilder } from './record-builder.js'
import type { Context } from './rules.js'
import { type RuleStep, planOf, type Search, startsIn } from './steps.js'

/** The clock is read after about this many bytes of source and record. */
const BYTES_PER_CHECK = 4096

const NO_FIELDS: readonly Field[] = []

type RuleInputs = Omit<Context, 'record' | 'warn'>

/** A source, and the crosswalk that reads it. */
export interface Match {
  crosswalk: Crosswalk
  root: Field
  /** Following a path from the root may take long. */
  isLarge: boolean
}

/** Applies a crosswalk's rules to a source, and hands what they make to the builder. */
export async function runRules(
  { crosswalk, root, isLarge }: Match,
  builder: RecordBuilder,
  given: RuleInputs,
  report: Warn,
): Promise<void> {
  const runner = new RuleRunner(crosswalk, root, builder, given, report)
  const turn = new Turn()
  let cost = 0
  let nextCheck = BYTES_PER_CHECK
  const plan = planOf(crosswalk)
  const isThere = startsIn(root, plan)
  // In an async function, `for … of` makes an object at every turn of the loop.
  for (let place = 0; place < plan.steps.length; place++) {
    const step = plan.steps[place] as RuleStep
    const { property, takes, searches, ifNone } = step
    if (searches.length > 0 && !hasAnyStart(searches, isThere)) continue
    if (step.needsNoValue && builder.count(property) > 0) continue
    if (takes === 'all') {
      let fields = NO_FIELDS
      for (const { path, follow, start } of searches) {
        if (!isThere[start]) continue
        const found = isLarge ? await inTurns(filledInTurns(root, path)) : follow(root)
        if (found.length > 0) fields = fields.concat(isLarge ? found : found.filter(hasContent))
      }
      if (fields.length > 0) runner.apply(step, labelOfAll(searches, isThere), fields[0], fields)
    } else if (takes === 'always' || takes === 'otherwise') runner.apply(step, takes)
    else {
      searches: for (let search = 0; search < searches.length; search++) {
        const { path, follow, label, start } = searches[search] as Search
        if (!isThere[start]) continue
        const found = isLarge ? await inTurns(filledInTurns(root, path)) : follow(root)
        for (let index = 0; index < found.length; index++) {
          const field = found[index] as Field
          if (!hasContent(field)) continue
          if (builder.estimatedBytes + (cost += field.size()) > nextCheck) {
            nextCheck = builder.estimatedBytes + cost + BYTES_PER_CHECK
            if (turn.isOver) await turn.next()
          }
          const outcome = runner.apply(step, label, field)
          if (outcome === 'full' || (outcome === 'made' && takes === 'first')) break searches
        }
      }
    }
    if (ifNone?.warning && builder.count(property) > 0) report(ifNone.warning)
    if (isLarge && turn.isOver) await turn.next()
  }
}

/** Calls rules, and puts the place of the field in hand on what they warn of or throw. */
class RuleRunner {
  readonly #context: Context
  #field: Field | undefined

  constructor(
    private readonly crosswalk: Crosswalk,
    private readonly root: Field,
    private readonly builder: RecordBuilder,
    { doi, publisher, object, settings }: RuleInputs,
    private readonly report: Warn,
  ) {
    const warn: Warn = (message) =>
      report(this.#field ? `${this.#field.place}: ${message}` : message)
    this.#context = { doi, publisher, object, settings, record: builder.record, warn }
  }

  apply(
    { property, make, cap: capOf, holdsOne }: RuleStep,
    label: string,
    field?: Field,
    fields = NO_FIELDS,
  ): 'made' | 'nothing' | 'full' {
    const { builder } = this
    this.#field = field
    if (fields.length > 0 ? areTooLong(fields) : field && field.size() > MAX_TEXT) {
      this.#context.warn(`it holds over ${MAX_TEXT} characters, so it is left out`)
      return 'nothing'
    }
    try {
      const made = make(field ?? this.root, this.#context, fields)
      if (made === undefined) return 'nothing'
      if (made instanceof Promise) {
        made.catch(() => {})
        throw new TypeError('a rule cannot be async')
      }
      const cap = capOf?.(this.#context) ?? Infinity
      const candidates: unknown[] = Array.isArray(made) ? made : [made]
      let isMade = false
      for (let index = 0; index < candidates.length; index++) {
        const candidate = candidates[index]
        if (candidate === undefined) continue
        if (cap !== Infinity && builder.count(property) >= cap) {
          this.report(`only the first ${cap} ${property} are kept`)
          return 'full'
        }
        if (builder.add(property, candidate, this.#context.warn, label, field)) isMade = true
      }
      return holdsOne && builder.isFilled(property) ? 'full' : isMade ? 'made' : 'nothing'
    } catch (error) {
      const place = `the rule ${property}: ${label} of the crosswalk "${this.crosswalk.name}"`
      throw toCrosswalkError(error, place, field?.line)
    }
  }
}

function hasAnyStart(searches: readonly Search[], isThere: readonly boolean[]): boolean {
  for (const { start } of searches) if (isThere[start]) return true
  return false
}

/** A rule may list many names for one field, and those that the source lacks are left out. */
function labelOfAll(searches: readonly Search[], isThere: readonly boolean[]): string {
  let paths = ''
  for (const { path, start } of searches)
    if (isThere[start] || path.includes('/') || path.endsWith('*'))
      paths += paths === '' ? path : `, ${path}`
  return `all(${paths})`
}

function areTooLong(fields: readonly Field[]): boolean {
  let size = 0
  return fields.some((field) => (size += field.size()) > MAX_TEXT)
}

/** The fields at the path that are not blank. */
function* filledInTurns(root: Field, path: string): Work<Field[]> {
  const filled: Field[] = []
  for (const field of yield* followPathInTurns(root, path)) {
    if (hasContent(field)) filled.push(field)
    yield
  }
  return filled
}

function hasContent({ content, attributes }: Field): boolean {
  for (let index = 0; index < content.length; index++) {
    const piece = content[index]
    if (typeof piece !== 'string' || piece.trimStart() !== '') return true
  }
  return attributes !== NO_ATTRIBUTES && Object.keys(attributes).some((name) => name !== 'xml:lang')
}
