import type { FastifyTypeProvider } from 'fastify'

// Builds the routes' JSON Schemas, with the types of what they accept. The names are TypeBox's. That
// library takes longer to load than Fastify and knex together, and a route needs its schema at the start.

const OPTIONAL = Symbol('optional')

export interface Schema<Value = unknown> {
  /** Never set: it carries the type. */
  readonly accepts?: Value
}

export type Static<Of> = Of extends Schema<infer Value> ? Value : unknown
export type Optional<Value> = Schema<Value> & { [OPTIONAL]: true }
export type Fields = Record<string, Schema>
export type ObjectSchema<Of extends Fields> = Schema<ValuesOf<Of>> & { properties: Of }

type OptionalNames<Of> = {
  [Name in keyof Of]: Of[Name] extends Optional<unknown> ? Name : never
}[keyof Of]
type ValuesOf<Of extends Fields> = {
  [Name in Exclude<keyof Of, OptionalNames<Of>>]: Static<Of[Name]>
} & {
  [Name in OptionalNames<Of>]?: Static<Of[Name]>
}

/** Any other keywords of JSON Schema. */
type Keywords = Record<string, unknown>

export interface TypeProvider extends FastifyTypeProvider {
  validator: Static<this['schema']>
  serializer: unknown
}

function Unsafe<Value>(keywords: Keywords): Schema<Value> {
  return keywords
}

function objectOf<Of extends Fields>(properties: Of, more?: Keywords): ObjectSchema<Of> {
  const required = Object.keys(properties).filter((name) => !(OPTIONAL in (properties[name] ?? {})))
  return {
    type: 'object',
    ...(required.length > 0 && { required }),
    properties,
    ...more,
  } as ObjectSchema<Of>
}

export const Type = {
  Unsafe,
  Object: objectOf,
  Unknown: (): Schema => ({}),
  Null: (more?: Keywords): Schema<null> => Unsafe({ type: 'null', ...more }),
  Boolean: (more?: Keywords): Schema<boolean> => Unsafe({ type: 'boolean', ...more }),
  Integer: (more?: Keywords): Schema<number> => Unsafe({ type: 'integer', ...more }),
  String: (more?: Keywords): Schema<string> => Unsafe({ type: 'string', ...more }),
  Enum: <const Word extends string>(words: readonly Word[], more?: Keywords): Schema<Word> =>
    Unsafe({ enum: words, ...more }),
  Array: <Item>(items: Schema<Item>, more?: Keywords): Schema<Item[]> =>
    Unsafe({ type: 'array', items, ...more }),
  Optional: <Value>(schema: Schema<Value>): Optional<Value> => ({ ...schema, [OPTIONAL]: true }),
  Nullable: <Value>(schema: Schema<Value>, description?: string): Schema<Value | null> =>
    Unsafe({ anyOf: [schema, { type: 'null' }], ...(description && { description }) }),
  /** An object with each of these names. */
  Record: <Name extends string, Value>(
    names: readonly Name[],
    value: Schema<Value>,
    more?: Keywords,
  ): ObjectSchema<Record<Name, Schema<Value>>> =>
    objectOf(
      Object.fromEntries(names.map((name) => [name, value])) as Record<Name, Schema<Value>>,
      more,
    ),
  Partial: <Of extends Fields>({ properties }: ObjectSchema<Of>): Schema<Partial<ValuesOf<Of>>> =>
    Unsafe({ type: 'object', properties }),
}
