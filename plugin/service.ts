import { resolve } from 'node:path'
import type { Knex } from 'knex'
import type { Crosswalk } from '../crosswalks/index.js'
import { DoiError, messageOf } from '../hooks/errors.js'
import type { Repository } from '../hooks/repository.js'
import { loadCrosswalkModules } from './config/crosswalk-modules.js'
import { LiveSettings, type PropertyValues } from './config/live-settings.js'
import { type Deposits, openDeposits } from './deposits/index.js'
import { type Ledger, openLedger } from './ledger/ledger.js'
import { HOST } from './ledger/ref.js'
import type { Log } from './log.js'
import { openMail } from './mail/index.js'
import { Site } from './site.js'
import { Line } from './sync/line.js'
import type { Observer } from './sync/outcome.js'
import { Suffixes } from './sync/suffixes.js'
import type { Registry } from './sync/visit.js'
import { Worker, type WorkerParts } from './sync/worker.js'

export interface ServiceOptions {
  /** May be left out where `doi.storage` is set: the deposits are then all there is. */
  repository?: Repository
  /** The path of a `.properties` file, or the properties themselves. */
  properties?: string | PropertyValues
  /** The host's own. The ledger then lives in its database, and hooks can join its transactions. */
  knex?: Knex
  /** Tried before the built-in ones. */
  crosswalks?: Crosswalk[]
}

/** Something that works in the background. */
export interface Part {
  start(): void
  /** Finishes or releases what is in flight. It may come without a start, and more than once. */
  stop(): Promise<void>
}

/** The plugin's parts, put together. It knows nothing of Fastify, and is idle until started. */
export class Service implements WorkerParts {
  readonly repositories = new Map<string, Repository>()
  readonly observers: Observer[] = []
  readonly registry: Registry
  readonly worker: Worker
  deposits: Deposits | null = null
  private readonly parts: Part[]
  private started = false

  private constructor(
    readonly settings: LiveSettings,
    readonly ledger: Ledger,
    readonly crosswalks: Crosswalk[],
    readonly site: Site,
    readonly log: Log,
  ) {
    const line = new Line(ledger.db, settings, log)
    this.registry = { line, suffixes: new Suffixes(ledger.db, line) }
    this.worker = new Worker(this)
    this.parts = [this.worker]
    settings.vet = (next) => line.environment.check(next)
    settings.onChange = async () => {
      log.info({ enabled: settings.current.enabled }, 'The DOI settings have changed')
      await this.worker.tryAfresh()
    }
  }

  /** `prefix` is where the routes stand. */
  static async open(options: ServiceOptions, log: Log, prefix: string): Promise<Service> {
    const { repository, knex } = options
    const settings = await LiveSettings.open(options.properties ?? {}, repository?.defaults, log)
    const crosswalks = [...(options.crosswalks ?? []), ...(await configuredCrosswalks(settings))]
    const { current, folder } = settings
    const ledger = await openLedger({ knex, address: current.database, folder, log })
    const service = new Service(settings, ledger, crosswalks, new Site(settings, prefix), log)
    try {
      await service.assemble(repository)
    } catch (error) {
      await service.close()
      throw error
    }
    return service
  }

  /** Throws unless the plugin was given it. */
  repository(name: string): Repository {
    const repository = this.repositories.get(name)
    if (repository) return repository
    throw new DoiError('DOI_BAD_OPTION', 'The plugin was registered without a repository')
  }

  start(): void {
    if (this.started) return
    this.started = true
    for (const part of this.parts) part.start()
  }

  /** The worker comes last, since the other parts feed it. */
  async stop(): Promise<void> {
    this.started = true
    for (const part of this.parts.toReversed()) await part.stop()
  }

  async close(): Promise<void> {
    await this.settings.close()
    await this.stop()
    await this.registry.line.close()
    await this.ledger.close()
  }

  private async assemble(repository: Repository | undefined): Promise<void> {
    await this.settings.vet(this.settings.current)
    this.parts.push(openMail(this))
    this.deposits = await openDeposits(this)
    if (this.deposits) this.parts.push(this.deposits)
    if (!repository && this.deposits) return
    if (
      typeof repository?.getObject !== 'function' ||
      typeof repository.getMetadata !== 'function'
    ) {
      throw new DoiError(
        'DOI_BAD_OPTION',
        'The repository option needs the functions getObject and getMetadata. It may be left out only where doi.storage is set.',
      )
    }
    this.repositories.set(HOST, repository)
  }
}

async function configuredCrosswalks({ current, folder }: LiveSettings): Promise<Crosswalk[]> {
  try {
    const paths = current.crosswalkModules ?? []
    return await loadCrosswalkModules(paths.map((path) => resolve(folder, path)))
  } catch (error) {
    throw new DoiError('DOI_BAD_SETTING', `doi.crosswalk.modules: ${messageOf(error)}`)
  }
}
