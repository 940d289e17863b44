import { quote } from './quote.js'
import {
  type Account,
  type FailureKind,
  type HttpReply,
  type HttpRequest,
  RegistrarError,
  type Transport,
} from './registrar.js'

/** What sets one API's replies apart from another's, and from a proxy's. */
export interface Dialect {
  name: string
  headers: Record<string, string>
  /** The registrar's own error message in this reply, or null where it holds none. */
  errorText(reply: HttpReply): string | null
}

export interface ApiReply extends HttpReply {
  errorText: string | null
  /** The error for a reply that the caller cannot use. The status decides, unless a classification is given. */
  failure(classification?: Classification): RegistrarError
}

export interface Classification {
  kind: FailureKind
  unwritten: boolean
  /** Stands before the quoted reply. */
  explanation?: string
}

export type CallApi = (
  method: HttpRequest['method'],
  path: string,
  content?: { type: string; body: string },
) => Promise<ApiReply>

export const WRONG_PASSWORD: Classification = {
  kind: 'credentials',
  unwritten: true,
  explanation: 'The account cannot sign in: check doi.username and doi.password.',
}

export const REFUSED: Classification = { kind: 'refused', unwritten: true }

export function createApiCaller(dialect: Dialect, account: Account, transport: Transport): CallApi {
  const token = Buffer.from(`${account.username}:${account.password}`).toString('base64')
  return async (method, path, content) => {
    const request: HttpRequest = {
      method,
      url: account.baseUrl + path,
      headers: {
        ...dialect.headers,
        authorization: `Basic ${token}`,
        ...(content && { 'content-type': content.type }),
      },
      body: content?.body,
    }
    return interpret(dialect, request, path, await transport(request))
  }
}

/** `path` is how messages name the request. */
export function interpret(
  dialect: Dialect,
  request: HttpRequest,
  path: string,
  reply: HttpReply,
): ApiReply {
  const errorText = dialect.errorText(reply)
  const failure = (
    { kind, unwritten, explanation } = classifyReply(reply, errorText),
  ): RegistrarError => {
    const text = quote(errorText ?? reply.body, request) || '(an empty reply)'
    const report = `${dialect.name} answered ${request.method} ${path} with ${reply.status}: ${text}`
    return new RegistrarError(kind, explanation ? `${explanation} ${report}` : report, {
      unwritten,
      status: reply.status,
      retryAfterMs: retryAfterMs(reply),
    })
  }
  return { ...reply, errorText, failure }
}

function classifyReply({ status }: HttpReply, errorText: string | null): Classification {
  if (status === 429) return { kind: 'temporary', unwritten: true }
  if (status === 408 || status >= 500) return { kind: 'temporary', unwritten: false }
  // The registrars leave this one to their web servers, so it never comes in their own words.
  if (status === 413) return { ...REFUSED, explanation: 'The record is too large.' }
  if (errorText === null || status < 400) {
    const explanation = "The reply is not the registrar's own: if this lasts, check doi.baseUrl."
    return { kind: 'temporary', unwritten: status === 401, explanation }
  }
  return status === 401 ? WRONG_PASSWORD : REFUSED
}

function retryAfterMs({ headers }: HttpReply): number | undefined {
  const value = headers['retry-after']?.trim() ?? ''
  if (/^\d{1,9}(\.\d+)?$/.test(value)) return Math.ceil(Number(value) * 1000)
  if (!/^[a-z]{3}/i.test(value)) return undefined
  // Counted from the server's clock where it tells the time, since ours may differ.
  const wait = Date.parse(value) - (Date.parse(headers.date ?? '') || Date.now())
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0)
}

/** For the steps that follow a write: whatever fails in them, the operation has written. */
export async function afterWrite<T>(steps: Promise<T>): Promise<T> {
  try {
    return await steps
  } catch (error) {
    if (!(error instanceof RegistrarError) || !error.details.unwritten) throw error
    throw new RegistrarError(error.kind, error.message, { ...error.details, unwritten: false })
  }
}
