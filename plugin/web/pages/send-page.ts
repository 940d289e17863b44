import type { FastifyReply } from 'fastify'
import type { VNode } from 'preact'
import { renderToString } from 'preact-render-to-string'
import { UNCACHED } from '../headers.js'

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

export function renderPage(page: VNode): string {
  return `<!doctype html>${renderToString(page)}`
}

/** Sends a `Layout`, or one that is rendered already, with the status that the reply has. */
export function sendPage(reply: FastifyReply, page: VNode | Buffer): FastifyReply {
  return reply
    .headers({ ...UNCACHED, 'content-security-policy': POLICY })
    .type('text/html; charset=utf-8')
    .send(Buffer.isBuffer(page) ? page : renderPage(page))
}
