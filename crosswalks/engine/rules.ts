import type { Doi } from '../doi.js'
import type { RepositoryObject } from '../object.js'
import type { DataCiteRecord, PartialRecord, Property } from '../record/record.js'
import type { CrosswalkSettings } from '../settings.js'
import type { Field } from '../source/field.js'
import type { Warn } from '../warnings.js'

/** What a rule knows beside its field. */
export interface Context {
  readonly doi: Doi
  /** The repository's name, where it is configured. */
  readonly publisher: string | undefined
  readonly object: Readonly<Partial<RepositoryObject>>
  readonly settings: CrosswalkSettings
  /** What the rules have made so far. They run in the order of DataCite's schema. */
  readonly record: Readonly<PartialRecord>
  /** Tells the curator of something. The field and its line are added. */
  readonly warn: Warn
}

/**
 * A value as a rule may give it, before the validator has read it: text may be missing or untidy,
 * and a date, language or number may be written in any way that people write them.
 */
export type Unvalidated<T> = T extends number
  ? number | string
  : T extends string
    ? T
    : T extends readonly (infer Item)[]
      ? readonly (Unvalidated<Item> | undefined)[]
      : Loose<T>

/** Named, so that a compile error says `Loose<Title>` and does not spell out every part. */
type Loose<T> = { readonly [Key in keyof T]: Unvalidated<T[Key]> | undefined }

/** One value, several or none. */
export type MapperResult<T> = T | undefined | readonly (T | undefined)[]

/** A rule for any property, as the engine sees it. */
export type AnyRule = Rule<unknown, unknown>

export type Mapper<T> = (field: Field, context: Context) => MapperResult<T>

/** The names of a value's parts, at any depth. */
type PartsOf<T> = T extends readonly (infer Item)[]
  ? PartsOf<Item>
  : T extends object
    ? { [Key in keyof T]-?: Key | PartsOf<T[Key]> }[keyof T]
    : never

export interface Rule<T, Parts = PartsOf<T>> {
  /** Never set. TypeScript lets a function return extra parts, and this makes a misspelt one an error. */
  readonly parts?: Parts
  readonly takes: 'each' | 'first' | 'all' | 'always' | 'otherwise'
  readonly paths: readonly string[]
  /** `fields` holds every match for `all`, and is not used otherwise. */
  readonly make: (field: Field, context: Context, fields: readonly Field[]) => MapperResult<T>
  /** The rule stops when its property has this many values. */
  readonly cap?: (context: Context) => number
  /** The rule runs only where those before it have made nothing, and warns of this if it then does. */
  readonly ifNone?: { readonly warning: string | undefined }
  /** @internal The only children of a match that this `make` looks at. The parser skips the others. */
  readonly reads?: { readonly make: unknown; readonly children: readonly string[] }
}

export type RuleList<T, Parts = PartsOf<T>> = Rule<T, Parts> | readonly RuleList<T, Parts>[]

type ItemOf<T> = T extends readonly (infer Item)[] ? Item : T

/** What a rule for this property makes. */
export type ValueOf<P extends Property> = Unvalidated<ItemOf<NonNullable<DataCiteRecord[P]>>>

/** As `RuleList`, under a name that a compile error can show. */
type RulesFor<P extends Property> = Rule<ValueOf<P>> | readonly RulesFor<P>[]

/** A crosswalk's table. Where a property holds one value, the first that a rule makes wins. */
export type Rules = { readonly [P in Property]?: RulesFor<P> }

type Paths = string | readonly string[]

/** Maps every field at the first path, then at the next. Blank fields are passed over. */
export function each<T>(paths: Paths, map: Mapper<T>): Rule<T> {
  return { takes: 'each', paths: [paths].flat(), make: map }
}

/** As `each`, but stops at the first field that gives a valid value. */
export function first<T>(paths: Paths, map: Mapper<T>): Rule<T> {
  return { takes: 'first', paths: [paths].flat(), make: map }
}

/** Maps all the fields at the paths together, if there are any. */
export function all<T>(
  paths: Paths,
  map: (fields: readonly Field[], context: Context) => MapperResult<T>,
): Rule<T> {
  return { takes: 'all', paths: [paths].flat(), make: (_, context, fields) => map(fields, context) }
}

/**
 * A value that comes from no field: a constant, a setting, or something of the object's. Of `root`,
 * the field that paths start from, only the name and attributes are sure to have been kept.
 */
export function always<T>(make: (context: Context, root: Field) => MapperResult<T>): Rule<T> {
  return { takes: 'always', paths: [], make: (root, context) => make(context, root) }
}

/** As `always`, but only where the rules before it have made nothing. */
export function otherwise<T>(make: (context: Context) => MapperResult<T>): Rule<T> {
  return { ...always(make), takes: 'otherwise' }
}

/** Runs the rule only where the rules before it have made nothing. Gives the warning if it helps. */
export function ifNone<T>(rule: Rule<T>, warning?: string): Rule<T> {
  return { ...rule, ifNone: { warning } }
}

/** @internal For rules that look at only these children of their matches. */
export function reading<T>(children: readonly string[], rules: RuleList<T>): Rule<T>[] {
  return flatten(rules).map((rule) => ({ ...rule, reads: { make: rule.make, children } }))
}

/** Stops the rules, with a warning, when their property has `cap` values. */
export function atMost<T>(
  cap: number | ((context: Context) => number),
  rules: RuleList<T>,
): Rule<T>[] {
  return flatten(rules).map((rule) => ({ ...rule, cap: typeof cap === 'number' ? () => cap : cap }))
}

export function flatten<T, Parts>(rules: RuleList<T, Parts>): Rule<T, Parts>[] {
  return Array.isArray(rules)
    ? (rules as RuleList<T, Parts>[]).flatMap(flatten)
    : [rules as Rule<T, Parts>]
}
