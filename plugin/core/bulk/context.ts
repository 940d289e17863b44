import type { Repository } from '../../../hooks/repository.js'
import type { Worker, WorkerContext } from '../sync/worker.js'

/** What bulk work needs of the core. */
export interface BulkContext extends WorkerContext {
  worker: Worker
  repositories: ReadonlyMap<string, Repository>
  stopped: boolean
  /** Throws unless the plugin was given it. */
  repository(name: string): Repository
  /** Resolves when nothing is due or in flight at the registrar. */
  drain(): Promise<void>
}
