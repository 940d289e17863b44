import { type Dialect, type ApiReply, REFUSED, WRONG_PASSWORD } from '../exchange.js'
import type { HttpReply, RegistrarError } from '../registrar.js'
import { FOREIGN } from './probe.js'

export const NO_DOI = 'DOI not found'
export const NO_METADATA = 'DOI is unknown to MDS'
const NO_ACCOUNT = 'Not found'
export const DENIED = 'Access is denied'
const BAD_URL = 'Not a valid HTTP(S) or FTP URL'
const BAD_PARAMETER = /^(param '\w+' required|doi parameter does not match)/

/** Plain text could be anybody's, so where much hangs on a status only MDS's own words count. */
const KNOWN_MESSAGES: Record<number, string[]> = {
  200: [BAD_URL],
  401: ['Bad credentials', 'An Authentication object was not found in the SecurityContext'],
  403: [DENIED],
  404: [NO_DOI, NO_METADATA, NO_ACCOUNT],
}

export const MDS: Dialect = {
  name: 'DataCite MDS',
  headers: {},
  errorText(reply) {
    const text = reply.body.trim()
    const known = KNOWN_MESSAGES[reply.status]
    if (known) return known.includes(text) ? text : null
    return reply.status >= 400 && isPlain(reply) && !text.startsWith('<') ? text : null
  },
}

function isPlain({ headers }: HttpReply): boolean {
  return headers['content-type']?.startsWith('text/plain') ?? false
}

export function isOk({ status, body }: HttpReply): boolean {
  return status === 200 && body.trim() === 'OK'
}

export function failure(reply: ApiReply): RegistrarError {
  // MDS answers 200 when it rejects a URL.
  if (reply.errorText === BAD_URL) return reply.failure(REFUSED)
  // MDS passes on the text of any exception with a 400, so other words may or may not be its own.
  if (reply.status === 400 && reply.errorText !== null && !BAD_PARAMETER.test(reply.errorText)) {
    return reply.failure({ kind: 'doubtful', unwritten: true })
  }
  if (reply.errorText !== DENIED) return reply.failure()
  const explanation = `${FOREIGN} Or MDS cannot reach the rest of DataCite.`
  return reply.failure({ kind: 'doubtful', unwritten: false, explanation })
}

/** What a write of metadata cannot find is the username. */
export function writeFailure(reply: ApiReply): RegistrarError {
  return reply.errorText === NO_ACCOUNT ? reply.failure(WRONG_PASSWORD) : failure(reply)
}
