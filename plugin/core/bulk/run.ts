import { randomUUID } from 'node:crypto'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { DoiError, messageOf } from '../../../hooks/errors.js'
import type { Settings } from '../config/settings.js'
import { Lease } from '../lease.js'
import type { Entry, Reason } from '../ledger/enqueue.js'
import type { ObjectName } from '../ledger/ref.js'
import { type Run, type RunKind, saveRun } from '../ledger/runs.js'
import { inBatches } from './batches.js'
import { dropQueued, markQueued } from './cancel.js'
import type { BulkContext } from './context.js'

const HEARTBEAT_MS = 1000

export interface Progress {
  /** `listing` goes through the objects; `sending` waits for the worker. */
  phase: 'listing' | 'sending'
  done: number
  /** Null while it is not known. */
  total: number | null
  /** Why sending is paused, if it is. */
  paused?: string | undefined
  /** The latest failure that is waiting to be retried. */
  setback?: string | undefined
}

export interface BulkOptions {
  onProgress?: (progress: Progress) => void
  /**
   * Cancels a backfill, resync, verify or `retryFailed`, which then rejects with `DOI_CANCELLED`.
   * What it has queued is dropped, apart from the jobs that have begun.
   */
  signal?: AbortSignal
}

/** Goes through a list of objects, and counts what it queues. */
export class BulkRun {
  readonly row: Run
  /** Only a recorded run's work may be dropped: that of an approval or a recovery must be done. */
  private isCancellable = false

  constructor(
    private readonly context: BulkContext,
    kind: RunKind,
    private readonly options: BulkOptions = {},
  ) {
    const now = Date.now()
    this.row = {
      id: randomUUID(),
      kind,
      started: now,
      updated: now,
      ended: null,
      seen: 0,
      queued: 0,
      result: null,
    }
  }

  /** Keeps the run's row in the ledger while `work` goes on, for admins and for the mail digests. */
  async recorded<Result>(work: () => Promise<Result>): Promise<Result> {
    const { db } = this.context.ledger
    const save = (): Promise<void> => saveRun(db, this.row)
    await save()
    const { signal } = this.options
    this.isCancellable = !!signal
    const drop = (): Promise<void> =>
      dropQueued(db, this.row.id).catch((error) =>
        this.context.log.error(`A cancelled run's work stays queued: ${messageOf(error)}`),
      )
    const release = (): Promise<void> => {
      this.row.ended = Date.now()
      return save().catch(() => {})
    }
    const result = await Lease.during({ renewEveryMs: HEARTBEAT_MS, renew: save, release }, () =>
      work().catch(async (error: unknown) => {
        if (signal?.aborted) await drop()
        this.row.result = { error: messageOf(error) }
        throw error
      }),
    )
    // The worker may be at it for hours yet.
    if (signal?.aborted) await drop()
    else signal?.addEventListener('abort', () => void drop(), { once: true })
    return result
  }

  /** Counts one object, and lets the host's requests in between. */
  async step(total: number | null = null): Promise<void> {
    const done = ++this.row.seen
    this.options.onProgress?.({ phase: 'listing', done, total })
    await nextTurn()
    if (this.context.stopped) throw closingError()
    throwIfCancelled(this.options)
  }

  async enqueue(entries: Entry[]): Promise<void> {
    throwIfCancelled(this.options)
    await this.context.ledger.enqueueAll(entries.map((entry) => ({ lane: 'backlog', ...entry })))
    if (this.isCancellable) await markQueued(this.context.ledger.db, this.row.id, entries)
    this.row.queued += entries.length
    if (entries.length > 0) this.context.worker.wake()
  }

  async enqueueEach(names: AsyncIterable<ObjectName>, reason: Reason): Promise<void> {
    for await (const batch of inBatches(names))
      await this.enqueue(batch.map(({ repository, id }) => ({ repository, id, ...reason })))
  }
}

export function throwIfCancelled({ signal }: BulkOptions): void {
  if (signal?.aborted) throw new DoiError('DOI_CANCELLED', 'The run was cancelled.')
}

export function closingError(): DoiError {
  return new DoiError('DOI_TRY_LATER', 'The server is closing. Run it again to go on.')
}

export function requireEnabled({ settings }: { settings: { current: Settings } }): void {
  if (!settings.current.enabled) {
    throw new DoiError(
      'DOI_DISABLED',
      'Nothing can be sent while doi.enabled is false. A dry run works without.',
    )
  }
}
