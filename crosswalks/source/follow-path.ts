import { parsePath, type Path, type Predicate, type Step } from './path.js'

/** What a path needs of a field. */
export interface Navigable<F> {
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

type Follow = <F extends Navigable<F>>(field: F) => readonly F[]

const compiled = new Map<string, Follow>()

/** Every field at the path, in document order. */
export function followPath<F extends Navigable<F>>(field: F, path: string): readonly F[] {
  let follow = compiled.get(path)
  if (!follow) {
    // A rule may build paths from what it reads, and those must not pile up in a server.
    if (compiled.size > 5000) compiled.clear()
    compiled.set(path, (follow = compilePath(parsePath(path))))
  }
  return follow(field)
}

function compilePath(path: Path): Follow {
  return path.map(compileStep).reduce((before, step, index) => {
    const mayRepeat = /parent|descendants/.test(path[index]?.axis ?? '')
    return <F extends Navigable<F>>(start: F): readonly F[] => {
      const fields = before(start)
      if (fields.length <= 1) return fields[0] ? step(fields[0]) : fields
      if (mayRepeat) {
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

function compileStep(step: Step): Follow {
  return step.predicates.reduce(withPredicate, compileAxis(step))
}

function withPredicate(step: Follow, predicate: Predicate): Follow {
  if ('position' in predicate)
    return (field) => step(field).slice(predicate.position - 1, predicate.position)
  const { values, isNegated } = predicate
  const follow = compilePath(predicate.path)
  const holds = <F extends Navigable<F>>(field: F): boolean =>
    follow(field).some((found) => !values || values.has(found.text.toLowerCase()))
  return (field) => step(field).filter((each) => holds(each) !== isNegated)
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
