import { escapeText } from 'entities/escape'
import { oneLine } from '../../../crosswalks/values/text.js'
import type { HttpReply, HttpRequest } from './registrar.js'

const HEAD = 400
const TAIL = 200
/** Of each end of a long reply. DataCite's holds the whole record twice. */
const MOST_READ = 50_000

/** A reply's text. Of a huge one, only its ends. */
export function excerptOf({ body, bytes }: HttpReply): string {
  // Enough characters, in any script, that `quote` cuts them again.
  const length = 4 * MOST_READ
  if (!bytes || body === '') return body
  const ends = [bytes.subarray(0, length), bytes.subarray(-length)]
  return ends.map((end) => new TextDecoder().decode(end)).join(' … ')
}

/** Makes the reply to a request fit for a message: one line, short, and without its credentials. */
export function quote(text: string, request: HttpRequest): string {
  const secrets = secretsOf(request)
  const mask = (part: string): string =>
    secrets.reduce((rest, secret) => rest.replaceAll(secret, '***'), part)
  // A secret that a cut goes through is not masked, so what lies next to the cut is dropped.
  const margin = Math.max(1, ...secrets.map(({ length }) => length))
  const line = oneLine(
    text.length > 2 * MOST_READ
      ? `${mask(text.slice(0, MOST_READ)).slice(0, -margin)} … ${mask(text.slice(-MOST_READ)).slice(margin)}`
      : mask(text),
  )
  if (line.length <= HEAD + TAIL) return line
  return `${line.slice(0, HEAD)} … ${line.slice(-TAIL)}`.replace(/\p{Surrogate}/gu, '')
}

function secretsOf({ headers }: HttpRequest): string[] {
  const token = headers.authorization?.replace(/^Basic |=+$/g, '') ?? ''
  const pair = Buffer.from(token, 'base64').toString()
  const password = pair.slice(pair.indexOf(':') + 1)
  const escaped = [
    encodeURIComponent(password),
    JSON.stringify(password).slice(1, -1),
    escapeText(password),
  ]
  return [token, ...escaped, password].filter(Boolean)
}
