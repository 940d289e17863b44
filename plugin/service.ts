import { resolve } from 'node:path'
import type { Knex } from 'knex'
import type { Crosswalk } from '../crosswalks/index.js'
import { DoiError, messageOf } from '../hooks/errors.js'
import type { Repository } from '../hooks/repository.js'
import { loadCrosswalkModules } from './config/crosswalk-modules.js'
import { LiveSettings, type PropertyValues } from './config/live-settings.js'
import { openLedger } from './ledger/ledger.js'
import type { Log } from './log.js'
import { Line } from './sync/line.js'
import { Suffixes } from './sync/suffixes.js'
import { Worker, type WorkerParts } from './sync/worker.js'

/** The host's repository, among those that share the ledger. */
export const HOST = 'host'

export interface ServiceOptions {
  repository: Repository
  /** The path of a `.properties` file, or the properties themselves. */
  properties?: string | PropertyValues
  /** The host's own. The ledger then lives in its database, and hooks can join its transactions. */
  knex?: Knex
  /** Tried before the built-in ones. */
  crosswalks?: Crosswalk[]
}

/** The plugin's parts, put together. It knows nothing of Fastify. */
export interface Service extends WorkerParts {
  worker: Worker
  close(): Promise<void>
}

/** Sends nothing until its worker is started. */
export async function openService(options: ServiceOptions, log: Log): Promise<Service> {
  const { repository, knex } = options
  if (typeof repository?.getObject !== 'function' || typeof repository.getMetadata !== 'function') {
    throw new DoiError(
      'DOI_BAD_OPTION',
      'The repository option needs the functions getObject and getMetadata',
    )
  }
  const settings = await LiveSettings.open(options.properties ?? {}, repository.defaults, log)
  const crosswalks = [...(options.crosswalks ?? []), ...(await configuredCrosswalks(settings))]
  const ledger = await openLedger({
    knex,
    address: settings.current.database,
    folder: settings.folder,
    log,
  })

  const line = new Line(ledger.db, settings, log)
  const registry = { line, suffixes: new Suffixes(ledger.db, line) }
  const parts = {
    ledger,
    settings,
    registry,
    crosswalks,
    log,
    repositories: new Map([[HOST, repository]]),
  }
  const worker = new Worker(parts)
  const close = async (): Promise<void> => {
    await settings.close()
    await worker.stop()
    await line.close()
    await ledger.close()
  }

  settings.vet = (next) => line.environment.check(next)
  settings.onChange = async () => {
    log.info({ enabled: settings.current.enabled }, 'The DOI settings have changed')
    await worker.tryAfresh()
  }
  try {
    await settings.vet(settings.current)
  } catch (error) {
    await close()
    throw error
  }
  return { ...parts, worker, close }
}

async function configuredCrosswalks({ current, folder }: LiveSettings): Promise<Crosswalk[]> {
  try {
    return await loadCrosswalkModules(
      (current.crosswalkModules ?? []).map((path) => resolve(folder, path)),
    )
  } catch (error) {
    throw new DoiError('DOI_BAD_SETTING', `doi.crosswalk.modules: ${messageOf(error)}`)
  }
}
