import { lazy } from '../../core/lazy.js'
import { refuseCrossSite } from '../../web/cross-site.js'
import { UNCACHED } from '../../web/headers.js'
import { routeList, type Routes } from '../../web/scope.js'
import type { AdminService } from './admin-service.js'
import { holdRoutes } from './api/hold-routes.js'
import { itemRoutes } from './api/item-routes.js'
import { runRoutes } from './api/run-routes.js'
import { statusRoutes } from './api/status-routes.js'
import { acceptForms } from './pages/forms.js'
import { pageRoutes } from './pages/routes.js'
import { answerWithSignIn, signInRoutes } from './pages/sign-in-routes.js'

/** Below `/admin/docs`. */
const DOCS_PATHS = [
  '/',
  '/json',
  '/yaml',
  '/static/index.html',
  '/static/swagger-initializer.js',
  '/static/*',
]

export async function adminRoutes(app: Routes, admin: AdminService): Promise<void> {
  const { core } = admin
  app.addHook('onRequest', async (request, reply) => {
    // Under a host's `no-referrer`, a browser would hide the origin of our own forms.
    reply.headers({ ...UNCACHED, 'referrer-policy': 'same-origin' })
    refuseCrossSite(request, core.site)
  })

  await app.register(async (api: Routes) => {
    admin.guard(api)
    // A host's own swagger sees the plugin's routes too, and its document may be open to all.
    api.addHook('onRoute', (route) => {
      route.config = {
        ...route.config,
        swaggerTransform: ({ url }) => ({ url, schema: { hide: true } }),
      }
    })
    for (const add of [statusRoutes, itemRoutes, holdRoutes, runRoutes]) add(api, admin)
  })
  await app.register(async (browserScope: Routes) => {
    browserScope.setErrorHandler(answerWithSignIn(core, app.prefix))
    acceptForms(browserScope)
    signInRoutes(browserScope, core)
    await browserScope.register(async (guarded: Routes) => {
      admin.guard(guarded)
      pageRoutes(guarded, admin)
      const docs = lazy(async () =>
        (await import('./api-docs.js')).openApiDocs(routeList(app), app.prefix, core.site),
      )
      const docsRoutes = async (below: Routes): Promise<void> => {
        for (const path of DOCS_PATHS)
          below.get(path, { schema: { hide: true } }, async (_, reply) => (await docs())(reply))
      }
      await guarded.register(docsRoutes, { prefix: '/admin/docs' })
    })
  })
}
