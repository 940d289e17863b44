import type { FastifyInstance } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { type Hook, HOOK_NAMES } from '../hooks/repository.js'
import { createApi, type DoiApi } from './api.js'
import { openService, type ServiceOptions } from './service.js'

export { DoiError } from '../hooks/errors.js'
export type * from '../hooks/repository.js'
export type { DoiApi } from './api.js'
export type { PropertyValues } from './config/live-settings.js'
export type { DoiPreview } from './sync/preview.js'
export type { DoiStatus } from './sync/status.js'

export type DoiOptions = ServiceOptions

declare module 'fastify' {
  interface FastifyInstance {
    doi: DoiApi
  }
}

async function doi(app: FastifyInstance, options: DoiOptions): Promise<void> {
  const service = await openService(options, app.log.child({ plugin: 'fastify-doi' }))
  const { worker, settings } = service
  // Before any onClose hook, in one of which the host may destroy the knex that we share.
  app.addHook('preClose', () => worker.stop())
  app.addHook('onClose', () => service.close())
  // Not sooner: the repository may need plugins that are registered after this one.
  app.addHook('onReady', async () => worker.start())

  const api = createApi(service, { sharesKnex: options.knex !== undefined })
  app.decorate('doi', api)
  for (const name of HOOK_NAMES) options.repository.addHook?.(name, api[name] as Hook)

  await worker.tryAfresh()
  settings.watch()
  if (!settings.current.enabled)
    service.log.info('doi.enabled is false: objects are queued, and nothing is sent')
}

export default fastifyPlugin(doi, { name: 'fastify-doi', fastify: '5.x' })
