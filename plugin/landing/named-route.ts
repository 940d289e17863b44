import type { FastifyReply, FastifyRequest, RouteShorthandOptions } from 'fastify'
import { type TObject, Type } from 'typebox'
import { HttpError } from '../http/errors.js'
import type { Routes } from '../http/routes.js'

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

export function failure(description: string): TObject {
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

/** The cause is for the log alone: it may quote an object that is private. */
export function repositoryUnavailable(reply: FastifyReply): HttpError {
  reply.header('retry-after', '60')
  return new HttpError(
    503,
    'DOI_TRY_LATER',
    'The repository cannot answer for this item at the moment. Please try again later.',
  )
}
