import type { FastifyReply } from 'fastify'
import { DoiError } from '../../../../hooks/errors.js'
import { HttpError } from '../../../web/errors.js'
import { STORAGE_FAILED } from '../causes.js'
import type { DepositAccess } from '../http/access.js'
import { OfDeposit } from '../http/schemas.js'
import { StorageError } from '../storage/storage.js'

export const HIDDEN = { schema: { hide: true } }
export const OF_DEPOSIT = { schema: { hide: true, params: OfDeposit } }

export function fieldsOf(body: unknown): Record<string, string | undefined> {
  return body instanceof URLSearchParams ? Object.fromEntries(body) : {}
}

/** What a page tells the caller of an error. */
export function refusalOf(
  access: DepositAccess,
  error: unknown,
  { log, request }: FastifyReply,
): { status: number; message: string } {
  if (error instanceof HttpError) return { status: error.statusCode, message: error.message }
  log.error({ err: error }, 'A deposit form failed')
  if (error instanceof DoiError && access.isAdmin(request))
    return { status: 503, message: error.message }
  const message =
    error instanceof StorageError ? STORAGE_FAILED : 'The server failed. Try again later.'
  return { status: 503, message }
}
