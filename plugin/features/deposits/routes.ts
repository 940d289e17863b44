import type { FastifyError } from 'fastify'
import { refuseCrossSite } from '../../web/cross-site.js'
import { HttpError } from '../../web/errors.js'
import { UNCACHED } from '../../web/headers.js'
import { sendError } from '../../web/pages/error-page.js'
import { sendPage } from '../../web/pages/send-page.js'
import type { Routes } from '../../web/scope.js'
import { STORAGE_FAILED } from './causes.js'
import { type DepositAccess, wantsPage } from './http/access.js'
import { fileRoutes } from './http/file-routes.js'
import { jsonRoutes } from './http/json-routes.js'
import { pageRoutes } from './pages/routes.js'
import { signInPage } from './pages/sign-in.js'
import { StorageError } from './storage/storage.js'

export async function depositRoutes(app: Routes, access: DepositAccess): Promise<void> {
  const { core } = access

  app.addHook('onRequest', async (request, reply) => {
    const vary = [reply.getHeader('vary'), 'Accept'].filter(Boolean).join(', ')
    reply.headers({ ...UNCACHED, vary })
    refuseCrossSite(request, core.site)
  })
  app.setErrorHandler<FastifyError>((error, request, reply) => {
    if (error instanceof StorageError) {
      request.log.error({ code: error.code }, error.message)
      const message = access.isAdmin(request) ? error.message : STORAGE_FAILED
      return sendError(core, reply, new HttpError(503, error.code, message), wantsPage(request))
    }
    if (error.statusCode !== 401 || !wantsPage(request))
      return sendError(core, reply, error, wantsPage(request))
    const back = request.method === 'GET' ? request.url.slice(app.prefix.length) : '/deposits'
    return sendPage(reply.code(401), signInPage(core, back))
  })

  for (const routes of [jsonRoutes, fileRoutes, pageRoutes]) await app.register(routes, { access })
}
