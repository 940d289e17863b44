import swaggerUi from '@fastify/swagger-ui'
import { refuseCrossSite } from '../http/cross-site.js'
import { keepFromHostsDocument } from '../http/openapi.js'
import type { RouteContext, Routes } from '../http/routes.js'
import { UNCACHED } from '../pages/send-page.js'
import { itemRoutes } from './api/item-routes.js'
import { runRoutes } from './api/run-routes.js'
import { statusRoutes } from './api/status-routes.js'
import { Office } from './office.js'
import { acceptForms } from './pages/forms.js'
import { pageRoutes } from './pages/routes.js'
import { answerWithSignIn, signInRoutes } from './pages/sign-in.js'

/** Swagger UI sets styles inline, and has its icons in its stylesheet. */
const DOCS_POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'"

export async function adminRoutes(
  app: Routes,
  { context }: { context: RouteContext },
): Promise<void> {
  const office = new Office(context)
  const { service } = office
  app.addHook('onRequest', async (request, reply) => {
    // Under a host's `no-referrer`, a browser would hide the origin of our own forms.
    reply.headers({ ...UNCACHED, 'referrer-policy': 'same-origin' })
    refuseCrossSite(request, service.site)
  })
  // The schemas describe the answers. Compiling them too would slow every host's start.
  app.setSerializerCompiler(() => (answer) => JSON.stringify(answer))

  await app.register(async (api: Routes) => {
    office.guard(api)
    keepFromHostsDocument(api)
    for (const add of [statusRoutes, itemRoutes, runRoutes]) add(api, office)
  })
  await app.register(async (browsed: Routes) => {
    browsed.setErrorHandler(answerWithSignIn(service, app.prefix))
    acceptForms(browsed)
    signInRoutes(browsed, service)
    await browsed.register(async (closed: Routes) => {
      office.guard(closed)
      pageRoutes(closed, office)
      await closed.register(swaggerUi, {
        routePrefix: '/admin/docs',
        indexPrefix: service.site.path,
        staticCSP: DOCS_POLICY,
        theme: { title: 'fastify-doi API' },
        uiConfig: { layout: 'BaseLayout' },
        transformSpecification(document) {
          // The part of the path that a proxy takes off.
          const { path } = service.site
          const url = path.slice(0, path.length - app.prefix.length) || '/'
          return { ...document, servers: [{ url }] }
        },
      })
    })
  })
}
