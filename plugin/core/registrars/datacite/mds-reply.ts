import { type Dialect, type Exchange, REFUSED, WRONG_PASSWORD } from '../exchange.js'
import type { HttpReply, RegistrarError } from '../registrar.js'
import { FOREIGN } from './probe.js'

export const NO_DOI = 'DOI not found'
export const NO_METADATA = 'DOI is unknown to MDS'
const NO_ACCOUNT = 'Not found'
export const DENIED = 'Access is denied'
const BAD_URL = 'Not a valid HTTP(S) or FTP URL'
const BAD_PARAMETER = /^(param '\w+' required|doi parameter does not match)/

/** Plain text could be anybody's, so where much hangs on a status only MDS's own words count. */
const WORDS: Record<number, string[]> = {
  200: [BAD_URL],
  401: ['Bad credentials', 'An Authentication object was not found in the SecurityContext'],
  403: [DENIED],
  404: [NO_DOI, NO_METADATA, NO_ACCOUNT],
}

export const MDS: Dialect = {
  name: 'DataCite MDS',
  headers: {},
  complaint(reply) {
    const words = reply.body.trim()
    const known = WORDS[reply.status]
    if (known) return known.includes(words) ? words : null
    return reply.status >= 400 && isPlain(reply) && !words.startsWith('<') ? words : null
  },
}

function isPlain({ headers }: HttpReply): boolean {
  return headers['content-type']?.startsWith('text/plain') ?? false
}

export function isOk({ status, body }: HttpReply): boolean {
  return status === 200 && body.trim() === 'OK'
}

export function failure(reply: Exchange): RegistrarError {
  // MDS answers 200 when it rejects a URL.
  if (reply.complaint === BAD_URL) return reply.failure(REFUSED)
  // MDS passes on the text of any exception with a 400, so other words may or may not be its own.
  if (reply.status === 400 && reply.complaint !== null && !BAD_PARAMETER.test(reply.complaint)) {
    return reply.failure({ kind: 'doubtful', unwritten: true })
  }
  if (reply.complaint !== DENIED) return reply.failure()
  const because = `${FOREIGN} Or MDS cannot reach the rest of DataCite.`
  return reply.failure({ kind: 'doubtful', unwritten: false, because })
}

/** What a write of metadata cannot find is the username. */
export function writeFailure(reply: Exchange): RegistrarError {
  return reply.complaint === NO_ACCOUNT ? reply.failure(WRONG_PASSWORD) : failure(reply)
}
