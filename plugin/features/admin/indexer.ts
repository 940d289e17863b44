import { setTimeout as sleep } from 'node:timers/promises'
import type { Core } from '../../core/feature.js'
import { withoutStatement } from '../../core/ledger/database.js'
import { refOf } from '../../core/ledger/ref.js'
import { Loop } from '../../core/loop.js'
import type { Observer } from '../../core/sync/outcome.js'
import type { Statistics } from './indexing/read.js'

const POLL_MS = 60_000
/** A count that took longer is kept for a while. */
const SLOW_COUNT_MS = 50
const COUNT_LIFE_MS = 300_000

/** Keeps the index of titles and creators in step with the ledger, in batches and in the background. */
export class Indexer {
  private pass: { began: number; done: Promise<void> } | undefined
  private counted: { statistics: Statistics; until: number } | undefined
  private readonly loop = new Loop({
    pollMs: POLL_MS,
    round: () => this.begin().done,
    onError: () => {},
  })

  constructor(private readonly core: Core) {}

  /** Only an object that turns private costs a statement: its title must not wait for a batch. */
  readonly observe: Observer = async (trx, { entry, before }) => {
    if (entry.wasPrivate && before && !before.wasPrivate)
      await trx('doi_index')
        .where({ ref: refOf(entry) })
        .delete()
  }

  start(): void {
    this.loop.start()
  }

  async stop(): Promise<void> {
    await Promise.all([this.loop.stop(), this.pass?.done])
  }

  /** Resolves to whether the index is whole. A pass that has taken `waitMs` already is not waited for. */
  catchUp(waitMs: number): Promise<boolean> {
    const { began, done } = this.begin()
    const left = Math.max(0, began + waitMs - performance.now())
    return Promise.race([done.then(() => true), sleep(left, false, { ref: false })])
  }

  async statistics(): Promise<Statistics> {
    if (this.counted && this.counted.until > performance.now()) return this.counted.statistics
    const { statisticsOf } = await import('./indexing/read.js')
    const began = performance.now()
    const statistics = await statisticsOf(await this.core.ledger.forScans())
    const isCostly = statistics.total > 10_000 && performance.now() - began > SLOW_COUNT_MS
    this.counted = isCostly ? { statistics, until: began + COUNT_LIFE_MS } : undefined
    return statistics
  }

  private begin(): NonNullable<Indexer['pass']> {
    const { core } = this
    return (this.pass ??= {
      began: performance.now(),
      done: import('./indexing/refresh.js')
        .then(({ indexChanges }) => (core.stopped ? undefined : indexChanges(core)))
        .catch((error) => core.log.warn(`Titles were not indexed: ${withoutStatement(error)}`))
        .finally(() => (this.pass = undefined)),
    })
  }
}
