import { setMaxListeners } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Doi } from '../../crosswalks/doi.js'
import type { Crosswalk } from '../../crosswalks/index.js'
import { DoiError, messageOf } from '../../hooks/errors.js'
import type { Repository } from '../../hooks/repository.js'
import { type ApiContext, createApi, type DoiApi } from './api.js'
import { folderOf, LiveSettings, type PropertyValues } from './config/live-settings.js'
import { PROPERTIES, type Property, type PropertyTable } from './config/properties.js'
import type { Settings } from './config/settings.js'
import type { Core, Feature, Part } from './feature.js'
import type { ConfiguredHost, HostOptions } from './host.js'
import { countHolds } from './ledger/holds.js'
import { type Ledger, openLedger } from './ledger/ledger.js'
import { makeRetriesDue } from './ledger/queue.js'
import { HOST, type ObjectName } from './ledger/ref.js'
import type { Log } from './log.js'
import { builtInNames, mergeHost, openConfiguredHost } from './open-host.js'
import { repairTimes } from './repair-times.js'
import { Site } from './site.js'
import { HostClient } from './sync/host-client.js'
import type { Observer } from './sync/outcome.js'
import type { Scope } from './sync/scope.js'
import { Suffixes } from './sync/suffixes.js'
import { ThrottledRegistrar } from './sync/throttled-registrar.js'
import { UnknownDois } from './sync/unknown-dois.js'
import { flush } from './sync/waiting.js'
import { Worker } from './sync/worker.js'

/** How long stopping waits for what is in flight, before it cuts that short. */
const GRACE_MS = 5000

export interface ServiceOptions extends HostOptions {
  /** The path of a `.properties` file, or the properties themselves. */
  properties?: string | PropertyValues
}

/** The core's properties, and then each feature's. */
export function propertyTable(features: Feature[]): PropertyTable {
  const names = builtInNames(features).map((name) => `\`${name}\`, `)
  const about = `${PROPERTIES.repository.about}: ${names.join('')}or the path of a module.`
  return Object.fromEntries<Property>([
    ...Object.entries({ ...PROPERTIES, repository: { ...PROPERTIES.repository, about } }),
    ...features.flatMap(({ properties = {} }) => Object.entries(properties)),
  ])
}

/** The core and the features that are on, put together. It is idle until started. */
export class Service implements ApiContext {
  readonly repositories = new Map<string, Repository>()
  readonly parts: Part[] = []
  readonly registrar: ThrottledRegistrar
  readonly suffixes: Suffixes
  readonly unknownDois: UnknownDois
  readonly worker: Worker
  readonly site: Site
  readonly api: DoiApi
  readonly core: Core
  stopped = false
  private started = false
  private readonly opened = new Map<Feature, Part>()
  private readonly observers: Observer[] = []
  private readonly closed = new AbortController()

  private constructor(
    private readonly features: Feature[],
    readonly host: ConfiguredHost,
    readonly settings: LiveSettings,
    readonly ledger: Ledger,
    private readonly crosswalks: Crosswalk[],
    /** About the crosswalks, for whoever opened the service to pass on. */
    readonly warnings: string[],
    readonly log: Log,
  ) {
    setMaxListeners(0, this.closed.signal)
    this.site = new Site(settings)
    this.registrar = new ThrottledRegistrar(ledger.db, settings, log)
    this.suffixes = new Suffixes(ledger.db, this.registrar)
    this.unknownDois = new UnknownDois(ledger, this.registrar)
    this.worker = new Worker(this)
    this.api = createApi(this)
    this.core = coreOf(this)
    this.add(repairTimes(this))
    if (host.repository) this.repositories.set(HOST, host.repository)
    settings.beforeChange = async (next) => {
      await this.registrar.environment.check(next)
      await this.openFeatures(next)
    }
    settings.afterChange = async () => {
      log.info({ enabled: settings.current.enabled }, 'The DOI settings have changed')
      await this.retryAllNow().catch((error) =>
        log.error(`The DOI ledger failed, so retries keep their times: ${messageOf(error)}`),
      )
    }
  }

  /** `prefix` is where the routes stand. The command line, which serves none, leaves it out. */
  static async open(
    features: Feature[],
    options: ServiceOptions,
    log: Log,
    prefix?: string,
  ): Promise<Service> {
    const { properties = {} } = options
    const table = propertyTable(features)
    const folder = folderOf(properties)
    const early = options.repository ? null : await LiveSettings.preliminary(table, properties)
    const host = mergeHost(
      options,
      early ? await openConfiguredHost(features, early, folder, log) : {},
    )
    let opened: { close(): unknown } = { close: () => host.close?.() }
    try {
      const settings = await LiveSettings.open(table, properties, host.repository?.defaults, log)
      const warnings: string[] = []
      const crosswalks = await allCrosswalks(host, settings, (message) => warnings.push(message))
      const { current } = settings
      const ledger = await openLedger({ knex: host.knex, address: current.database, folder, log })
      const service = new Service(features, host, settings, ledger, crosswalks, warnings, log)
      opened = service
      await service.registrar.environment.check(current)
      await service.site.loadPrefix(ledger.db, prefix)
      await service.openFeatures(current)
      return service
    } catch (error) {
      await opened.close()
      throw error
    }
  }

