import { STATUS_CODES } from 'node:http'
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify'
import { DoiError } from '../../hooks/errors.js'

/** An error that a route answers with. */
export class HttpError extends DoiError {
  /** In seconds. */
  retryAfter?: number

  constructor(
    readonly statusCode: number,
    code: string,
    message: string,
    /** What is wrong with each field of the request. */
    readonly fields?: Record<string, string>,
  ) {
    super(code, message)
  }
}

const STATUS_BY_CODE: Record<string, number> = {
  DOI_BAD_ID: 400,
  DOI_BAD_OPTION: 400,
  DOI_NOT_FOUND: 404,
  DOI_DISABLED: 409,
  DOI_TRY_LATER: 503,
}

export function statusOf(error: FastifyError): number {
  return STATUS_BY_CODE[error.code] ?? error.statusCode ?? 500
}

/** Answers in Fastify's shape, whatever the host's own error handler does. */
export function answerError(
  error: FastifyError,
  request: FastifyRequest,
  reply: FastifyReply,
): FastifyReply {
  const statusCode = statusOf(error)
  const isExpected = statusCode < 500 || error instanceof HttpError || error.code in STATUS_BY_CODE
  if (!isExpected) request.log.error({ err: error }, 'A DOI route failed')
  if (error instanceof HttpError && error.retryAfter) reply.header('retry-after', error.retryAfter)
  return reply
    .code(statusCode)
    .type('application/json; charset=utf-8')
    .send({
      statusCode,
      error: STATUS_CODES[statusCode],
      // An unexpected error may quote a query or a path.
      code: isExpected ? error.code : 'DOI_INTERNAL',
      message: isExpected ? error.message : "The request failed. The server's log has the cause.",
      fields: error instanceof HttpError ? error.fields : undefined,
    })
}
