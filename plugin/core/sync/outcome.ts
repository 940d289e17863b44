import type { Knex } from 'knex'
import type { HoldReason } from '../../../hooks/holds.js'
import type { RepositoryObject } from '../../../hooks/repository.js'
import type { Registration } from '../../../hooks/step.js'
import type { Lane } from '../ledger/enqueue.js'
import type { ObjectEntry } from '../ledger/objects.js'

/** How one job ended. */
export interface Outcome {
  entry: ObjectEntry
  before: ObjectEntry | null
  registration: Registration | null
  /** Only if it is public. For a series, its head. */
  object: RepositoryObject | null
  /** True exactly once for a DOI that the plugin published, and never for one that it took over. */
  firstPublication: boolean
  /** `backlog` is bulk work. */
  lane: Lane
  /** Counts from 1, and from 1 again after a hook or an admin's retry. */
  attempt: number
  willRetry: boolean
  /** Why it waits for an admin. `isNew` unless it was waiting for that reason already. */
  hold: { reason: HoldReason; message: string; isNew: boolean } | null
}

/**
 * Runs inside the transaction that ends the job, so that what it writes is as durable as the DOI.
 * It must use `trx` alone, be quick, and not touch the queue. If the transaction is undone, it runs again.
 */
export type Observer = (trx: Knex.Transaction, outcome: Outcome) => Promise<void>
