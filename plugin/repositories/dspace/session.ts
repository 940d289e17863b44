import type { Client, Request } from './client.js'
import { describeReply, headerOf, isOwnError, type Reply } from './reply.js'

export interface Account {
  user: string
  password: string
}

const LOGIN = '/api/authn/login'
const LOGIN_ATTEMPTS = 4
/** Repeating a wrong password could lock a directory account. */
const REFUSED_FOR_MS = 60_000

/** The account's sign-in. Only writing, and asking about the right to write, go through it. */
export class Session {
  private csrfToken: string | undefined
  private bearer: Promise<string> | undefined
  private refusedUntil = 0

  constructor(
    private readonly client: Client,
    readonly account: Account,
  ) {}

  /** The value for `Authorization`. */
  signIn(): Promise<string> {
    if (this.refusedUntil && performance.now() > this.refusedUntil) {
      this.bearer = undefined
      this.refusedUntil = 0
    }
    return (this.bearer ??= this.login().catch((error) => {
      if (!this.refusedUntil) this.bearer = undefined
      throw error
    }))
  }

  /** Repeats a request only where DSpace itself has said that it did not carry it out. */
  async send(request: Request): Promise<Reply> {
    for (let attempt = 1; ; attempt++) {
      const bearer = this.signIn()
      const headers = { ...request.headers, authorization: await bearer }
      const reply = await this.sendWithCsrf({ ...request, headers })
      if (reply.status !== 401 || !isOwnError(reply, request.path)) return reply
      if (this.bearer === bearer) this.bearer = undefined
      if (attempt === 2) {
        throw this.client.failure(
          request,
          `DSpace takes the token of ${this.account.user} for expired, though it has just signed in. Check that the Authorization header reaches DSpace, and that its servers share jwt.login.token.secret.`,
        )
      }
    }
  }

  private async login(): Promise<string> {
    const request: Request = {
      ...{ method: 'POST', path: LOGIN },
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      body: new URLSearchParams({ ...this.account }).toString(),
    }
    for (let attempt = 1; ; attempt++) {
      try {
        const reply = await this.sendWithCsrf(request)
        const bearer = headerOf(reply, 'authorization')
        if (reply.status === 200 && bearer) return bearer
        if (reply.status !== 401 || !isOwnError(reply, LOGIN))
          throw this.client.failure(request, describeReply(reply, LOGIN))
        this.refusedUntil = performance.now() + REFUSED_FOR_MS
        throw this.client.failure(
          request,
          `DSpace refuses the password of ${this.account.user}. Check doi.dspace.user and doi.dspace.password, and that the site allows signing in by password.`,
        )
      } catch (error) {
        if (this.refusedUntil || attempt === LOGIN_ATTEMPTS) throw error
      }
    }
  }

  /** Every version of DSpace hands out a CSRF token with its refusal of a request that lacks one. */
  private async sendWithCsrf(request: Request): Promise<Reply> {
    for (let attempt = 1; ; attempt++) {
      const token = this.csrfToken
      const pair = token && { cookie: `DSPACE-XSRF-COOKIE=${token}`, 'x-xsrf-token': token }
      const reply = await this.client.send({ ...request, headers: { ...request.headers, ...pair } })
      this.csrfToken = headerOf(reply, 'dspace-xsrf-token') || this.csrfToken
      const lacksToken =
        reply.status === 403 &&
        isOwnError(reply, request.path) &&
        String(reply.json?.message).includes('CSRF')
      if (!lacksToken || attempt === 2) return reply
    }
  }
}
