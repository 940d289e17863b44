import type { Doi } from '../../../crosswalks/doi.js'
import type { Repository } from '../../../hooks/repository.js'
import type { ObjectName } from '../ledger/ref.js'
import type { Worker, WorkerContext } from '../sync/worker.js'

/** What bulk work needs of the core. */
export interface BulkContext extends WorkerContext {
  worker: Worker
  repositories: ReadonlyMap<string, Repository>
  stopped: boolean
  /** Has each feature rebuild what the ledger has lost of its own objects. */
  recoverFeatures(options: { dryRun: boolean }): AsyncIterable<ObjectName & { doi: Doi }>
  /** Throws unless the plugin was given it. */
  repository(name: string): Repository
  retryAllNow(): Promise<void>
  /** Resolves when nothing is due or in flight at the registrar. */
  drain(): Promise<void>
}
