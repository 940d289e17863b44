import { escapeUTF8 } from 'entities/escape'
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify'
import { withoutForbidden } from '../../../crosswalks/values/text.js'
import { messageOf } from '../../../hooks/errors.js'
import { HttpError } from '../../web/errors.js'

const STATUSES = { InvalidRequest: 400, InvalidToken: 401, ServiceFailure: 500 }
const PUBLIC_ERROR_CODES = ['DOI_DISABLED', 'DOI_TRY_LATER']

/** Each call has numbers of its own for the same exceptions. */
export type DetailCodes = Record<keyof typeof STATUSES, number>

export const FORM_TYPES = [
  'multipart/form-data',
  'multipart/mixed',
  'application/x-www-form-urlencoded',
]

/** The fields of a form. DataONE's clients call theirs `multipart/mixed`, which is laid out alike. */
export async function parseForm(
  request: FastifyRequest,
  body: Buffer,
): Promise<Record<string, string>> {
  const { Busboy } = await import('@fastify/busboy')
  const type = request.headers['content-type'] ?? ''
  const fields = new Map<string, string>()
  return new Promise<Record<string, string>>((resolve, reject) => {
    const headers = { 'content-type': type.replace(/^multipart\/mixed/i, 'multipart/form-data') }
    new Busboy({ headers, isPartAFile: () => false })
      .on('field', (name, value) => fields.set(name, value.trim()))
      .on('error', reject)
      .on('finish', () => resolve(Object.fromEntries(fields)))
      .end(body)
  }).catch((error) => {
    throw new HttpError(400, 'DOI_BAD_REQUEST', `The form cannot be read: ${messageOf(error)}`)
  })
}

export function sendIdentifier(reply: FastifyReply, id: string): FastifyReply {
  const namespace = 'http://ns.dataone.org/service/types/v1'
  return sendXml(reply, `<d1:identifier xmlns:d1="${namespace}">${escapeUTF8(id)}</d1:identifier>`)
}

/** An error handler that answers with DataONE's error document. */
export function answerException(codes: DetailCodes) {
  return (error: FastifyError, request: FastifyRequest, reply: FastifyReply): void => {
    const status = error.code === 'DOI_BAD_ID' ? 400 : (error.statusCode ?? 500)
    const name =
      status === 401 ? 'InvalidToken' : status < 500 ? 'InvalidRequest' : 'ServiceFailure'
    // Any other may quote a query, or the registrar's words about the account.
    const isSafeToShow = status < 500 || PUBLIC_ERROR_CODES.includes(error.code)
    if (!isSafeToShow) request.log.error({ err: error }, 'A DataONE call failed')
    const description =
      status === 415
        ? `The Content-Type must be one of ${FORM_TYPES.join(', ')}`
        : isSafeToShow
          ? error.message
          : "The request failed. The server's log has the cause."
    if (status === 401) reply.header('www-authenticate', 'Bearer')
    sendXml(
      reply.code(STATUSES[name]),
      `<error name="${name}" errorCode="${STATUSES[name]}" detailCode="${codes[name]}"><description>${escapeUTF8(withoutForbidden(description))}</description></error>`,
    )
  }
}

function sendXml(reply: FastifyReply, element: string): FastifyReply {
  return reply
    .type('text/xml; charset=utf-8')
    .send(`<?xml version="1.0" encoding="UTF-8"?>\n${element}\n`)
}
