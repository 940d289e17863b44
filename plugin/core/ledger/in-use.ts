import { setTimeout as sleep } from 'node:timers/promises'
import type { Knex } from 'knex'
import { rowsOf } from './database.js'
import type { Ledger } from './ledger.js'
import { isQueueing } from './runs.js'

/** Even an idle worker reads the queue twice a second. */
const WATCH_MS = 1500
const LOOK_EVERY_MS = 100

/**
 * Whether another process is working on the ledger. An idle one writes nothing, so this locks the
 * queue for a moment, and sees whether anybody comes to wait.
 */
export async function isInUse({ db, dialect }: Ledger): Promise<boolean> {
  const leased: unknown = await db('doi_queue').where('lease', '>', Date.now()).first('ref')
  if (leased || (await isQueueing(db))) return true
  if (dialect === 'sqlite') return isOpenElsewhere(db)
  return db.transaction(async (trx) => {
    const [lock, waiting] =
      dialect === 'postgres'
        ? [
            'lock table doi_queue in access exclusive mode',
            `select 1 from pg_locks where not granted and relation = 'doi_queue'::regclass
             and database = (select oid from pg_database where datname = current_database())`,
          ]
        : [
            'lock tables doi_queue write',
            `select 1 from information_schema.processlist
             where db = database() and id <> connection_id() and state like 'Waiting for table%'`,
          ]
    await trx.raw(lock)
    try {
      for (let waited = 0; waited < WATCH_MS; waited += LOOK_EVERY_MS) {
        await sleep(LOOK_EVERY_MS)
        if (rowsOf(await trx.raw(waiting), dialect).length > 0) return true
      }
      return false
    } finally {
      if (dialect === 'mysql') await trx.raw('unlock tables')
    }
  })
}

/** With a write-ahead log, each open connection keeps a shared lock on the file. */
async function isOpenElsewhere(db: Knex): Promise<boolean> {
  const [before] = await db.raw<{ timeout: number }[]>('pragma busy_timeout')
  await db.raw(`pragma busy_timeout = ${LOOK_EVERY_MS}`)
  await db.raw('pragma locking_mode = exclusive')
  try {
    await db.raw('begin exclusive')
    await db.raw('commit')
    return false
  } catch (error) {
    if ((error as { code?: string }).code?.startsWith('SQLITE_BUSY')) return true
    throw error
  } finally {
    await db.raw('pragma locking_mode = normal')
    await db.raw(`pragma busy_timeout = ${Number(before?.timeout)}`)
  }
}
