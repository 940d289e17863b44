import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Knex } from 'knex'

/** Runs a change in a transaction, and resolves once that has committed. */
export type Transact = <Result>(
  change: (trx: Knex.Transaction) => Promise<Result>,
) => Promise<Result>

interface Waiting {
  change: (trx: Knex.Transaction) => Promise<unknown>
  resolve: (result: unknown) => void
  reject: (error: unknown) => void
}

/** So that one turn of the event loop stays short. */
const LARGEST_GROUP = 8

/**
 * SQLite blocks the host's event loop for each commit's trip to the disk. So changes that are ready
 * together share one commit, each under a savepoint. The database servers do this by themselves.
 */
export function groupCommits(db: Knex): Transact {
  const waiting: Waiting[] = []
  let isWriting = false

  async function write(group: Waiting[]): Promise<void> {
    const results = new Map<Waiting, unknown>()
    await db.transaction(async (trx) => {
      for (const each of group) {
        if (group.length === 1) return void results.set(each, await each.change(trx))
        await trx.raw('savepoint one')
        try {
          results.set(each, await each.change(trx))
        } catch (error) {
          each.reject(error)
          await trx.raw('rollback to one')
        }
        await trx.raw('release one')
      }
    })
    for (const [{ resolve }, result] of results) resolve(result)
  }

  async function writeAll(): Promise<void> {
    isWriting = true
    while (waiting.length > 0) {
      await nextTurn()
      const group = waiting.splice(0, LARGEST_GROUP)
      await write(group).catch((error) => group.forEach(({ reject }) => reject(error)))
    }
    isWriting = false
  }

  return (change) =>
    new Promise((resolve, reject) => {
      waiting.push({ change, resolve: resolve as Waiting['resolve'], reject })
      if (!isWriting) void writeAll()
    })
}
