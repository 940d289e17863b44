import type { FastifyRequest } from 'fastify'
import type { Settings } from '../config/settings.js'
import { bearsToken } from './admin-token.js'

/** The subject of whoever has the admin token. */
export const TOKEN_BEARER = 'doi.admin.token'

export interface Caller {
  subject: string
  admin?: boolean
}

/** Says who is calling. Null is anonymous. */
export type Authenticate = (
  request: FastifyRequest,
) => Caller | null | undefined | Promise<Caller | null | undefined>

/** The bearer of `doi.admin.token` is an admin. Anybody else is whoever the host says. */
export async function identify(
  request: FastifyRequest,
  { adminToken }: Settings,
  authenticate: Authenticate | undefined,
): Promise<Required<Caller> | null> {
  if (adminToken && bearsToken(request.headers, adminToken))
    return { subject: TOKEN_BEARER, admin: true }
  const caller = await authenticate?.(request)
  return caller?.subject ? { subject: String(caller.subject), admin: caller.admin === true } : null
}
