import { parsePath, type Path, type Predicate, type Step } from './path.js'
import type { Work } from './turns.js'

/** What a path needs of a field. */
export interface Navigable<F> {
  readonly name: string
  readonly parent: F | undefined
  readonly isRecord: boolean
  readonly referenceTarget: F | undefined
  readonly content: readonly (F | string)[]
  readonly children: readonly F[]
  readonly text: string
  named(name: string): readonly F[]
  matching(fits: (name: string) => boolean): readonly F[]
  attribute(name: string): readonly F[]
}

export type Follow = <F extends Navigable<F>>(field: F) => readonly F[]

const NOTHING: readonly never[] = []

const compiled = new Map<string, Follow>()

/** A function that gives every field at the path, in document order. */
export function followerOf(path: string): Follow {
  let follow = compiled.get(path)
  if (!follow) {
    // A rule may build paths from what it reads, and those must not pile up in a server.
    if (compiled.size > 5000) compiled.clear()
    compiled.set(path, (follow = compilePath(parsePath(path))))
  }
  return follow
}

/** As `followerOf`, for a document so large that this takes several turns. */
export function* followPathInTurns<F extends Navigable<F>>(
  start: F,
  path: string,
): Work<readonly F[]> {
  let fields: readonly F[] = [start]
  for (const step of parsePath(path)) {
    const follow = compileLazyAxis(step)
    const conditions = step.predicates.map((each) =>
      'position' in each ? each.position : compileTest(each),
    )
    const seen = mayRepeat(step) ? new Set<F>() : undefined
    const next: F[] = []
    for (const field of fields) {
      if (step.axis === 'descendants' && step.predicates.length === 0 && seen?.has(field)) continue
      const counts = conditions.map(() => 0)
      yield
      for (const found of follow(field)) {
        yield
        if (typeof found === 'string') continue
        const fits = conditions.every((condition, index) =>
          typeof condition === 'number'
            ? ++(counts[index] as number) === condition
            : condition(found),
        )
        if (fits && (!seen || fields.length === 1 || seen.size < seen.add(found).size))
          next.push(found)
      }
    }
    fields = next
  }
  return fields
}

/** As `compileAxis`, but it makes no list, which could take long. Texts are left among the fields. */
function compileLazyAxis(step: Step): <F extends Navigable<F>>(field: F) => Iterable<F | string> {
  if (step.axis === 'children') return (field) => (field.referenceTarget ?? field).content
  if (step.axis === 'descendants') return (field) => eachDescendant(field.referenceTarget ?? field)
  return compileAxis(step)
}

function* eachDescendant<F extends Navigable<F>>(start: F): Generator<F> {
  yield start
  const open = [start.content.values()]
  for (let pieces; (pieces = open.at(-1));) {
    const piece = pieces.next().value
    if (piece === undefined) open.pop()
    else if (typeof piece !== 'string') {
      yield piece
      open.push(piece.content.values())
    }
  }
}

/** Whether the step can lead from several fields to the same one. */
function mayRepeat({ axis }: Step): boolean {
  return axis === 'parent' || axis === 'descendants'
}

function compilePath(path: Path): Follow {
  if (path.length > 1 && path.every(goesDown)) return compileDescent(path)
  return path.map(compileStep).reduce((before, step, index) => {
    const isRepeating = mayRepeat(path[index] as Step)
    return <F extends Navigable<F>>(start: F): readonly F[] => {
      const fields = before(start)
      if (fields.length <= 1) return fields[0] ? step(fields[0]) : fields
      if (isRepeating) {
        const different = new Set<F>()
        const isBelow = path[index]?.axis === 'descendants'
        for (const field of fields)
          if (!isBelow || !different.has(field)) for (const next of step(field)) different.add(next)
        return [...different]
      }
      const found: F[] = []
      for (const field of fields) for (const next of step(field)) found.push(next)
      return found
    }
  })
}

function goesDown({ axis, predicates }: Step): boolean {
  return (axis === 'child' || axis === 'children') && predicates.every((each) => 'path' in each)
}

interface Descent {
  /** Absent for any child. */
  name: string | undefined
  tests: readonly ReturnType<typeof compileTest>[]
  next: Descent | undefined
}

/** Most paths only go down, and can be followed without a list for each step. */
function compileDescent(path: Path): Follow {
  const first = path.reduceRight<Descent | undefined>(
    (next, { axis, name, predicates }) => ({
      name: axis === 'child' ? name : undefined,
      tests: predicates.flatMap((each) => ('path' in each ? compileTest(each) : [])),
      next,
    }),
    undefined,
  ) as Descent
  return (field) => descend(field, first, undefined) ?? NOTHING
}

function descend<F extends Navigable<F>>(
  field: F,
  { name, tests, next }: Descent,
  earlier: F[] | undefined,
): F[] | undefined {
  let found = earlier
  const { content, referenceTarget } = field
  const isDirect = referenceTarget === undefined && content.length <= 48
  const pieces =
    name === undefined ? (referenceTarget ?? field).content : isDirect ? content : field.named(name)
  pieces: for (let index = 0; index < pieces.length; index++) {
    const piece = pieces[index] as F | string
    if (typeof piece === 'string' || (name !== undefined && piece.name !== name)) continue
    for (let test = 0; test < tests.length; test++) if (!tests[test]?.(piece)) continue pieces
    if (next) found = descend(piece, next, found)
    else if (found) found.push(piece)
    else found = [piece]
  }
  return found
}

function compileStep(step: Step): Follow {
  return step.predicates.reduce(withPredicate, compileAxis(step))
}

function withPredicate(step: Follow, predicate: Predicate): Follow {
  if ('position' in predicate)
    return (field) => step(field).slice(predicate.position - 1, predicate.position)
  const holds = compileTest(predicate)
  return (field) => step(field).filter(holds)
}

function compileTest({ path, values, isNegated }: Extract<Predicate, { path: Path }>) {
  const follow = compilePath(path)
  return <F extends Navigable<F>>(field: F): boolean =>
    follow(field).some((found) => !values || values.has(found.text.toLowerCase())) !== isNegated
}

function compileAxis({ axis, name }: Step): Follow {
  switch (axis) {
    case 'record':
      return (field) => [recordOf(field)]
    case 'self':
      return (field) => [field]
    case 'parent':
      return ({ parent, isRecord }) => (parent && !isRecord ? [parent] : [])
    case 'children':
      return (field) => (field.referenceTarget ?? field).children
    case 'descendants':
      return (field) => withDescendants(field.referenceTarget ?? field, [])
    case 'attribute':
      return (field) => field.attribute(name)
    case 'child':
      return (field) => field.named(name)
    case 'qualified': {
      const fits = (other: string): boolean =>
        other.length === name.length
          ? other === name
          : other[name.length] === '.' && other.startsWith(name)
      return (field) => field.matching(fits)
    }
  }
}

function recordOf<F extends Navigable<F>>(field: F): F {
  return field.isRecord || !field.parent ? field : recordOf(field.parent)
}

function withDescendants<F extends Navigable<F>>(field: F, found: F[]): F[] {
  found.push(field)
  for (const piece of field.content) if (typeof piece !== 'string') withDescendants(piece, found)
  return found
}
