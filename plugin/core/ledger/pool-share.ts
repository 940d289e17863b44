import type { Knex } from 'knex'
import pLimit from 'p-limit'

/** Runs a call that may hold one of the host's connections for long. */
export type Limit = <Result>(call: () => Promise<Result>) => Promise<Result>

/**
 * Leaves most of a host's pool to the host. The ledger gets under a third of it. `saveDoi` may wait
 * for the host's own locks, so it gets a smaller share apart, and cannot hold the ledger up.
 */
export function shareOf(knex: Knex): { db: Knex; limitHostWrites: Limit } {
  const whole = knex.client as Knex.Client
  const size = whole.config.pool?.max ?? 10
  const connections = pLimit(Math.max(1, Math.floor(size * 0.3)))
  const giveBack = new WeakMap<object, () => void>()

  const db = knex.withUserParams({})
  const client = db.client as Knex.Client
  client.acquireConnection = () =>
    new Promise((resolve, reject) => {
      const use = async (): Promise<void> => {
        const connection = (await whole.acquireConnection()) as object
        await new Promise<void>((done) => {
          giveBack.set(connection, done)
          resolve(connection)
        })
      }
      connections(use).catch(reject)
    })
  client.releaseConnection = (connection: object): unknown => {
    giveBack.get(connection)?.()
    return whole.releaseConnection(connection)
  }
  return { db, limitHostWrites: pLimit(Math.max(1, Math.floor(size * 0.15))) }
}
