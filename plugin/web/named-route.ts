import type { FastifyReply, FastifyRequest, RouteShorthandOptions } from 'fastify'
import { type Schema, Type } from './schema.js'
import type { Routes } from './scope.js'

/**
 * Adds `GET <path>/:<name>`, where the parameter is an id or a DOI. The router ends a parameter at
 * a slash and at the host's `maxParamLength`, so an undescribed wildcard takes those requests.
 */
export function getByName(
  app: Routes,
  { path, name, about }: { path: string; name: string; about: string },
  options: RouteShorthandOptions,
  answer: (text: string, request: FastifyRequest, reply: FastifyReply) => Promise<unknown>,
): void {
  const params = Type.Object({ [name]: Type.String({ description: about }) })
  const add = (url: string, key: string, schema: object): void => {
    app.get(url, { ...options, schema: { ...options.schema, ...schema } }, (request, reply) =>
      answer((request.params as Record<string, string>)[key] ?? '', request, reply),
    )
  }
  add(`${path}/:${name}`, name, { params })
  add(`${path}/*`, '*', { hide: true })
}

export function failure(description: string): Schema {
  return Type.Object(
    {
      statusCode: Type.Integer(),
      error: Type.String(),
      code: Type.Optional(Type.String()),
      message: Type.String(),
    },
    { description },
  )
}