  /** Throws unless the plugin was given it. */
  repository(name: string): Repository {
    const repository = this.repositories.get(name)
    if (repository) return repository
    const property = this.features.find(({ objects }) => objects?.name === name)?.objects?.property
    const way = property ? `set ${property}` : 'pass the repository option, or set doi.repository'
    throw new DoiError('DOI_BAD_OPTION', `There is no ${name} repository: ${way}`)
  }

  scope(repository: string, closed = this.closed.signal): Scope {
    const { ledger, crosswalks, observers, site, log } = this
    const settings = this.settings.current
    const host = new HostClient(this.repository(repository), settings, closed)
    return { repository, host, settings, ledger, crosswalks, observers, site, log }
  }

  /** A start or a change of settings may be the cure for whatever failed or is held: try it all now. */
  async retryAllNow(): Promise<void> {
    const { db } = this.ledger
    if (!this.settings.current.enabled) return
    await this.registrar.pause.probeNow()
    await makeRetriesDue(db)
    if (Object.keys(await countHolds(db)).length > 0)
      await (await import('./bulk/holds.js')).recheckHolds(this)
    this.worker.wake()
  }

  async *recoverFeatures(options: { dryRun: boolean }): AsyncGenerator<ObjectName & { doi: Doi }> {
    for (const [{ objects }, part] of this.opened) {
      if (!objects || !part.recover) continue
      for await (const found of part.recover(options)) yield { repository: objects.name, ...found }
    }
  }

  add(part: Part): void {
    this.parts.push(part)
    if (part.observer) this.observers.push(part.observer)
    if (this.started && !this.stopped) part.start?.()
  }

  start(): void {
    if (this.started || this.stopped) return
    this.started = true
    for (const part of [this.worker, ...this.parts]) part.start?.()
  }

  /** Resolves when nothing is due or in flight at the registrar. */
  drain(): Promise<void> {
    this.start()
    return flush(this.worker, this.ledger, this.settings, this.registrar.pause)
  }

  /** The same for the features' work too. What follows the queue gets no longer than `afterMs`. */
  async flush(afterMs?: number): Promise<void> {
    this.start()
    for (const part of this.parts) await part.beforeDrain?.()
    await this.drain()
    const after = Promise.all(this.parts.map(async (part) => part.afterDrain?.()))
    await (afterMs ? Promise.race([after, sleep(afterMs, null, { ref: false })]) : after)
  }

  async stop(): Promise<void> {
    this.stopped = true
    // Cuts short every call to a repository or the registrar. Jobs are handed back.
    const grace = setTimeout(() => {
      this.closed.abort()
      void this.registrar.close()
    }, GRACE_MS)
    const stopping = [this.worker, ...this.parts].map(async (part) => part.stop?.())
    await Promise.all(stopping).finally(() => clearTimeout(grace))
  }

  async close(): Promise<void> {
    await this.settings.close()
    await this.stop()
    await this.registrar.close()
    await this.ledger.close()
    await this.host.close?.()
  }

  private async openFeatures(settings: Settings): Promise<void> {
    for (const feature of this.features) {
      if (!feature.open || this.opened.has(feature) || feature.isOn?.(settings) === false) continue
      const part = await feature.open(this.core)
      this.opened.set(feature, part)
      if (feature.objects && part.repository)
        this.repositories.set(feature.objects.name, part.repository)
      this.add(part)
    }
  }
}

function coreOf(service: Service): Core {
  const { settings, api, ledger, site, log, repositories, registrar, host, worker } = service
  return {
    ...{ settings, api, ledger, site, log, repositories },
    pause: registrar.pause,
    authenticate: host.authenticate,
    get stopped() {
      return service.stopped
    },
    scope: (repository, closed) => service.scope(repository, closed),
    async notify(trx, notification) {
      for (const part of service.parts) await part.deliver?.(trx, notification)
    },
    wake: () => worker.wake(),
  }
}

async function allCrosswalks(
  host: ConfiguredHost,
  { current, folder }: LiveSettings,
  warn: (message: string) => void,
): Promise<Crosswalk[]> {
  const earlier = [...(host.crosswalks ?? [])]
  if (!current.crosswalkModules && earlier.length < 2) return earlier
  const { loadCrosswalkModules } = await import('./config/crosswalk-modules.js')
  try {
    return await loadCrosswalkModules(current.crosswalkModules ?? [], { folder, earlier, warn })
  } catch (error) {
    throw new DoiError('DOI_BAD_SETTING', `doi.crosswalk.modules: ${messageOf(error)}`)
  }
}
