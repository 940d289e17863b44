import { setTimeout as sleep } from 'node:timers/promises'
import { withoutStatement } from '../../core/ledger/database.js'
import { FailureLog } from '../../core/log.js'
import { Loop } from '../../core/loop.js'
import { backoffMs } from '../../core/sync/retry-policy.js'
import { DepositLease } from './deposit-lease.js'
import { lockData } from './locking.js'
import type { DepositCore } from './properties.js'
import { register, reportPause } from './registering.js'
import { findDue } from './sql/deposits.js'
import type { Storage } from './storage/storage.js'

/** How soon work is seen that another instance left. */
const POLL_MS = 500
const FLUSH_POLL_MS = 20
/** How many deposits one instance locks at a time. */
const CONCURRENCY = 4
/** After a failure, it waits as long as the worker does after this many. */
const BACKOFF_STEP = 3

/** Locks data and settles interrupted changes, in the background. */
export class DepositWorker {
  private readonly running = new Map<string, Promise<void>>()
  private readonly stopped = new AbortController()
  private readonly failures: FailureLog
  private readonly loop = new Loop({
    pollMs: POLL_MS,
    round: () => this.takeDue(),
    onError: (error) => this.logFailure(error),
  })

  constructor(
    private readonly core: DepositCore,
    private readonly storage: Storage,
  ) {
    this.failures = new FailureLog(core.log)
  }

  start(): void {
    this.loop.start()
    this.wake()
  }

  wake(): void {
    this.loop.wake()
  }

  /** Resolves when no locking is due or in flight, at any instance. */
  async flush(): Promise<void> {
    const { ledger } = this.core
    while (!this.stopped.signal.aborted && (await findDue(ledger.db)).length > 0) {
      this.wake()
      await sleep(FLUSH_POLL_MS)
    }
  }

  /** Locking that is under way stays due, and resumes at the next start. */
  async stop(): Promise<void> {
    this.stopped.abort()
    await Promise.all([this.loop.stop(), this.storage.close()])
    await Promise.all(this.running.values())
  }

  private async takeDue(): Promise<void> {
    for (const { id, isLeased } of await findDue(this.core.ledger.db)) {
      if (isLeased || this.running.has(id) || this.running.size >= CONCURRENCY) continue
      const done = this.advance(id).then(
        () => this.wake(),
        (error) => this.logFailure(error),
      )
      this.running.set(
        id,
        done.finally(() => this.running.delete(id)),
      )
    }
    await reportPause(this.core)
  }

  private async advance(id: string): Promise<void> {
    const { core, stopped } = this
    const lease = await DepositLease.take(core, this.storage, id)
    if (!lease) return
    try {
      let deposit = await lease.settle()
      if (deposit?.status === 'locking data') {
        await lockData(core, lease, deposit, AbortSignal.any([stopped.signal, lease.signal]))
        deposit = await lease.settle()
      }
      if (deposit?.status === 'locked data') await register(lease, deposit)
      else if (deposit && deposit.status !== 'locking data') await lease.clearDue()
      this.failures.clear()
    } catch (error) {
      if (!stopped.signal.aborted)
        await lease.update({ due: Date.now() + backoffMs(BACKOFF_STEP, core.settings.current) })
      throw error
    } finally {
      await lease.end()
    }
  }

  private logFailure(error: unknown): void {
    if (this.stopped.signal.aborted) return
    this.failures.report(
      `Work on a deposit failed, and will be tried again: ${withoutStatement(error)}`,
    )
  }
}
