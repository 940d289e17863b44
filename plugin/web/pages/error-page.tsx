import { STATUS_CODES } from 'node:http'
import type { FastifyError, FastifyReply } from 'fastify'
import type { Core } from '../../core/feature.js'
import { answerError, HttpError } from '../errors.js'
import { UNCACHED } from '../headers.js'
import { frameOf } from './frame.js'
import { Layout } from './layout.js'
import { sendPage } from './send-page.js'

const HEADINGS: Record<number, string> = {
  401: 'Please sign in',
  403: 'Not allowed',
  404: 'Not found',
  500: 'Something went wrong',
  503: 'Not available just now',
}

/** For a page route's error handler. An `HttpError` chooses the status and the words. */
export function sendError(
  core: Core,
  reply: FastifyReply,
  error: FastifyError,
  asPage: boolean,
): FastifyReply {
  if (!asPage) return answerError(error, reply.request, reply.headers(UNCACHED))
  const status = error.statusCode ?? 500
  const isExpected = status < 500 || error instanceof HttpError
  if (!isExpected) reply.log.error({ err: error }, 'A DOI page failed')
  if (error instanceof HttpError && error.retryAfter) reply.header('retry-after', error.retryAfter)
  const heading = HEADINGS[status] ?? STATUS_CODES[status] ?? 'Error'
  return sendPage(
    reply.code(status),
    <Layout frame={frameOf(core)} title={heading}>
      <p class="eyebrow">Error {status}</p>
      <h1>{heading}</h1>
      <p class="lead">
        {isExpected ? error.message : 'The page could not be made. Please try again later.'}
      </p>
    </Layout>,
  )
}
