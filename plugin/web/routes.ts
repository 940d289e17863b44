import type { FastifyInstance } from 'fastify'
import type { Part } from '../core/feature.js'
import { bytesInTurns, isLarge } from '../core/large-text.js'
import { answerError } from './errors.js'
import { assetRoute } from './pages/assets.js'
import { listRoutes } from './scope.js'
import { compileValidator } from './validation.js'

/** All of the plugin's routes, in a scope that takes no parser or error handler from the host. */
export async function routes(app: FastifyInstance, { parts }: { parts: Part[] }): Promise<void> {
  app.setErrorHandler(answerError)
  app.setValidatorCompiler(compileValidator)
  // The schemas describe the answers. Compiling them too would slow every host's start.
  app.setSerializerCompiler(() => (answer) => JSON.stringify(answer))
  app.addHook('onSend', (_request, _reply, payload, done) => {
    if (typeof payload !== 'string' || !isLarge(payload)) return done(null, payload)
    bytesInTurns(payload).then((bytes) => done(null, bytes), done)
  })
  app.removeAllContentTypeParsers()
  app.addContentTypeParser(
    'application/json',
    { parseAs: 'string' },
    app.getDefaultJsonParser('error', 'error'),
  )
  listRoutes(app)

  assetRoute(
    app,
    parts.flatMap(({ assets }) => assets ?? []),
  )
  for (const part of parts) if (part.routes) await app.register(async (own) => part.routes?.(own))
}
