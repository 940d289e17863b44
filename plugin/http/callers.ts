import { createHash, timingSafeEqual } from 'node:crypto'
import type { FastifyRequest } from 'fastify'
import type { Settings } from '../config/settings.js'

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
  const bearer = /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1]
  if (adminToken && bearer && timingSafeEqual(digest(bearer), digest(adminToken))) {
    return { subject: 'doi.admin.token', admin: true }
  }
  const caller = await authenticate?.(request)
  return caller?.subject ? { subject: String(caller.subject), admin: caller.admin === true } : null
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest()
}
