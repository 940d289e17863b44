import type { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { Agent, type Dispatcher, request } from 'undici'
import { normalise, shorten } from '../../../../../crosswalks/values/text.js'
import { DoiError, messageOf } from '../../../../../hooks/errors.js'
import { StorageError } from '../storage.js'
import { readJobFailure } from './documents.js'

/** Asked for each request, since a token is renewed while the server runs. */
export type Access = () => { token: string | undefined; timeoutMs: number }

export interface Call {
  method: 'GET' | 'PUT' | 'POST' | 'DELETE'
  /** Absolute, or below the service's address. */
  url: string
  xml?: string
  form?: Record<string, string>
  bytes?: Readable
  headers?: Record<string, string>
  /** Statuses that are answers, beside those of success. */
  allow?: number[]
  /** Do not follow a redirect. */
  noRedirect?: boolean
  signal?: AbortSignal | undefined
}

export type Reply = Dispatcher.ResponseData & { url: string }

const MOST_REDIRECTS = 5
const UNDER_WAY = ['PENDING', 'QUEUED', 'EXECUTING']
const SUCCEEDED = ['COMPLETED', 'ARCHIVED']

/** HTTP and UWS jobs at one VOSpace service. `what` completes "VOSpace cannot …" in an error. */
export class Connection {
  private readonly agent = new Agent()

  constructor(
    readonly url: string,
    private readonly access: Access,
  ) {}

  /** The caller must use up the body. */
  async send(what: string, call: Call): Promise<Reply> {
    for (let next = call, hops = 0; ; hops++) {
      const reply = await withErrorContext(what, this.exchange(next))
      const { statusCode } = reply
      if (statusCode < 300 || next.allow?.includes(statusCode)) return reply
      const words = await withErrorContext(what, reply.body.text())
      const location = locationOf(reply)
      if (location && next.noRedirect) return reply
      if (!location || next.bytes || hops === MOST_REDIRECTS)
        throw storageError(what, `${statusCode} ${this.sanitise(words)}`.trim())
      const { headers, allow, signal } = next
      next =
        statusCode === 303
          ? { method: 'GET', url: location, headers, allow, signal }
          : { ...next, url: location }
    }
  }

  async ask(what: string, call: Call): Promise<{ status: number; text: string; url: string }> {
    const { statusCode, body, url } = await this.send(what, call)
    return { status: statusCode, text: await withErrorContext(what, body.text()), url }
  }

  /** Creates a job, runs it and waits for its end. */
  async runJob(what: string, creation: Omit<Call, 'method'>): Promise<void> {
    const { signal } = creation
    const created = await this.send(what, { ...creation, method: 'POST', noRedirect: true })
    const job = locationOf(created)
    if (!job) {
      await created.body.dump()
      throw storageError(what, 'it made no job')
    }
    const url = `${job}/phase`
    await this.ask(what, { method: 'POST', url, form: { PHASE: 'RUN' }, signal })

    const waitS = Math.min(20, Math.floor(this.access().timeoutMs / 2000))
    let phase: string
    for (let delayMs = 10; ; delayMs = Math.min(delayMs * 2, 2000)) {
      const { text } = await this.ask(what, { method: 'GET', url: `${url}?WAIT=${waitS}`, signal })
      if (!UNDER_WAY.includes((phase = text.trim()))) break
      // Not every server heeds WAIT.
      await sleep(delayMs, undefined, { signal })
    }
    const failure = await this.failureOf(what, job)
    if (failure || !SUCCEEDED.includes(phase))
      throw storageError(
        what,
        `its job ended as ${this.sanitise(phase)}${failure ? `: ${failure}` : ''}`,
      )
  }

  async failureOf(what: string, job: string): Promise<string | undefined> {
    const failure = await readJobFailure((await this.ask(what, { method: 'GET', url: job })).text)
    return failure && this.sanitise(failure)
  }

  /** Whether a request there gets the token. */
  isOwn(url: string): boolean {
    return URL.canParse(url, this.url) && new URL(url, this.url).origin === new URL(this.url).origin
  }

  close(): Promise<void> {
    return this.agent.destroy()
  }

  private async exchange({ method, xml, form, bytes, signal, ...call }: Call): Promise<Reply> {
    const { token, timeoutMs } = this.access()
    const url = new URL(call.url, `${this.url}/`)
    const headers = { ...call.headers }
    // An endpoint elsewhere carries its own authorisation, and must not learn ours.
    if (token && this.isOwn(url.href)) headers.authorization = `Bearer ${token}`
    if (xml) headers['content-type'] = 'text/xml'
    if (form) headers['content-type'] = 'application/x-www-form-urlencoded'
    const reply = await request(url, {
      ...{ method, headers, signal, dispatcher: this.agent },
      body: xml ?? bytes ?? (form && new URLSearchParams(form).toString()),
      headersTimeout: timeoutMs,
      bodyTimeout: timeoutMs,
    })
    return { ...reply, url: url.href }
  }

  /** The server's words, as an author may see them. */
  private sanitise(words: string): string {
    const { token } = this.access()
    const plain = (token ? words.replaceAll(token, '********') : words).replace(/<[^<>]*>/g, ' ')
    return shorten(normalise(plain), 300)
  }
}

export function storageError(what: string, cause: string): StorageError {
  return new StorageError(`VOSpace cannot ${what}: ${cause}`)
}

function withErrorContext<Result>(what: string, attempt: Promise<Result>): Promise<Result> {
  return attempt.catch((error) => {
    throw error instanceof DoiError ? error : storageError(what, messageOf(error))
  })
}

function locationOf({ statusCode, headers: { location }, url }: Reply): string | undefined {
  const isRedirect = statusCode >= 300 && statusCode < 400 && typeof location === 'string'
  return isRedirect && URL.canParse(location, url) ? new URL(location, url).href : undefined
}
