import { createHash, createHmac, timingSafeEqual } from 'node:crypto'
import type { IncomingHttpHeaders } from 'node:http'

const COOKIE = 'doi-admin'
const PASS = new RegExp(`(?:^|;) *${COOKIE}=(\\d+)\\.([\\w-]+)`)
const PASS_SECONDS = 8 * 3600

/** Whether a request has the token itself, or a pass that was given for it. */
export function bearsToken(headers: IncomingHttpHeaders, token: string): boolean {
  const bearer = /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1]
  if (bearer && isSame(bearer, token)) return true
  const [, expires, seal = ''] = PASS.exec(headers.cookie ?? '') ?? []
  return Number(expires) > Date.now() && isSame(seal, sealOf(Number(expires), token))
}

export function isSame(given: string, secret: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest()
  return timingSafeEqual(digest(given), digest(secret))
}

/**
 * The `Set-Cookie` value that signs a browser in, or out if there is no token. The pass does not
 * hold the token, is good on every instance, and ends when the token changes.
 */
export function passCookie(token: string | null, where: { path: string; secure: boolean }): string {
  const expires = Date.now() + PASS_SECONDS * 1000
  return [
    `${COOKIE}=${token ? `${expires}.${sealOf(expires, token)}` : ''}`,
    `Max-Age=${token ? PASS_SECONDS : 0}`,
    `Path=${where.path}`,
    'HttpOnly',
    'SameSite=Lax',
    ...(where.secure ? ['Secure'] : []),
  ].join('; ')
}

function sealOf(expires: number, token: string): string {
  return createHmac('sha256', token).update(`${COOKIE} ${expires}`).digest('base64url')
}
