import type { FastifyReply } from 'fastify'
import type { VNode } from 'preact'
import { renderToString } from 'preact-render-to-string'

/** Nothing from elsewhere, no inline script or `style` attribute, and no framing. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "form-action 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join('; ')

/** For an answer that depends on who may see what now: no cache keeps it. */
export const UNCACHED = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' }

/** Sends a `Layout`, with the status that the reply has. */
export function sendPage(reply: FastifyReply, page: VNode): FastifyReply {
  return reply
    .headers({ ...UNCACHED, 'content-security-policy': POLICY })
    .type('text/html; charset=utf-8')
    .send(`<!doctype html>${renderToString(page)}`)
}
