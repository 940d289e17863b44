import { CrosswalkError, toCrosswalkError } from '../error.js'
import type { Property } from '../record/record.js'
import { PROPERTIES, PROPERTY_NAMES } from '../record/schema.js'
import type { Field } from '../source/field.js'
import type { Limits } from '../source/limits.js'
import { outlineOf } from '../source/outline.js'
import { namesIn, parsePath, plainPaths } from '../source/path.js'
import type { Work } from '../source/turns.js'
import type { Selection } from '../source/xml-reader.js'
import type { Warn } from '../warnings.js'
import { type AnyRule, flatten, type Rule, type Rules, type ValueOf } from './rules.js'

/** Which sources a crosswalk reads. With neither `xml` nor `object`, it goes by `formatIds`. */
export interface SourceFormat {
  /** The formats that it claims. They count as metadata, so the plugin fetches such objects. */
  formatIds?: readonly (string | RegExp)[]
  /** The name of the record's XML element, or a test of that element's name and attributes. */
  xml?: string | ((element: Field) => boolean)
  /** A test of a source that is an object, or JSON. */
  object?: (source: Readonly<Record<string, unknown>>) => boolean
  /**
   * @internal Turns the record into the field that the rules' paths start from.
   * Undefined where its content shows that it is of another format after all.
   */
  prepareRoot?: (
    record: Field,
    reading: { byId: ReadonlyMap<string, Field>; warn: Warn },
  ) => Field | undefined | Promise<Field>
  /** @internal Makes the fields of an object or a list, for a format that is more than plain JSON. */
  readObject?: (source: object, limits: Limits) => Work<Field>
  /** @internal What `prepareRoot` needs of the XML, given the rules' paths. */
  select?: (paths: readonly string[]) => Selection
  /** @internal Where a format that is about one DOI states it, for a caller that gives none. */
  doiAt?: string
  /** @internal The source says what the resource's formats are, and its own is none of them. */
  declaresFormats?: boolean
}

export interface Crosswalk {
  readonly name: string
  readonly format: SourceFormat
  /** Each property's rules, to build on in `extend`. */
  readonly rules: { readonly [P in Property]: readonly Rule<ValueOf<P>>[] }
  /** A crosswalk for the same sources, in which these properties have these rules instead. */
  extend(rules: Rules): Crosswalk
}

export function crosswalk(name: string, format: SourceFormat, rules: Rules): Crosswalk {
  const refuse = (fault: string): never => {
    throw new CrosswalkError('BAD_CROSSWALK', `the crosswalk "${name}" ${fault}`)
  }
  if (!rules || !(format.xml ?? format.object ?? format.formatIds)) {
    refuse('does not say what it reads; write crosswalk(name, { xml, object or formatIds }, rules)')
  }
  for (const key of Object.keys(rules)) {
    if (!Object.hasOwn(PROPERTIES, key))
      refuse(`has rules for "${key}": expected one of ${PROPERTY_NAMES.join(', ')}`)
  }
  const table = PROPERTY_NAMES.map((property) => {
    const list = flatten<unknown, unknown>(rules[property] ?? [])
    if (!list.every((rule) => typeof rule?.make === 'function')) {
      refuse(`has something in ${property} that is no rule; write each(path, mapper) or the like`)
    }
    for (const path of list.flatMap((rule) => rule.paths)) {
      const fault = faultOfPath(path, format)
      if (fault) refuse(`has a wrong rule for ${property}: ${fault}`)
    }
    return [property, list]
  })
  return {
    name,
    format,
    rules: Object.fromEntries(table) as Crosswalk['rules'],
    extend: (changes) => crosswalk(name, format, { ...rules, ...changes }),
  }
}

function faultOfPath(path: string, { xml, object }: SourceFormat): string | undefined {
  if (typeof path !== 'string') return `its path is ${String(path)}, and should be text`
  try {
    const names = namesIn(parsePath(path))
    const stray = xml && !object && names.find((name) => /[\s:|()=,$'"@]/.test(name))
    if (!stray) return undefined
    const advice = /^\w+:\w/.test(stray)
      ? 'leave out its prefix'
      : 'give several paths as a list, and conditions in square brackets'
    return `no element is called "${stray}", as in the path "${path}"; ${advice}`
  } catch (error) {
    return (error as SyntaxError).message
  }
}

export function isCrosswalk(value: unknown): value is Crosswalk {
  return (
    typeof value === 'object' &&
    value !== null &&
    'rules' in value &&
    'format' in value &&
    'extend' in value
  )
}

export function checkCrosswalks(given: readonly Crosswalk[] = []): readonly Crosswalk[] {
  if (Array.isArray(given) && given.every(isCrosswalk)) return given
  throw new CrosswalkError(
    'BAD_OPTION',
    'the option crosswalks must be a list of what crosswalk() or extend() returns',
  )
}

export function claims({ format }: Crosswalk, formatId: string | undefined): boolean {
  if (formatId === undefined) return false
  return (format.formatIds ?? []).some((id) =>
    typeof id === 'string' ? id === formatId : formatId.search(id) !== -1,
  )
}

export function readsElement(crosswalk: Crosswalk, element: Field, formatId?: string): boolean {
  const { xml, object } = crosswalk.format
  if (xml === undefined) return !object && !element.parent && claims(crosswalk, formatId)
  return typeof xml === 'string' ? xml === element.name : passes(crosswalk, xml, element)
}

export function readsObject(crosswalk: Crosswalk, source: object, formatId?: string): boolean {
  const { xml, object } = crosswalk.format
  return object
    ? passes(crosswalk, object, source as Record<string, unknown>)
    : !xml && claims(crosswalk, formatId)
}

function passes<T>({ name }: Crosswalk, test: (source: T) => boolean, source: T): boolean {
  try {
    return test(source)
  } catch (error) {
    throw toCrosswalkError(error, `the format test of the crosswalk "${name}"`)
  }
}

function pathsReadBy({ paths, reads, make }: AnyRule): readonly string[] {
  // A maintainer may have copied the rule, and given it another mapper.
  if (reads?.make !== make) return paths
  return paths.flatMap((path) => reads.children.map((child) => `${path}/${child}`))
}

const selections = new WeakMap<Crosswalk, Selection>()

/** The parts of a document that the crosswalk's rules can reach. The parser skips the rest. */
export function selectionOf(crosswalk: Crosswalk): Selection {
  let selection = selections.get(crosswalk)
  if (!selection) {
    const paths = Object.values<readonly AnyRule[]>(crosswalk.rules).flatMap((rules) =>
      rules.flatMap(pathsReadBy).flatMap((path) => plainPaths(parsePath(path))),
    )
    selection = crosswalk.format.select?.(paths) ?? { outline: outlineOf(paths) }
    selections.set(crosswalk, selection)
  }
  return selection
}
