import type { FastifyInstance } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { DoiError } from '../hooks/errors.js'
import { unknownOptions } from '../hooks/options.js'
import { type Hook, HOOK_NAMES } from '../hooks/repository.js'
import { FEATURES } from './built-in.js'
import type { DoiApi } from './core/api.js'
import { Schedule } from './core/bulk/schedule.js'
import { Service, type ServiceOptions } from './core/service.js'
import { DEFAULT_PREFIX } from './core/site.js'
import { routes } from './web/routes.js'

export { DoiError }
export type * from '../hooks/repository.js'
export type { DoiApi } from './core/api.js'
export type {
  BackfillOptions,
  BackfillDryRunReport as BackfillRehearsal,
  BackfillReport,
} from './core/bulk/backfill.js'
export type { BulkReport } from './core/bulk/outcome.js'
export type { DryRunReport as Rehearsal } from './core/bulk/dry-run.js'
export type { ResyncOptions, RetryFailedOptions } from './core/bulk/resync.js'
export type { Progress } from './core/bulk/run.js'
export type { Drift, VerifyOptions, VerifyReport } from './core/bulk/verify.js'
export type { HoldReason } from '../hooks/holds.js'
export type { DecisionOptions, HeldOptions, Hold } from './core/bulk/holds.js'
export type { RecoverOptions, RecoverReport } from './core/recovery/recovery.js'
export type { Overview } from './core/overview.js'
export type { Difference } from './core/sync/differences.js'
export type { PropertyValues } from './core/config/live-settings.js'
export type { DoiPreview } from './core/sync/preview.js'
export type { DoiStatus } from './core/sync/status.js'

export type { Authenticate, Caller } from './core/host.js'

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
  for (const fault of unknownOptions(options, OPTIONS)) log.warn(fault)
  // Honouring it would move the landing pages of a host that has always passed it.
  if ('prefix' in options && options.prefix !== undefined && options.routePrefix === undefined) {
    process.emitWarning(
      `fastify-doi does not take Fastify's prefix option, and its routes stay at ${prefix}. Use routePrefix.`,
      { code: 'DOI_PREFIX_IGNORED' },
    )
  }
  const service = await Service.open(FEATURES, options, log, app.prefix.replace(/\/$/, '') + prefix)
  const { api, parts, settings } = service
  for (const warning of service.warnings) log.warn(warning)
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
  if (settings.current.followMs) await (await import('./core/bulk/sweep.js')).followOrigin(service)

  app.decorate('doi', api)
  for (const name of HOOK_NAMES) service.host.repository?.addHook?.(name, api[name] as Hook)

  await app.register(routes, { prefix, parts })

  await service.retryAllNow()
  settings.watch()
  if (!settings.current.enabled)
    log.info('doi.enabled is false: objects are queued, and nothing is sent')
}

export default fastifyPlugin(doi, { name: 'fastify-doi', fastify: '5.x' })
