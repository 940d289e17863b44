import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Knex } from 'knex'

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
const LARGEST_GROUP = 8

export function singleCommits(db: Knex): Commit {
  return (change, isAtomic) => (isAtomic ? db.transaction(change) : change(db))
}

/**
 * SQLite blocks the host's event loop for each commit's trip to the disk. So changes that are ready
 * together share one commit. The database servers do this by themselves.
 */
export function groupCommits(db: Knex): Commit {
  const waiting: Waiting[] = []
  const alone = singleCommits(db)
  let isWriting = false

  async function write(group: Waiting[]): Promise<void> {
    const together = async (trx: Knex): Promise<unknown[]> => {
      const results = []
      for (const { change } of group) results.push(await change(trx))
      return results
    }
    // Where one change fails, all are undone, and each is made again by itself.
    const results = group.length > 1 ? await db.transaction(together).catch(() => null) : null
    for (const [index, { change, isAtomic, resolve, reject }] of group.entries()) {
      if (results) resolve(results[index])
      else await alone(change, isAtomic).then(resolve, reject)
    }
  }

  async function writeAll(): Promise<void> {
    isWriting = true
    while (waiting.length > 0) {
      await nextTurn()
      await write(waiting.splice(0, LARGEST_GROUP))
    }
    isWriting = false
  }

  return (change, isAtomic) =>
    new Promise((resolve, reject) => {
      waiting.push({ change, isAtomic, resolve: resolve as Waiting['resolve'], reject })
      if (!isWriting) void writeAll()
    })
}
