import { STATUS_CODES } from 'node:http'
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify'
import { answerError, HttpError } from '../http/errors.js'
import type { Service } from '../service.js'
import { frameOf, Layout } from './layout.js'
import { sendPage, UNCACHED } from './send-page.js'

type ErrorHandler = (error: FastifyError, request: FastifyRequest, reply: FastifyReply) => void

const HEADINGS: Record<number, string> = {
  401: 'Please sign in',
  403: 'Not allowed',
  404: 'Not found',
  500: 'Something went wrong',
  503: 'Not available just now',
}

/**
 * A page route's `errorHandler`. It answers with a page, or in JSON where `wantsPage` says no.
 * Throw an `HttpError` to choose the status and the words.
 */
export function answerWithPage(
  service: Service,
  wantsPage: (request: FastifyRequest) => boolean = () => true,
): ErrorHandler {
  return (error, request, reply) => {
    if (!wantsPage(request)) return void answerError(error, request, reply.headers(UNCACHED))
    const status = error.statusCode ?? 500
    const isExpected = status < 500 || error instanceof HttpError
    if (!isExpected) request.log.error({ err: error }, 'A DOI page failed')
    const heading = HEADINGS[status] ?? STATUS_CODES[status] ?? 'Error'
    sendPage(
      reply.code(status),
      <Layout frame={frameOf(service)} title={heading}>
        <p class="eyebrow">Error {status}</p>
        <h1>{heading}</h1>
        <p class="lead">
          {isExpected ? error.message : 'The page could not be made. Please try again later.'}
        </p>
      </Layout>,
    )
  }
}
