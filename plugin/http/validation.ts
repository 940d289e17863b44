import type { FastifySchemaCompiler } from 'fastify'
import type { TSchema } from 'typebox'
import { Compile, type Validator } from 'typebox/compile'
import { Value } from 'typebox/value'
import { HttpError } from './errors.js'

type Fault = ReturnType<Validator['Errors']>[number]

/**
 * Checks a request against its TypeBox schema, and names each wrong field. The host's validator
 * is not used: by default it drops an unknown field without a word.
 */
export const compileValidator: FastifySchemaCompiler<TSchema> = ({ schema, httpPart = 'body' }) => {
  let validator: Validator | undefined
  return (given: unknown) => {
    validator ??= Compile(schema)
    const read = httpPart === 'body' ? given : Value.Convert(schema, { ...(given as object) })
    const value = Value.Default(schema, read ?? {})
    if (validator.Check(value)) return { value }
    const fields = Object.fromEntries(
      validator.Errors(value).flatMap((fault) => complaints(fault, httpPart)),
    )
    const message = Object.entries(fields).map(([field, complaint]) => `${field} ${complaint}`)
    return { error: new HttpError(400, 'DOI_BAD_REQUEST', message.join('; '), fields) }
  }
}

function complaints(fault: Fault, whole: string): [field: string, complaint: string][] {
  const path = fault.instancePath.split('/').slice(1)
  const each = (names: string[], complaint: string): [string, string][] =>
    names.map((name) => [[...path, name].join('.'), complaint])
  if (fault.keyword === 'required') return each(fault.params.requiredProperties, 'is required')
  if (fault.keyword === 'additionalProperties')
    return each(fault.params.additionalProperties, 'is not a known field')
  const complaint =
    fault.keyword === 'enum'
      ? `must be one of ${fault.params.allowedValues.join(', ')}`
      : fault.message
  return [[path.join('.') || whole, complaint]]
}
