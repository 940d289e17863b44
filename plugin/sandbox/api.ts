import type { RecordStore, SandboxAccount } from './record-store.js'

/** A request, as one of the three APIs sees it. */
export interface Call {
  method: string
  /** Below the API's base, percent-decoded. */
  path: string
  query: URLSearchParams
  headers: Record<string, string | undefined>
  body: string
  baseUrl: string
  credentials: { username: string; password: string } | null
  /** Null without credentials, and with wrong ones. */
  account: SandboxAccount | null
}

export interface Answer<Body = string> {
  status: number
  headers: Record<string, string>
  body: Body
}

export interface Api {
  mount: string
  /** The routes that tell this API from the others where all three stand at the root. */
  rootRoutes: string[]
  maxBytes: number
  /** How many requests of one account may run or wait at once. */
  maxInFlight: number
  answer(call: Call, store: RecordStore): Answer
  /** How this API words an error with that status. */
  error(status: number): Answer
}

export function plain(status: number, body: string, headers: Answer['headers'] = {}): Answer {
  return { status, headers: { 'content-type': 'text/plain; charset=utf-8', ...headers }, body }
}

export function page(status: number, title: string): Answer {
  const body = `<!DOCTYPE html><html><head><title>${title}</title></head><body>${title}</body></html>`
  return { status, headers: { 'content-type': 'text/html' }, body }
}

/** Thrown to end a request early with this answer. */
export class Refusal extends Error {
  constructor(readonly answer: Answer) {
    super(answer.body)
  }
}

export function answerOf(handle: () => Answer): Answer {
  try {
    return handle()
  } catch (error) {
    if (error instanceof Refusal) return error.answer
    throw error
  }
}
