import { setMaxListeners } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { Agent } from 'undici'
import { messageOf } from '../../../hooks/errors.js'
import { describeReply, headerOf, isOwnError, parseJson, type Reply, SiteError } from './reply.js'
import { Throttle } from './throttle.js'

const MAX_BYTES = 64 * 2 ** 20
const FIRST_RETRY_MS = 25
const ATTEMPTS = 5

export interface Request {
  method: 'GET' | 'POST' | 'PATCH'
  /** Below the server's address, with its query: `/api/core/items/…`. */
  path: string
  headers?: Record<string, string>
  body?: string
}

export interface ReadOptions {
  /** The statuses that count as an answer, where the error is DSpace's own. */
  refusals?: number[]
  /** Whether a reply that is no error is what was asked for. Default: a 200 with JSON, or a 204. */
  accept?: (reply: Reply) => boolean
  attempts?: number
  headers?: Record<string, string>
}

/** Speaks HTTP with one DSpace server. It keeps no cookie and follows no redirect. */
export class Client {
  private readonly agent: Agent
  private readonly throttle: Throttle
  private readonly closed = new AbortController()
  private readonly origin: string
  private isDown = false

  constructor(
    readonly url: string,
    readonly timeoutMs: number,
    rateLimit: number,
  ) {
    setMaxListeners(0, this.closed.signal)
    // undici ignores a signal until it has connected.
    this.agent = new Agent({ connectTimeout: timeoutMs, headersTimeout: 0, bodyTimeout: 0 })
    this.throttle = new Throttle(rateLimit, timeoutMs / 2, this.closed.signal)
    this.origin = new URL(url).origin
  }

  /** A job makes many reads, so each is tried again here, unless the last one failed throughout. */
  async read(path: string, options: ReadOptions = {}): Promise<Reply> {
    const { refusals = [], accept = isResource, headers } = options
    const attempts = options.attempts ?? (this.isDown ? 1 : ATTEMPTS)
    const request = { method: 'GET', path, headers } as const
    const deadline = performance.now() + this.timeoutMs
    for (let attempt = 1; ; attempt++) {
      try {
        const reply = await this.send(request)
        const isRefusal = refusals.includes(reply.status) && isOwnError(reply, path)
        if (!isRefusal && !accept(reply)) throw this.failure(request, describeReply(reply, path))
        this.isDown = false
        return reply
      } catch (error) {
        const waitMs = FIRST_RETRY_MS * 2 ** (attempt - 1)
        if (attempt >= attempts || performance.now() + waitMs > deadline) {
          this.isDown = true
          throw error
        }
        await sleep(waitMs, null, { signal: this.closed.signal })
      }
    }
  }

  /** Null where DSpace has none, or refuses with one of `refusals`. */
  async json<Resource>(path: string, options?: ReadOptions): Promise<Resource | null> {
    const { status, json } = await this.read(path, options)
    return status === 200 ? (json as Resource) : null
  }

  /** One attempt. It resolves to any reply. */
  async send(request: Request): Promise<Reply> {
    try {
      const reply = await this.throttle.run(() => this.exchange(request))
      const retryAfter = headerOf(reply, 'retry-after')
      if (retryAfter && reply.status >= 400) this.throttle.pause(retryAfter)
      return reply
    } catch (error) {
      const isTimeout = error instanceof Error && error.name === 'TimeoutError'
      const why = isTimeout ? `no whole reply in ${this.timeoutMs} ms` : messageOf(error)
      throw Object.assign(this.failure(request, why), { isTimeout })
    }
  }

  failure({ method, path }: Request, why: string): SiteError {
    return new SiteError(`${method} ${this.url}${path.split('?', 1)[0]}: ${why}`)
  }

  /** Aborts what is in flight. */
  close(): Promise<void> {
    this.closed.abort()
    return this.agent.destroy()
  }

  private async exchange({ method, path, headers, body }: Request): Promise<Reply> {
    const reply = await this.agent.request({
      ...{ origin: this.origin, path: this.url.slice(this.origin.length) + path, method, body },
      headers: { 'user-agent': 'fastify-doi', 'cache-control': 'no-cache', ...headers },
      signal: AbortSignal.timeout(this.timeoutMs),
    })
    const chunks: Buffer[] = []
    let size = 0
    for await (const chunk of reply.body as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > MAX_BYTES)
        throw new Error(`the reply is longer than ${MAX_BYTES / 2 ** 20} MiB`)
      chunks.push(chunk)
    }
    const whole = Buffer.concat(chunks)
    return { status: reply.statusCode, headers: reply.headers, body: whole, json: parseJson(whole) }
  }
}

/** Every resource of DSpace's has a type, or is a page of a list. */
function isResource({ status, json }: Reply): boolean {
  return status === 204 || (status === 200 && !!json && ('type' in json || 'page' in json))
}
