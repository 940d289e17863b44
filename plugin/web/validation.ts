import { createRequire } from 'node:module'
import type { Ajv, ErrorObject, ValidateFunction } from 'ajv'
import type { FastifySchemaCompiler } from 'fastify'
import { HttpError } from './errors.js'
import type { Fields, ObjectSchema } from './schema.js'

const instances = new Map<boolean, Ajv>()

/** Of a request with more values, only the first fault is named: it might have half a million. */
const MOST_EXPLAINED = 5000

/**
 * Checks a request against its schema, which is compiled at the first request, and names each wrong
 * field. The host's validator is not used: by default it drops an unknown field without a word.
 */
export const compileValidator: FastifySchemaCompiler<ObjectSchema<Fields>> = ({
  schema,
  httpPart = 'body',
}) => {
  let validate: ValidateFunction | undefined
  let explain: ValidateFunction | undefined
  return (given: unknown) => {
    validate ??= ajvFor(false).compile(schema)
    const value = httpPart === 'body' ? (given ?? {}) : withNumbers(schema, given as object)
    if (validate(value)) return { value }
    const isSmall = hasFewValues(value)
    const check = isSmall ? (explain ??= ajvFor(true).compile(schema)) : validate
    check(value)
    const fields = Object.fromEntries(
      (check.errors ?? []).map((fault) => describeError(fault, httpPart)),
    )
    const message = Object.entries(fields).map(([field, problem]) => `${field} ${problem}`)
    return { error: new HttpError(400, 'DOI_BAD_REQUEST', message.join('; '), fields) }
  }
}

function ajvFor(allErrors: boolean): Ajv {
  // Fastify calls a validator synchronously.
  const library = createRequire(import.meta.url)('ajv') as typeof import('ajv')
  const ajv =
    instances.get(allErrors) ??
    new library.Ajv({ allErrors, useDefaults: true, allowUnionTypes: true })
  instances.set(allErrors, ajv)
  return ajv
}

function hasFewValues(request: unknown): boolean {
  const values = [request]
  for (const value of values) {
    const inner: unknown[] = value && typeof value === 'object' ? Object.values(value) : []
    if (values.length + inner.length > MOST_EXPLAINED) return false
    values.push(...inner)
  }
  return true
}

/** A query holds only text. */
function withNumbers({ properties }: ObjectSchema<Fields>, query: object): object {
  const entries = Object.entries(query).map(([name, text]: [string, unknown]) => {
    const isNumber = (properties[name] as { type?: string } | undefined)?.type === 'integer'
    const number = isNumber && typeof text === 'string' ? Math.trunc(Number(text)) : NaN
    return [name, Number.isFinite(number) ? number : text] as const
  })
  return Object.fromEntries(entries)
}

function describeError(fault: ErrorObject, whole: string): [field: string, problem: string] {
  const path = fault.instancePath.split('/').slice(1)
  const params = fault.params as Record<string, string | string[]>
  const list = (name: string): string[] => [params[name] ?? []].flat()
  const field = (...below: string[]): string => [...path, ...below].join('.') || whole
  switch (fault.keyword) {
    case 'required':
      return [field(...list('missingProperty')), 'is required']
    case 'additionalProperties':
      return [field(...list('additionalProperty')), 'is not a known field']
    case 'enum':
      return [field(), `must be one of ${list('allowedValues').join(', ')}`]
    case 'type':
      return [
        field(),
        `must be ${list('type').length > 1 ? 'either ' : ''}${list('type').join(' or ')}`,
      ]
    default:
      return [field(), fault.message?.replace('NOT', 'not') ?? 'is wrong']
  }
}
