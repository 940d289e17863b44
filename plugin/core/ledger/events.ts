import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import { type Dialect, rowsOf } from './database.js'
import { BATCH, enqueueAll, type Entry } from './enqueue.js'
import { type ObjectName, type Ref, refOf } from './ref.js'

// A hook only appends a row here, so it takes no lock that anybody else wants, however long its
// transaction lasts. Rows commit out of order, so there is no cursor: a row goes when it is queued.

interface EventRow extends ObjectName {
  serial: number | string
  ref: Ref
  deleted: number
}

const INSERT = 'insert into doi_events (ref, repository, id, deleted) values (?, ?, ?, ?)'
const LOOKUP = 'select doi from doi_objects where ref = ?'
const INSERT_AND_LOOKUP = `${INSERT} returning (${LOOKUP}) as doi`

/** All that a hook costs. Resolves to the object's DOI, if the ledger has one. */
export async function addEvent(
  db: Knex,
  dialect: Dialect,
  name: ObjectName,
  deleted: boolean,
): Promise<Doi | null> {
  const ref = refOf(name)
  const values = [ref, name.repository, name.id, Number(deleted)]
  // MariaDB has `returning`, but there a read inside a write takes locks.
  const reply: unknown =
    dialect === 'mysql'
      ? (await Promise.all([db.raw<unknown>(INSERT, values), db.raw<unknown>(LOOKUP, [ref])]))[1]
      : await db.raw(INSERT_AND_LOOKUP, [...values, ref])
  return rowsOf<{ doi: Doi | null }>(reply, dialect)[0]?.doi ?? null
}

/** Moves the oldest committed events into the queue. Resolves to whether there may be more. */
export function foldEvents(db: Knex, dialect: Dialect): Promise<boolean> {
  const fold = async (trx: Knex.Transaction): Promise<boolean> => {
    const rows = await takeEvents(trx, dialect)
    const entries = new Map<Ref, Entry>()
    for (const { ref, repository, id, deleted } of rows.sort(bySerial)) {
      const wasDeleted = entries.get(ref)?.deletion
      const deletion = deleted ? 'latest' : wasDeleted && 'followed'
      entries.set(ref, { repository, id, caller: 'host', deletion })
    }
    await enqueueAll(trx, [...entries.values()])
    return rows.length === BATCH
  }
  // MySQL's default isolation would also lock the gap into which hooks insert.
  return db.transaction(fold, dialect === 'sqlite' ? {} : { isolationLevel: 'read committed' })
}

export async function hasEvents(db: Knex): Promise<boolean> {
  return (await db<EventRow>('doi_events').first('serial')) !== undefined
}

const bySerial = (one: EventRow, other: EventRow): number =>
  Number(one.serial) - Number(other.serial)

async function takeEvents(trx: Knex.Transaction, dialect: Dialect): Promise<EventRow[]> {
  const events = (): Knex.QueryBuilder<EventRow, EventRow[]> => trx('doi_events')
  const oldest = events().orderBy('serial').limit(BATCH)
  if (dialect === 'sqlite') {
    const take = 'delete from doi_events where serial in ? returning *'
    return trx.raw<EventRow[]>(take, [oldest.select('serial')])
  }

  const locked = await oldest.forUpdate().skipLocked()
  const last = locked.at(-1)
  if (!last) return []
  // One object's events stay in order: where another instance has an earlier one, ours wait.
  const earlier = await events()
    .whereIn('ref', [...new Set(locked.map(({ ref }) => ref))])
    .whereNotIn(
      'serial',
      locked.map(({ serial }) => serial),
    )
    .where('serial', '<', last.serial)
    .pluck('ref')
  const rows = locked.filter(({ ref }) => !earlier.includes(ref))
  if (rows.length === 0) return []
  // Left to itself, MySQL would scan a small table, and wait for the rows of open transactions.
  const from =
    dialect === 'mysql' ? 'doi_events from doi_events force index (primary)' : 'from doi_events'
  await trx.raw(
    `delete ${from} where serial in (${rows.map(() => '?').join()})`,
    rows.map(({ serial }) => Number(serial)),
  )
  return rows
}
