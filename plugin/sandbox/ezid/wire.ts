// The server's side of ANVL, apart from the client's so that a mistake in one shows in tests.
import { type Answer, plain, Refusal } from '../api.js'

/** Python's whitespace, which is not JavaScript's. */
const SPACE = '[\\t-\\r\\x1c- \\x85\\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000]'
const EDGES = new RegExp(`^${SPACE}+|(?<!${SPACE})${SPACE}+$`, 'g')
const INDENTED = new RegExp(`^${SPACE}`)
/** Control characters and non-characters, but for those that EZID lets through. */
const ILLEGAL_IN_XML = /(?![\t\n\r\x85\ufde0-\ufdef])[\p{Cc}\p{Cs}\p{Noncharacter_Code_Point}]/gu

export function readElements(body: string): Map<string, string> {
  const elements = new Map<string, string>()
  let label: string | null = null
  for (const line of body.split(/\r\n?|\n/)) {
    if (line === '') label = null
    else if (line.startsWith('#')) continue
    else if (INDENTED.test(line)) {
      if (label === null) throw parseError('no previous label for continuation line')
      elements.set(label, [elements.get(label), decode(line)].filter(Boolean).join(' '))
    } else {
      const colon = line.indexOf(':')
      if (colon < 0) throw parseError('no colon in line')
      label = decode(line.slice(0, colon))
      if (label === '') throw parseError('empty label')
      if (elements.has(label)) throw parseError('repeated label')
      elements.set(label, decode(line.slice(colon + 1)))
    }
  }
  return elements
}

function decode(text: string): string {
  const decoded = text.replace(/%([0-9a-f]{2})?/gi, (_, hex?: string) => {
    if (!hex) throw parseError('percent-decode error')
    return String.fromCodePoint(parseInt(hex, 16))
  })
  return sanitise(decoded.replace(EDGES, ''))
}

export function sanitise(text: string): string {
  return text.replace(ILLEGAL_IN_XML, ' ')
}

function parseError(failure: string): Refusal {
  return badRequest(`ANVL parse error (${failure})`)
}

function line(label: string, value: string): string {
  const encode = (text: string): string =>
    text.replaceAll('%', '%25').replaceAll('\n', '%0A').replaceAll('\r', '%0D')
  return `${encode(label).replaceAll(':', '%3A')}: ${encode(value)}`
}

export function success(
  status: number,
  message: string,
  elements?: Record<string, string>,
): Answer {
  if (!elements) return plain(status, line('success', message))
  return plain(status, writeElements({ success: message }) + writeElements(elements))
}

export function writeElements(elements: Record<string, string>): string {
  return Object.entries(elements)
    .map(([label, value]) => `${line(label, value)}\n`)
    .join('')
}

const ERRORS: Record<number, string> = {
  400: 'bad request',
  401: 'unauthorized',
  403: 'forbidden',
  405: 'method not allowed',
  429: 'too many requests',
  503: 'concurrency limit exceeded',
}

export function error(status: number, reason?: string): Answer {
  const message = ERRORS[status] ?? (status < 500 ? 'bad request' : 'internal server error')
  const answer = plain(status, line('error', reason ? `${message} - ${reason}` : message))
  if (status === 401) answer.headers['www-authenticate'] = 'Basic realm="EZID"'
  return answer
}

export function badRequest(reason: string): Refusal {
  return new Refusal(error(400, reason))
}
