import type { FastifyRequest } from 'fastify'
import type { Core } from '../core/feature.js'
import type { Caller } from '../core/host.js'
import { bearerOf, sessionOf } from './admin-token.js'
import { clientAt, TokenThrottle } from './token-throttle.js'

export interface KnownCaller extends Caller {
  admin: boolean
  email?: string | undefined
}

/** The subject of whoever has the admin token. */
export const TOKEN_BEARER = 'doi.admin.token'

/** The bearer of `doi.admin.token` is an admin. Anybody else is whoever the host says; null is anonymous. */
export async function callerOf(core: Core, request: FastifyRequest): Promise<KnownCaller | null> {
  const { adminToken } = core.settings.current
  const session = adminToken ? sessionOf(request.headers.cookie, adminToken) : null
  const bearer = adminToken ? bearerOf(request.headers, adminToken) : null
  const proofs = [session, bearer].filter((proof) => proof !== null)
  if (proofs.length === 0) return hostsCaller(core, request)

  const throttle = TokenThrottle.of(core)
  const admit = (): KnownCaller => {
    throttle.noteSession(session)
    return { subject: TOKEN_BEARER, admin: true }
  }
  if (throttle.knowsSession(session)) return admit()
  const isRight = proofs.some((proof) => proof.isRight)
  if (isRight && !throttle.mayBlockAnybody) return admit()

  // The host's own users may send bearer tokens too, which must not count against their address.
  const answer = hostsCaller(core, request)
  const caller = await throttle.whileUncounted(answer.catch(() => null))
  const client = caller ? `user ${caller.subject}` : clientAt(request.ip)
  if (throttle.isBlocked(client)) {
    if (caller) return caller
    throw throttle.refusal(client)
  }
  if (isRight) return admit()
  for (const { text } of proofs) throttle.noteWrong(client, text)
  return answer
}

async function hostsCaller(
  { authenticate }: Core,
  request: FastifyRequest,
): Promise<KnownCaller | null> {
  const caller = await authenticate?.(request)
  if (!caller?.subject) return null
  const { subject, admin, email } = caller
  return {
    subject: String(subject),
    admin: admin === true,
    email: typeof email === 'string' ? email : undefined,
  }
}
