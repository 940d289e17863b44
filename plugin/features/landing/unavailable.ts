import type { FastifyReply } from 'fastify'
import { HttpError } from '../../web/errors.js'

/** The cause is for the log alone: it may quote an object that is private. */
export function repositoryUnavailable(reply: FastifyReply): HttpError {
  reply.header('retry-after', '60')
  return new HttpError(
    503,
    'DOI_TRY_LATER',
    'The repository cannot answer for this item at the moment. Please try again later.',
  )
}
