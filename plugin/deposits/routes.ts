import type { FastifyError } from 'fastify'
import { HttpError } from '../http/errors.js'
import { refuseCrossSite } from '../http/cross-site.js'
import type { RouteContext, Routes } from '../http/routes.js'
import { answerWithPage } from '../pages/error-page.js'
import { sendPage, UNCACHED } from '../pages/send-page.js'
import { StorageError } from '../storage/storage.js'
import { Door, wantsPage } from './http/door.js'
import { fileRoutes } from './http/file-routes.js'
import { jsonRoutes } from './http/json-routes.js'
import type { Deposits } from './index.js'
import { pageRoutes } from './pages/routes.js'
import { signInPage } from './pages/sign-in.js'

export async function depositRoutes(
  app: Routes,
  { context, deposits }: { context: RouteContext; deposits: Deposits },
): Promise<void> {
  const { service } = context
  const door = new Door(context, deposits)
  const answer = answerWithPage(service, wantsPage)

  app.addHook('onRequest', async (request, reply) => {
    const vary = [reply.getHeader('vary'), 'Accept'].filter(Boolean).join(', ')
    reply.headers({ ...UNCACHED, vary })
    refuseCrossSite(request, context.service.site)
  })
  app.setErrorHandler<FastifyError>((error, request, reply) => {
    if (error instanceof StorageError) {
      request.log.error({ code: error.code }, error.message)
      return answer(new HttpError(503, error.code, error.message), request, reply)
    }
    if (error.statusCode !== 401 || !wantsPage(request)) return answer(error, request, reply)
    const back = request.method === 'GET' ? request.url.slice(app.prefix.length) : '/deposits'
    return sendPage(reply.code(401), signInPage(service, back))
  })

  for (const routes of [jsonRoutes, fileRoutes, pageRoutes]) await app.register(routes, { door })
}
