import { escapeText } from 'entities/escape'
import { oneLine } from '../../../crosswalks/values/text.js'
import type { HttpRequest } from './registrar.js'

const HEAD = 400
const TAIL = 200
/** Of each end of a long reply. DataCite's holds the whole record twice. */
const MOST_READ = 50_000

/** Makes the reply to a request fit for a message: one line, short, and without its credentials. */
export function quote(text: string, request: HttpRequest): string {
  const masked = secretsOf(request).reduce((rest, secret) => rest.replaceAll(secret, '***'), text)
  const isLong = masked.length > 2 * MOST_READ
  const line = oneLine(
    isLong ? `${masked.slice(0, MOST_READ)} … ${masked.slice(-MOST_READ)}` : masked,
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
