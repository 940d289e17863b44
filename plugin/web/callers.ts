import type { FastifyRequest } from 'fastify'
import type { Core } from '../core/feature.js'
import type { Caller } from '../core/host.js'
import { hasAdminToken } from './admin-token.js'

/** The subject of whoever has the admin token. */
export const TOKEN_BEARER = 'doi.admin.token'

/** The bearer of `doi.admin.token` is an admin. Anybody else is whoever the host says; null is anonymous. */
export async function callerOf(
  { settings, authenticate }: Core,
  request: FastifyRequest,
): Promise<Required<Caller> | null> {
  const { adminToken } = settings.current
  if (adminToken && hasAdminToken(request.headers, adminToken))
    return { subject: TOKEN_BEARER, admin: true }
  const caller = await authenticate?.(request)
  return caller?.subject ? { subject: String(caller.subject), admin: caller.admin === true } : null
}
