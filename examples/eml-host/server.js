import Fastify from 'fastify'
import doi from 'fastify-doi'
import { demoSignIn } from './demo-sign-in.js'

/** The host: a few routes of its own, and the plugin. */
export async function buildServer(repository, properties) {
  const app = Fastify({ bodyLimit: 64 * 2 ** 20, routerOptions: { maxParamLength: 2400 } })
  const { authenticate, routes: signInRoutes } = demoSignIn()
  await app.register(doi, { repository, properties, authenticate })
  await app.register(signInRoutes)
  await app.register(objectRoutes, { repository })
  return app
}

async function objectRoutes(app, { repository }) {
  app.removeAllContentTypeParsers()
  app.addContentTypeParser('*', { parseAs: 'buffer' }, async (request, body) => body)

  app.get('/objects', () =>
    Promise.all(repository.ids().map(async (id) => ({ id, ...(await app.doi.status(id)) }))),
  )

  app.put('/objects/:id', async ({ params: { id }, query, body = Buffer.alloc(0) }) => {
    await repository.save(id, body, { isPublic: !('private' in query), wait: 5000 })
    return app.doi.status(id)
  })

  app.get('/v2/object/:id', async ({ params: { id } }, reply) => {
    if (!repository.isPublic(id)) return reply.callNotFound()
    // A user's document must not run scripts on this origin.
    reply.type('application/xml').header('content-security-policy', 'sandbox')
    return repository.getMetadata(id)
  })
}
