import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Knex } from 'knex'
import type { WriteAheadLog } from './write-ahead-log.js'

interface Waiting {
  change: (db: Knex) => Promise<unknown>
  isAtomic: boolean
  resolve: (result: unknown) => void
  reject: (error: unknown) => void
}

export type Commit = <Result>(
  change: (db: Knex) => Promise<Result>,
  isAtomic: boolean,
) => Promise<Result>

/** So that one turn of the event loop stays short. */
const LARGEST_GROUP = { withLog: 4, without: 8 }

export function singleCommits(db: Knex): Commit {
  return (change, isAtomic) => (isAtomic ? db.transaction(change) : change(db))
}

/**
 * Changes that are ready together share one commit, which saves statements. SQLite works on the
 * host's event loop, so with `log` the commit's trip to the disk is on another thread.
 */
export function groupCommits(db: Knex, log?: WriteAheadLog): Commit {
  const alone = singleCommits(db)

  const answer = inGroups<[Waiting, unknown]>(Infinity, async (written) => {
    try {
      await log?.sync()
    } catch (error) {
      return written.forEach(([{ reject }]) => reject(error))
    }
    for (const [{ resolve }, result] of written) {
      resolve(result)
      // Each answer sets a job going again.
      await nextTurn()
    }
  })

  const write = inGroups<Waiting>(LARGEST_GROUP[log ? 'withLog' : 'without'], async (group) => {
    const together = async (trx: Knex): Promise<unknown[]> => {
      const results = []
      for (const { change } of group) results.push(await change(trx))
      return results
    }
    let results: unknown[] | undefined
    try {
      if (log || group.length > 1) results = await (log ?? db).transaction(together)
    } catch (error) {
      // Each further try would block the event loop for as long again.
      if ((error as { code?: string }).code === 'SQLITE_BUSY')
        return group.forEach(({ reject }) => reject(error))
    }
    // Where one change fails, all are undone, and each is made again by itself.
    for (const [index, waiting] of group.entries()) {
      if (results) answer([waiting, results[index]])
      else await alone(waiting.change, waiting.isAtomic).then(waiting.resolve, waiting.reject)
    }
  })

  return (change, isAtomic) =>
    new Promise((resolve, reject) => {
      write({ change, isAtomic, resolve: resolve as Waiting['resolve'], reject })
    })
}

/** Hands the items to `work`, one group at a time, and each in a turn of its own. */
function inGroups<Item>(
  size: number,
  work: (group: Item[]) => Promise<void>,
): (item: Item) => void {
  const items: Item[] = []
  let isWorking = false
  async function workOff(): Promise<void> {
    isWorking = true
    while (items.length > 0) {
      await nextTurn()
      await work(items.splice(0, size))
    }
    isWorking = false
  }
  return (item) => {
    items.push(item)
    if (!isWorking) void workOff()
  }
}
