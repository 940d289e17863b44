import { randomUUID } from 'node:crypto'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { DoiError, messageOf } from '../../hooks/errors.js'
import type { Reason } from '../ledger/enqueue.js'
import type { ObjectName } from '../ledger/ref.js'
import { type Run, type RunKind, saveRun } from '../ledger/runs.js'
import type { Service } from '../service.js'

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
}

/** Goes through a list of objects, and counts what it queues. */
export class Pass {
  readonly run: Run

  constructor(
    private readonly service: Service,
    kind: RunKind,
    private readonly options: BulkOptions = {},
  ) {
    const now = Date.now()
    this.run = {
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
    const { db } = this.service.ledger
    let saving = saveRun(db, this.run)
    await saving
    const beat = (): void =>
      void (saving = saving.then(() => saveRun(db, this.run)).catch(() => {}))
    const heartbeat = setInterval(beat, HEARTBEAT_MS).unref()
    try {
      return await work()
    } catch (error) {
      this.run.result = { error: messageOf(error) }
      throw error
    } finally {
      clearInterval(heartbeat)
      this.run.ended = Date.now()
      beat()
      await saving
    }
  }

  /** Counts one object, and lets the host's requests in between. */
  async step(total: number | null = null): Promise<void> {
    const done = ++this.run.seen
    this.options.onProgress?.({ phase: 'listing', done, total })
    await nextTurn()
    if (this.service.stopped) throw closing()
  }

  /** One row at a time: a batch could deadlock with a host's transaction. */
  async enqueue(name: ObjectName, reason: Reason): Promise<void> {
    await this.service.ledger.enqueue(name, { lane: 'backlog', ...reason })
    this.run.queued++
    this.service.worker.wake()
  }
}

export function closing(): DoiError {
  return new DoiError('DOI_TRY_LATER', 'The server is closing. Run it again to go on.')
}

export function requireEnabled({ settings }: Service): void {
  if (!settings.current.enabled) {
    throw new DoiError(
      'DOI_DISABLED',
      'Nothing can be sent while doi.enabled is false. A dry run works without.',
    )
  }
}
