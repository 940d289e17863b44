import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify'
import type { Core } from '../../../core/feature.js'
import { isSame, sessionCookie, sessionOf } from '../../../web/admin-token.js'
import { HttpError, statusOf } from '../../../web/errors.js'
import { Type } from '../../../web/schema.js'
import type { Routes } from '../../../web/scope.js'
import { clientAt, TokenThrottle } from '../../../web/token-throttle.js'
import { show } from './show.js'

const HOME = '/admin'
/** Only an address of the admin page, so that no link can make the form lead elsewhere. */
const BACK = /^\/admin(?:\/[\w/-]*)?(?:\?[!-~]*)?$/

/** The error handler of what a browser opens. `prefix` is where the routes stand. */
export function answerWithSignIn(
  core: Core,
  prefix: string,
): (error: FastifyError, request: FastifyRequest, reply: FastifyReply) => Promise<FastifyReply> {
  return async (error, request, reply) => {
    const { code, message } = error
    const status = statusOf(error)
    const wantsPage = !/^application\/json/.test(request.headers.accept ?? '')
    if (wantsPage && (code === 'DOI_SIGN_IN' || code === 'DOI_FORBIDDEN')) {
      const back = request.method === 'GET' ? request.url.slice(prefix.length) : HOME
      const is = code === 'DOI_SIGN_IN' ? 'anonymous' : 'no admin'
      return show(reply.code(status), 'SignInPage', { core, back, is })
    }
    const { sendError } = await import('../../../web/pages/error-page.js')
    const shown = status === 500 || status === 429 ? error : new HttpError(status, code, message)
    return sendError(core, reply, shown, wantsPage)
  }
}

export function signInRoutes(app: Routes, core: Core): void {
  const { site, settings } = core
  const throttle = TokenThrottle.of(core)
  const leave = (
    request: FastifyRequest,
    reply: FastifyReply,
    token: string | null,
    to: string,
  ): FastifyReply => {
    // Behind a proxy the request may have come by HTTP, but the browser knows.
    const secure = request.protocol === 'https' || /^https:/.test(request.headers.origin ?? '')
    const cookie = sessionCookie(token, { path: site.path + HOME, secure })
    if (token) throttle.noteSession(sessionOf(cookie, token))
    return reply.header('set-cookie', cookie).redirect(site.path + (BACK.test(to) ? to : HOME), 303)
  }

  const body = Type.Object({ token: Type.String(), back: Type.Optional(Type.String()) })
  app.post('/admin/sign-in', { schema: { hide: true, body } }, async (request, reply) => {
    const { adminToken } = settings.current
    const { token, back = HOME } = request.body
    const client = clientAt(request.ip)
    if (throttle.isBlocked(client)) throw throttle.refusal(client)
    if (adminToken && isSame(token.trim(), adminToken))
      return leave(request, reply, adminToken, back)
    throttle.noteWrong(client, token)
    request.log.warn('Somebody tried to sign in with a wrong admin token')
    reply.code(401).header('www-authenticate', 'Bearer')
    return show(reply, 'SignInPage', { core, back, is: 'wrong token' })
  })

  app.post('/admin/sign-out', { schema: { hide: true } }, async (request, reply) =>
    leave(request, reply, null, HOME),
  )
}
