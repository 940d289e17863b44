import { resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Knex } from 'knex'
import type { Crosswalk } from '../crosswalks/index.js'
import { DoiError, messageOf } from '../hooks/errors.js'
import type { Repository } from '../hooks/repository.js'
import { loadCrosswalkModules } from './config/crosswalk-modules.js'
import { folderOf, LiveSettings, type PropertyValues } from './config/live-settings.js'
import { type Deposits, openDeposits } from './deposits/index.js'
import type { Authenticate } from './http/callers.js'
import { type Ledger, openLedger } from './ledger/ledger.js'
import { HOST } from './ledger/ref.js'
import type { Log } from './log.js'
import { openMail } from './mail/index.js'
import type { Mailer } from './mail/mailer.js'
import { type ConfiguredHost, configuredHost } from './repositories/configured.js'
import { nodeBehind } from './repositories/dataone/adapter.js'
import { Site } from './site.js'
import { Line } from './sync/line.js'
import type { Observer } from './sync/outcome.js'
import { Suffixes } from './sync/suffixes.js'
import type { Registry } from './sync/visit.js'
import { flush } from './sync/waiting.js'
import { Worker, type WorkerParts } from './sync/worker.js'

/** How long stopping waits for what is in flight, before it cuts that short. */
const GRACE_MS = 5000

/** What a host gives the plugin: as options, or from the module that `doi.repository` names. */
export interface HostOptions {
  /** May be left out where `doi.repository` names it, or where deposits are all there is. */
  repository?: Repository
  /** The host's own. The ledger then lives in its database, and hooks can join its transactions. */
  knex?: Knex
  /** Tried before the built-in ones. */
  crosswalks?: Crosswalk[]
  /** Says who is calling the plugin's routes. Without it, everybody is anonymous. */
  authenticate?: Authenticate
}

export interface ServiceOptions extends HostOptions {
  /** The path of a `.properties` file, or the properties themselves. */
  properties?: string | PropertyValues
}

/** Something that works in the background. */
export interface Part {
  start(): void
  /** Finishes or releases what is in flight. It may come without a start, and more than once. */
  stop(): Promise<void>
}

/** The plugin's parts, put together. It serves no route, and is idle until started. */
export class Service implements WorkerParts {
  readonly repositories = new Map<string, Repository>()
  readonly observers: Observer[] = []
  readonly registry: Registry
  readonly worker: Worker
  deposits: Deposits | null = null
  stopped = false
  private readonly mailer: Mailer
  private readonly parts: Part[]
  private started = false

  private constructor(
    readonly host: ConfiguredHost,
    readonly settings: LiveSettings,
    readonly ledger: Ledger,
    readonly crosswalks: Crosswalk[],
    readonly site: Site,
    readonly log: Log,
  ) {
    const line = new Line(ledger.db, settings, log)
    this.registry = { line, suffixes: new Suffixes(ledger.db, line) }
    this.worker = new Worker(this)
    this.mailer = openMail(this)
    this.parts = [this.worker, this.mailer]
    settings.vet = (next) => line.environment.check(next)
    settings.onChange = async () => {
      log.info({ enabled: settings.current.enabled }, 'The DOI settings have changed')
      await this.worker
        .tryAfresh()
        .catch((error) =>
          log.error(`The DOI ledger failed, so retries keep their times: ${messageOf(error)}`),
        )
    }
  }

  /** `prefix` is where the routes stand. The command line, which serves none, leaves it out. */
  static async open(options: ServiceOptions, log: Log, prefix?: string): Promise<Service> {
    const { properties = {} } = options
    const host = await hostOf(options, log)
    let opened: { close(): unknown } = { close: () => host.close?.() }
    try {
      const settings = await LiveSettings.open(properties, host.repository?.defaults, log)
      const crosswalks = [...(host.crosswalks ?? []), ...(await configuredCrosswalks(settings))]
      const { current, folder } = settings
      const ledger = await openLedger({ knex: host.knex, address: current.database, folder, log })
      const service = new Service(host, settings, ledger, crosswalks, new Site(settings), log)
      opened = service
      await service.assemble(prefix)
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
    const way =
      name === HOST ? 'pass the repository option, or set doi.repository' : 'set doi.storage'
    throw new DoiError('DOI_BAD_OPTION', `There is no ${name} repository: ${way}`)
  }

  /** Before the start. */
  add(part: Part): void {
    this.parts.push(part)
  }

  start(): void {
    if (this.started || this.stopped) return
    this.started = true
    for (const part of this.parts) part.start()
  }

  /** Resolves when nothing is due or in flight at the registrar. */
  drain(): Promise<void> {
    this.start()
    return flush(this.worker, this.ledger, this.settings, this.registry.line.pause)
  }

  /** The same for deposits and mail too. A mail server is waited for no longer than `mailMs`. */
  async flush(mailMs?: number): Promise<void> {
    this.start()
    await this.deposits?.flush()
    await this.drain()
    const mailed = this.mailer.flush()
    await (mailMs === undefined
      ? mailed
      : Promise.race([mailed, sleep(mailMs, null, { ref: false })]))
  }

  async stop(): Promise<void> {
    this.stopped = true
    const grace = setTimeout(() => this.worker.abort(), GRACE_MS)
    await Promise.all(this.parts.map((part) => part.stop())).finally(() => clearTimeout(grace))
  }

  async close(): Promise<void> {
    await this.settings.close()
    await this.stop()
    await this.registry.line.close()
    await this.ledger.close()
    await this.host.close?.()
  }

  private async assemble(prefix: string | undefined): Promise<void> {
    const { host } = this
    await this.settings.vet(this.settings.current)
    await this.site.settle(this.ledger.db, prefix)
    if (host.repository) {
      this.repositories.set(HOST, host.repository)
      nodeBehind(host.repository)?.attach(this)
    }
    this.deposits = await openDeposits(this)
    if (this.deposits) this.add(this.deposits)
  }
}

async function hostOf(options: ServiceOptions, log: Log): Promise<ConfiguredHost> {
  const { properties = {} } = options
  const found: ConfiguredHost = options.repository
    ? {}
    : await configuredHost(await LiveSettings.draft(properties), folderOf(properties), log)
  const {
    repository = found.repository,
    knex = found.knex,
    crosswalks = found.crosswalks,
    authenticate = found.authenticate,
  } = options
  if (
    repository &&
    (typeof repository.getObject !== 'function' || typeof repository.getMetadata !== 'function')
  ) {
    throw new DoiError(
      'DOI_BAD_OPTION',
      'The repository needs the functions getObject and getMetadata',
    )
  }
  return { repository, knex, crosswalks, authenticate, close: () => found.close?.() }
}

async function configuredCrosswalks({ current, folder }: LiveSettings): Promise<Crosswalk[]> {
  try {
    const paths = current.crosswalkModules ?? []
    return await loadCrosswalkModules(paths.map((path) => resolve(folder, path)))
  } catch (error) {
    throw new DoiError('DOI_BAD_SETTING', `doi.crosswalk.modules: ${messageOf(error)}`)
  }
}
