import { interned } from '../values/remember.js'

/** A condition in square brackets: a place among the step's matches, or a test of each. */
export type Predicate =
  { position: number } | { path: Path; values?: ReadonlySet<string>; isNegated: boolean }

export interface Step {
  axis:
    'record' | 'self' | 'parent' | 'children' | 'descendants' | 'attribute' | 'qualified' | 'child'
  /** Without the `@` of an attribute, or the `.*` of a qualified name. */
  name: string
  predicates: readonly Predicate[]
}

export type Path = readonly Step[]

const AXES = new Map<string, Step['axis']>([
  ['.', 'self'],
  ['..', 'parent'],
  ['*', 'children'],
  ['**', 'descendants'],
])

const QUOTED = /'([^']*)'|"([^"]*)"/y
// An object's key may hold nearly anything, so a name ends only where the syntax goes on.
const NAME = /[^/[\]]+/y
const NAME_IN_PREDICATE = /[^/[\]=!|'"\s()<>]+/y
const POSITION = /(\d+)\s*(?=\])/y
const MAX_NESTING = 10
const MAX_LENGTH = 1000

/** Throws a SyntaxError that says what is wrong, and where. */
export function parsePath(text: string): Path {
  if (text.length > MAX_LENGTH)
    throw new SyntaxError(`a path is over ${MAX_LENGTH} characters long`)
  let at = 0
  const fail = (fault: string): never => {
    throw new SyntaxError(`the path "${text}" cannot be read at character ${at + 1}: ${fault}`)
  }
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at
    const match = pattern.exec(text)
    if (match) at = pattern.lastIndex
    return match
  }
  const skip = (sign: string): boolean => {
    if (!text.startsWith(sign, at)) return false
    at += sign.length
    return true
  }
  const skipSpaces = (): void => void take(/\s*/y)
  const quoted = (): string | undefined => {
    const match = take(QUOTED)
    return match ? (match[1] ?? match[2]) : undefined
  }

  const readName = (nesting: number): Omit<Step, 'predicates'> => {
    const literal = quoted()
    if (literal !== undefined) return { axis: 'child', name: literal }
    if (/['"]/.test(text.charAt(at))) fail('a quotation mark is not closed')
    if (text[at] === '/') fail('write /**/ for any depth, not //')
    const name = take(nesting > 0 ? NAME_IN_PREDICATE : NAME)?.[0] ?? fail('expected a name')
    const axis = AXES.get(name)
    if (axis) return { axis, name }
    if (name.slice(0, name.endsWith('.*') ? -2 : undefined).includes('*'))
      fail('a * stands alone, or as .* at the end of a name')
    if (name.endsWith('.*')) return { axis: 'qualified', name: name.slice(0, -2) }
    if (name === '@') fail("expected an attribute's name")
    return name.startsWith('@')
      ? { axis: 'attribute', name: interned(name.slice(1)) }
      : { axis: 'child', name: interned(name) }
  }

  const readPredicate = (nesting: number): Predicate => {
    if (nesting > MAX_NESTING) fail('its brackets nest too deeply')
    const position = take(POSITION)?.[1]
    if (position)
      return Number(position) > 0 ? { position: Number(position) } : fail('positions count from 1')
    const path = readSteps(nesting)
    skipSpaces()
    const isNegated = skip('!=')
    if (!isNegated && !skip('=')) return { path, isNegated }
    const values = new Set<string>()
    do {
      skipSpaces()
      values.add(
        (quoted() ?? fail("expected a value in quotation marks, such as 'author'")).toLowerCase(),
      )
      skipSpaces()
    } while (skip('|'))
    return { path, values, isNegated }
  }

  const readSteps = (nesting: number): Path => {
    const steps: Step[] = skip('/') ? [{ axis: 'record', name: '', predicates: [] }] : []
    if (text === '/') return steps
    do {
      const predicates: Predicate[] = []
      steps.push({ ...readName(nesting), predicates })
      while (skip('[')) {
        skipSpaces()
        predicates.push(readPredicate(nesting + 1))
        if (!skip(']')) fail("expected ], as in [1], [child] or [@type='a'|'b']")
      }
    } while (skip('/'))
    return steps
  }

  const path = readSteps(0)
  return at === text.length ? path : fail('expected / or the end of the path')
}

/** The names of the children that a path and its predicates ask for. */
export function namesIn(path: Path): string[] {
  return path.flatMap(({ axis, name, predicates }) => [
    ...(axis === 'child' ? [name] : []),
    ...predicates.flatMap((predicate) => ('path' in predicate ? namesIn(predicate.path) : [])),
  ])
}

/** Paths without predicates or parent steps, which between them reach all that this one needs. */
export function plainPaths(path: Path, start: readonly string[] = []): string[] {
  const found: string[] = []
  let names = [...start]
  for (const { axis, name, predicates } of path) {
    if (axis === 'record') names = ['']
    else if (axis === 'parent') {
      if (!names.pop()) return ['/*']
    } else if (axis === 'descendants') found.push([...names, '*'].join('/'))
    else if (axis === 'attribute') names.push(`@${name}`)
    else if (axis !== 'self') names.push(axis === 'child' ? name : '*')
    for (const predicate of predicates)
      if ('path' in predicate) found.push(...plainPaths(predicate.path, names))
    if (axis === 'child' && path.some((step) => step.axis === 'parent'))
      found.push([...names, '@'].join('/'))
  }
  return [...found, names.length === 0 ? '.' : names.join('/')]
}
