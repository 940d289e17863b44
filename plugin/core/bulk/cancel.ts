import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Knex } from 'knex'
import { retryingDeadlocks } from '../ledger/database.js'
import { BATCH } from '../ledger/enqueue.js'
import { type ObjectName, refOf } from '../ledger/ref.js'

/** Marks the queue's rows that a run has made. One that was there already is not the run's to drop. */
export async function markQueued(db: Knex, run: string, names: ObjectName[]): Promise<void> {
  for (let start = 0; start < names.length; start += BATCH) {
    const refs = names.slice(start, start + BATCH).map(refOf)
    await retryingDeadlocks(() =>
      db('doi_queue').whereIn('ref', refs).where({ revision: 1 }).update({ run }),
    )
  }
}

/** Drops a run's rows, but none that has been reported again, and none that a job has ever taken. */
export async function dropQueued(db: Knex, run: string): Promise<void> {
  for (let last: string | undefined = ''; last !== undefined; await nextTurn()) {
    const refs: string[] = await db('doi_queue')
      .where('ref', '>', last)
      .orderBy('ref')
      .limit(BATCH)
      .pluck<string[]>('ref')
    await retryingDeadlocks(() =>
      db('doi_queue')
        .whereIn('ref', refs)
        .where({ run, revision: 1, attempts: 0, holder: null })
        .whereRaw('stamped = queued')
        .delete(),
    )
    last = refs.at(-1)
  }
}
