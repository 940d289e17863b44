import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify'
import type { VNode } from 'preact'
import { Type } from 'typebox'
import { isSame, passCookie } from '../../http/admin-token.js'
import type { Routes } from '../../http/routes.js'
import { answerWithPage } from '../../pages/error-page.js'
import { frameOf, Layout } from '../../pages/layout.js'
import { sendPage } from '../../pages/send-page.js'
import type { Service } from '../../service.js'
import { HttpError, statusOf } from '../../http/errors.js'

const HOME = '/admin'
/** Only an address of the admin page, so that no link can make the form lead elsewhere. */
const BACK = /^\/admin(?:\/[\w/-]*)?(?:\?[!-~]*)?$/

interface SignInProps {
  service: Service
  /** Where to go afterwards, below the routes' own path. */
  back: string
  is: 'anonymous' | 'no admin' | 'wrong token'
}

function SignIn({ service, back, is }: SignInProps): VNode {
  const frame = frameOf(service)
  const hasToken = Boolean(service.settings.current.adminToken)
  const canSignIn = Boolean(service.host.authenticate)
  const isWrong = is === 'wrong token'
  return (
    <Layout frame={frame} title="Sign in" styles={['admin']}>
      <p class="eyebrow">DOI administration</p>
      <h1>{is === 'no admin' ? 'Only for admins' : 'Please sign in'}</h1>
      {is === 'no admin' && <p class="lead">You are signed in, but not as an admin.</p>}
      {is === 'anonymous' && canSignIn && (
        <p class="lead">Sign in to {frame.name} as an admin, and then load this page again.</p>
      )}
      {!hasToken && !canSignIn && (
        <p class="lead">
          This page is closed to all until <code>doi.admin.token</code> is set.
        </p>
      )}
      {hasToken && (
        <form class="card sign-in" method="post" action={`${frame.path}/admin/sign-in`}>
          <input type="hidden" name="back" value={back} />
          <div class="field">
            <label for="token">Admin token</label>
            <p class="hint" id="token-hint">
              The value of <code>doi.admin.token</code>.
            </p>
            <input
              id="token"
              name="token"
              type="password"
              autocomplete="current-password"
              required
              autofocus
              aria-invalid={isWrong}
              aria-describedby={isWrong ? 'token-error' : 'token-hint'}
            />
            {isWrong && (
              <p class="field-error" id="token-error" role="alert">
                That is not the admin token.
              </p>
            )}
          </div>
          <button class="primary">Sign in</button>
        </form>
      )}
    </Layout>
  )
}

/** The error handler of what a browser opens. `prefix` is where the routes stand. */
export function answerWithSignIn(
  service: Service,
  prefix: string,
): (error: FastifyError, request: FastifyRequest, reply: FastifyReply) => void {
  const wantsPage = ({ headers }: FastifyRequest): boolean =>
    !/^application\/json/.test(headers.accept ?? '')
  const answer = answerWithPage(service, wantsPage)
  return (error, request, reply) => {
    const { code, message } = error
    if (wantsPage(request) && (code === 'DOI_SIGN_IN' || code === 'DOI_FORBIDDEN')) {
      const back = request.method === 'GET' ? request.url.slice(prefix.length) : HOME
      const is = code === 'DOI_SIGN_IN' ? 'anonymous' : 'no admin'
      return void sendPage(
        reply.code(statusOf(error)),
        <SignIn service={service} back={back} is={is} />,
      )
    }
    const status = statusOf(error)
    answer(status === 500 ? error : new HttpError(status, code, message), request, reply)
  }
}

export function signInRoutes(app: Routes, service: Service): void {
  const { site, settings } = service
  const leave = (
    request: FastifyRequest,
    reply: FastifyReply,
    token: string | null,
    to: string,
  ): FastifyReply => {
    // Behind a proxy the request may have come by HTTP, but the browser knows.
    const secure = request.protocol === 'https' || /^https:/.test(request.headers.origin ?? '')
    return reply
      .header('set-cookie', passCookie(token, { path: site.path + HOME, secure }))
      .redirect(site.path + (BACK.test(to) ? to : HOME), 303)
  }

  const body = Type.Object({ token: Type.String(), back: Type.Optional(Type.String()) })
  app.post('/admin/sign-in', { schema: { hide: true, body } }, async (request, reply) => {
    const { adminToken } = settings.current
    const { token, back = HOME } = request.body
    if (adminToken && isSame(token.trim(), adminToken))
      return leave(request, reply, adminToken, back)
    request.log.warn('Somebody tried to sign in with a wrong admin token')
    reply.code(401).header('www-authenticate', 'Bearer')
    return sendPage(reply, <SignIn service={service} back={back} is="wrong token" />)
  })

  app.post('/admin/sign-out', { schema: { hide: true } }, async (request, reply) =>
    leave(request, reply, null, HOME),
  )
}
