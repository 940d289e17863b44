import type { FastifyInstance } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { type Hook, HOOK_NAMES } from '../hooks/repository.js'
import { createApi, type DoiApi } from './api.js'
import { type Authenticate, identify } from './http/callers.js'
import { type RouteContext, routes } from './http/routes.js'
import { Service, type ServiceOptions } from './service.js'

export { DoiError } from '../hooks/errors.js'
export type * from '../hooks/repository.js'
export type { DoiApi } from './api.js'
export type { PropertyValues } from './config/live-settings.js'
export type { DoiPreview } from './sync/preview.js'
export type { DoiStatus } from './sync/status.js'

export type { Authenticate, Caller } from './http/callers.js'

export interface DoiOptions extends ServiceOptions {
  /** Says who is calling the plugin's routes. Without it, everybody is anonymous. */
  authenticate?: Authenticate
  /** Where the plugin's routes stand. Default: `/doi`. */
  routePrefix?: string
}

declare module 'fastify' {
  interface FastifyInstance {
    doi: DoiApi
  }
}

async function doi(app: FastifyInstance, options: DoiOptions): Promise<void> {
  const prefix = `/${options.routePrefix ?? '/doi'}`.replace(/^\/+/, '/').replace(/\/+$/, '')
  const log = app.log.child({ plugin: 'fastify-doi' })
  const service = await Service.open(options, log, app.prefix.replace(/\/$/, '') + prefix)
  const { worker, settings } = service
  // Before any onClose hook, in one of which the host may destroy the knex that we share.
  app.addHook('preClose', () => service.stop())
  app.addHook('onClose', () => service.close())
  // Not sooner: the repository may need plugins that are registered after this one.
  app.addHook('onReady', async () => service.start())

  const api = createApi(service, { sharesKnex: options.knex !== undefined })
  app.decorate('doi', api)
  for (const name of HOOK_NAMES) options.repository?.addHook?.(name, api[name] as Hook)

  const callerOf: RouteContext['callerOf'] = (request) =>
    identify(request, settings.current, options.authenticate)
  await app.register(routes, { prefix, context: { service, api, callerOf } })

  await worker.tryAfresh()
  settings.watch()
  if (!settings.current.enabled)
    log.info('doi.enabled is false: objects are queued, and nothing is sent')
}

export default fastifyPlugin(doi, { name: 'fastify-doi', fastify: '5.x' })
