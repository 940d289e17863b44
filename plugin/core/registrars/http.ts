import { EventEmitter } from 'node:events'
import { Agent, type Dispatcher, request as send } from 'undici'
import { decodeInTurns } from '../large-text.js'
import { isLoopback } from '../loopback.js'
import { version } from '../manifest.js'
import { quote } from './quote.js'
import { type HttpReply, type HttpRequest, RegistrarError } from './registrar.js'

export interface SendOptions {
  /** For the whole exchange, from connecting to the reply's last byte. */
  timeoutMs: number
  /** An email address for the User-Agent, so that the registrar can reach the admin. */
  contact?: string
}

export interface OpenTransport {
  send(this: void, request: HttpRequest, options: SendOptions): Promise<HttpReply>
  /** Aborts what is in flight. */
  close(this: void): Promise<void>
}

/** DataCite answers a write of up to 10 MiB with the record twice, as base64 and as JSON. */
const MAX_REPLY_MIB = 32
/** JSON of this many bytes takes some 20 ms to parse. */
const HUGE_REPLY = 4_000_000

/** It stands before the error, since a terminal may cut a line of progress short. */
export const START_SANDBOX = 'For a rehearsal, start fastify-doi sandbox in another terminal. '

/** One pool of kept-alive connections. */
export function openTransport(): OpenTransport {
  const agent = new Agent({
    headersTimeout: 0,
    bodyTimeout: 0,
    maxResponseSize: MAX_REPLY_MIB * 2 ** 20,
  })
  return {
    async send(request, options) {
      const reply = await exchange(agent, request, options)
      const isRedirect = reply.status >= 300 && reply.status < 400
      if (isRedirect && !request.download) throw redirected(request, reply)
      return reply
    },
    close: () => agent.destroy(),
  }
}

async function exchange(
  dispatcher: Dispatcher,
  request: HttpRequest,
  { timeoutMs, contact }: SendOptions,
): Promise<HttpReply> {
  // undici takes this for an AbortSignal, which costs far more to make.
  const signal = Object.assign(new EventEmitter(), { aborted: false })
  let timer: NodeJS.Timeout | undefined
  // It ignores the signal until it has connected.
  const expiry = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      reject(new Error(`no whole reply in ${timeoutMs} ms`))
      signal.aborted = true
      signal.emit('abort')
    }, timeoutMs)
  })
  const headers = { ...request.headers, 'user-agent': userAgent(contact) }
  const { url, method, body } = request
  try {
    return await Promise.race([
      expiry,
      send(url, { dispatcher, method, headers, body, signal }).then((response) =>
        readReply(response, request),
      ),
    ])
  } catch (error) {
    throw networkFailure(request, error as NetworkError)
  } finally {
    clearTimeout(timer)
  }
}

async function readReply(
  response: Dispatcher.ResponseData,
  { download }: HttpRequest,
): Promise<HttpReply> {
  const headers = Object.entries(response.headers).map(
    ([name, value]) => [name, Array.isArray(value) ? value.join(', ') : value] as const,
  )
  const head = { status: response.statusCode, headers: Object.fromEntries(headers) }
  const bytes = await response.body.bytes()
  if (download && head.status < 300) return { ...head, body: '', bytes }
  const [first = '', ...rest] = await decodeInTurns(bytes)
  // V8 copies these together only once the whole is read, which that of a huge reply seldom is.
  const body = rest.reduce((text, part) => text + part, first.replace(/^\ufeff/, ''))
  return bytes.length > HUGE_REPLY ? { ...head, body, bytes } : { ...head, body }
}

function userAgent(contact: string | undefined): string {
  if (!contact) return `fastify-doi/${version}`
  // EZID answers in HTML to any agent that contains "Mozilla".
  const address = encodeURI(contact.replace(/^mailto:/i, '')).replaceAll('Mozilla', 'mozilla')
  return `fastify-doi/${version} (mailto:${address})`
}

type NetworkError = NodeJS.ErrnoException & { errors?: NetworkError[] }

function networkFailure(request: HttpRequest, error: NetworkError): RegistrarError {
  // A host with several addresses fails with one error for each.
  const causes = error.errors ?? [error]
  const oversize = error.code === 'UND_ERR_RES_EXCEEDED_MAX_SIZE'
  const cause = oversize
    ? `the reply is longer than ${MAX_REPLY_MIB} MiB`
    : causes.map(({ message }) => message).join('; ')
  const isOff =
    causes.some(({ code }) => code === 'ECONNREFUSED') && isLoopback(new URL(request.url).hostname)
  return new RegistrarError(
    'temporary',
    `${isOff ? START_SANDBOX : ''}The request to ${quote(`${request.url} failed: ${cause}`, request)}`,
    { unwritten: causes.every(neverConnected), ...(oversize && { oversize }) },
  )
}

function neverConnected({ syscall, code }: NetworkError): boolean {
  return syscall === 'connect' || syscall === 'getaddrinfo' || code === 'UND_ERR_CONNECT_TIMEOUT'
}

/** Following it would hand the password to whoever the Location names. */
function redirected(request: HttpRequest, { status, headers }: HttpReply): RegistrarError {
  const route = quote(`${request.url} redirects to ${headers.location ?? 'nowhere'}`, request)
  return new RegistrarError(
    'temporary',
    `${route} (${status}): set doi.baseUrl to the registrar's own address`,
    { status },
  )
}
