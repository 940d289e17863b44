import { setTimeout as sleep } from 'node:timers/promises'
import { withoutStatement } from '../ledger/database.js'
import { findDue } from '../ledger/deposits.js'
import type { Part, Service } from '../service.js'
import type { Storage } from '../storage/storage.js'
import { backoffMs } from '../sync/setbacks.js'
import { lockData } from './locking.js'
import { register, reportPause } from './registering.js'
import { Turn } from './turn.js'

/** How soon work is seen that another instance left. */
const POLL_MS = 500
const FLUSH_POLL_MS = 20
/** How many deposits one instance locks at a time. */
const CONCURRENCY = 4
/** After a failure, it waits as long as the worker does after this many. */
const BACKOFF_STEP = 3

/** Locks data and settles interrupted changes, in the background. */
export class Keeper implements Part {
  private readonly running = new Map<string, Promise<void>>()
  private readonly stopped = new AbortController()
  private timer: NodeJS.Timeout | undefined
  private looking: Promise<void> = Promise.resolve()
  private isLookQueued = false
  private trouble: string | undefined

  constructor(
    private readonly service: Service,
    private readonly storage: Storage,
  ) {}

  start(): void {
    this.timer ??= setInterval(() => this.wake(), POLL_MS).unref()
    this.wake()
  }

  wake(): void {
    if (!this.timer || this.isLookQueued) return
    this.isLookQueued = true
    this.looking = this.looking.then(() => this.look()).catch((error) => this.complain(error))
  }

  /** Resolves when no locking is due or in flight, at any instance. */
  async flush(): Promise<void> {
    const { ledger } = this.service
    while (!this.stopped.signal.aborted && (await findDue(ledger.db)).length > 0) {
      this.start()
      await sleep(FLUSH_POLL_MS)
    }
  }

  /** Locking that is under way stays due, and resumes at the next start. */
  async stop(): Promise<void> {
    clearInterval(this.timer)
    this.stopped.abort()
    await this.storage.close()
    await this.looking
    await Promise.all(this.running.values())
  }

  private async look(): Promise<void> {
    this.isLookQueued = false
    if (this.stopped.signal.aborted) return
    for (const { id, isLeased } of await findDue(this.service.ledger.db)) {
      if (isLeased || this.running.has(id) || this.running.size >= CONCURRENCY) continue
      const done = this.attend(id).then(
        () => this.wake(),
        (error) => this.complain(error),
      )
      this.running.set(
        id,
        done.finally(() => this.running.delete(id)),
      )
    }
    await reportPause(this.service)
  }

  private async attend(id: string): Promise<void> {
    const { service, stopped } = this
    const turn = await Turn.take(service, this.storage, id)
    if (!turn) return
    try {
      let deposit = await turn.settle()
      if (deposit?.status === 'locking data') {
        await lockData(service, turn, deposit, AbortSignal.any([stopped.signal, turn.signal]))
        deposit = await turn.settle()
      }
      if (deposit?.status === 'locked data') await register(turn, deposit)
      else if (deposit && deposit.status !== 'locking data') await turn.update({ due: null })
      this.trouble = undefined
    } catch (error) {
      if (!stopped.signal.aborted)
        await turn.update({ due: Date.now() + backoffMs(BACKOFF_STEP, service.settings.current) })
      throw error
    } finally {
      await turn.end()
    }
  }

  /** Once for each kind of trouble, not at every poll. */
  private complain(error: unknown): void {
    const trouble = withoutStatement(error)
    if (trouble !== this.trouble && !this.stopped.signal.aborted)
      this.service.log.error(`Work on a deposit failed, and will be tried again: ${trouble}`)
    this.trouble = trouble
  }
}
