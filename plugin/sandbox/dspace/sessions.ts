import { randomUUID } from 'node:crypto'
import { type Answer, Refusal } from '../api.js'
import { type Call, empty, errorAnswer, refuse } from './call.js'
import type { DspaceAccount } from './site.js'

const LIFETIME_MS = 30 * 60_000

/** Signing in, and the CSRF token that every write needs. */
export class Sessions {
  private readonly tokens = new Map<string, { account: DspaceAccount; until: number }>()

  /** A token that is wrong or has expired is no error: its caller is anonymous. */
  accountOf(authorization: string | undefined): DspaceAccount | undefined {
    const session = this.tokens.get(authorization ?? '')
    return session && session.until > Date.now() ? session.account : undefined
  }

  expireAll(): void {
    this.tokens.clear()
  }

  login(call: Call, body: string): Answer {
    const form = new URLSearchParams(body)
    const matches = ({ user, password }: DspaceAccount): boolean =>
      user === form.get('user')?.toLowerCase() && password === form.get('password')
    const account = form.has('user') ? call.content.setup.accounts.find(matches) : call.account
    if (!account) refuse(call, 401, 'Authentication failed!')
    const authorization = `Bearer ${randomUUID()}`
    this.tokens.set(authorization, { account, until: Date.now() + LIFETIME_MS })
    return withCsrfToken(empty(200, { authorization }))
  }
}

export function requireCsrfToken(call: Call, headers: Record<string, string | undefined>): void {
  const [, cookie] = /(?:^|; ?)DSPACE-XSRF-COOKIE=([^;]+)/.exec(headers.cookie ?? '') ?? []
  if (cookie && cookie === headers['x-xsrf-token']) return
  throw new Refusal(withCsrfToken(errorAnswer(call, 403, 'Access is denied. Invalid CSRF token.')))
}

export function withCsrfToken(answer: Answer): Answer {
  const token = randomUUID()
  const cookie = `DSPACE-XSRF-COOKIE=${token}; HttpOnly`
  return {
    ...answer,
    headers: { ...answer.headers, 'dspace-xsrf-token': token, 'set-cookie': cookie },
  }
}
