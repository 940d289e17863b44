import type { FastifyInstance } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { DoiError } from '../hooks/errors.js'
import { strangers } from '../hooks/options.js'
import { type Hook, HOOK_NAMES } from '../hooks/repository.js'
import { createApi, type DoiApi } from './api.js'
import { Schedule } from './bulk/schedule.js'
import { followOrigin } from './bulk/sweep.js'
import { identify } from './http/callers.js'
import { type RouteContext, routes } from './http/routes.js'
import { Service, type ServiceOptions } from './service.js'
import { DEFAULT_PREFIX } from './site.js'

export { DoiError }
export type * from '../hooks/repository.js'
export type { DoiApi } from './api.js'
export type { BackfillOptions, BackfillRehearsal, BackfillReport } from './bulk/backfill.js'
export type { BulkReport } from './bulk/outcome.js'
export type { Rehearsal } from './bulk/rehearsal.js'
export type { ResyncOptions, RetryFailedOptions } from './bulk/resync.js'
export type { Progress } from './bulk/run.js'
export type { Drift, VerifyOptions, VerifyReport } from './bulk/verify.js'
export type { Overview } from './overview.js'
export type { Difference } from './sync/differences.js'
export type { PropertyValues } from './config/live-settings.js'
export type { DoiPreview } from './sync/preview.js'
export type { DoiStatus } from './sync/status.js'

export type { Authenticate, Caller } from './http/callers.js'

export interface DoiOptions extends ServiceOptions {
  /** Where the plugin's routes stand. Default: `/doi`. */
  routePrefix?: string
}

declare module 'fastify' {
  interface FastifyInstance {
    doi: DoiApi
  }
}

const OPTIONS = [
  'repository',
  'properties',
  'knex',
  'authenticate',
  'crosswalks',
  'routePrefix',
] satisfies (keyof DoiOptions)[]

async function doi(app: FastifyInstance, options: DoiOptions): Promise<void> {
  const prefix = `/${options.routePrefix ?? DEFAULT_PREFIX}`
    .replace(/^\/+/, '/')
    .replace(/\/+$/, '')
  const log = app.log.child({ plugin: 'fastify-doi' })
  // Only a warning, since an autoloader gives all plugins the same options.
  for (const fault of strangers(options, OPTIONS)) log.warn(fault)
  const service = await Service.open(options, log, app.prefix.replace(/\/$/, '') + prefix)
  const { worker, settings } = service
  if (service.repositories.size === 0) {
    await service.close()
    throw new DoiError(
      'DOI_BAD_OPTION',
      'There is nothing to give DOIs to: pass the repository option, or set doi.repository or doi.storage',
    )
  }
  // Before any onClose hook, in one of which the host may destroy the knex that we share.
  app.addHook('preClose', () => service.stop())
  app.addHook('onClose', () => service.close())
  // Not sooner: the repository may need plugins that are registered after this one.
  app.addHook('onReady', async () => service.start())

  service.add(new Schedule(service))
  // Now, so that nothing is missed between this start and the first listing.
  if (settings.current.followMs) await followOrigin(service)

  const api = createApi(service)
  app.decorate('doi', api)
  for (const name of HOOK_NAMES) service.host.repository?.addHook?.(name, api[name] as Hook)

  const callerOf: RouteContext['callerOf'] = (request) =>
    identify(request, settings.current, service.host.authenticate)
  await app.register(routes, { prefix, context: { service, api, callerOf } })

  await worker.tryAfresh()
  settings.watch()
  if (!settings.current.enabled)
    log.info('doi.enabled is false: objects are queued, and nothing is sent')
}

export default fastifyPlugin(doi, { name: 'fastify-doi', fastify: '5.x' })
