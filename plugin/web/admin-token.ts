import { createHash, createHmac, timingSafeEqual } from 'node:crypto'
import type { IncomingHttpHeaders } from 'node:http'

const COOKIE = 'doi-admin'
const SESSION = new RegExp(`(?:^|;) *${COOKIE}=(\\d+)\\.([\\w-]+)`)
const SESSION_SECONDS = 8 * 3600

/** Something that a request offers as proof that it knows the admin token. */
export interface Proof {
  text: string
  isRight: boolean
}

export function bearerOf(headers: IncomingHttpHeaders, token: string): Proof | null {
  const text = /^Bearer +(\S.*)$/i.exec(headers.authorization ?? '')?.[1]
  return text ? { text, isRight: isSame(text, token) } : null
}

/** Null without a session cookie, or where it has expired. */
export function sessionOf(cookies: string | undefined, token: string): Proof | null {
  const [, expires, signature = ''] = SESSION.exec(cookies ?? '') ?? []
  if (!(Number(expires) > Date.now())) return null
  return { text: signature, isRight: isSame(signature, signatureOf(Number(expires), token)) }
}

export function isSame(given: string, secret: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest()
  return timingSafeEqual(digest(given), digest(secret))
}

/**
 * The `Set-Cookie` value that signs a browser in, or out if there is no token. The cookie does not
 * hold the token, is good on every instance, and ends when the token changes.
 */
export function sessionCookie(
  token: string | null,
  where: { path: string; secure: boolean },
): string {
  const expires = Date.now() + SESSION_SECONDS * 1000
  return [
    `${COOKIE}=${token ? `${expires}.${signatureOf(expires, token)}` : ''}`,
    `Max-Age=${token ? SESSION_SECONDS : 0}`,
    `Path=${where.path}`,
    'HttpOnly',
    'SameSite=Lax',
    ...(where.secure ? ['Secure'] : []),
  ].join('; ')
}

function signatureOf(expires: number, token: string): string {
  return createHmac('sha256', token).update(`${COOKIE} ${expires}`).digest('base64url')
}
