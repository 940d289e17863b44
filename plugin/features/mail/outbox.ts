import { randomUUID } from 'node:crypto'
import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import { LANES } from '../../core/ledger/enqueue.js'
import type { Ledger } from '../../core/ledger/ledger.js'
import type { ObjectName } from '../../core/ledger/ref.js'

// A row says that one person is to hear of one object. But for a `message`, it holds no
// metadata: what may be told is decided when the mail is written.
// Jobs only insert, so they never wait for each other here.

/** A `notice` goes alone, and so does a `message`, which another feature wrote.
 * One person's rows of any other kind go together, in one mail. */
export type MailKind = 'notice' | 'digest' | 'failure' | 'hold' | 'pause' | 'message'

/** What lets a row go before it is due: the `backlog` draining, or a `flush`. */
export type Awaited = 'backlog' | 'flush'

export interface Recipient {
  address: string
  name: string | null
}

export interface OutboxEntry extends Recipient, ObjectName {
  kind: MailKind
  doi: Doi | null
  awaits: Awaited | null
  due: number
  /** Of a `message`, as JSON. */
  content?: string | null
}

interface Row extends OutboxEntry {
  serial: number | string
  queued: number | string
  attempts: number
  batch: string | null
}

/** The rows of one mail. */
export interface Batch extends Recipient {
  key: string
  kind: MailKind
  size: number
  /** When its first row was written. */
  queued: number
  /** Failures so far. */
  attempts: number
  /** The same for the same rows, however often they are gathered. */
  identity: string
}

const PAGE = 200

const outbox = (db: Knex): Knex.QueryBuilder<Row, Row[]> => db<Row, Row[]>('doi_outbox')

export async function addEntries(db: Knex, entries: OutboxEntry[]): Promise<void> {
  const queued = Date.now()
  for (const row of entries) await outbox(db).insert({ ...row, queued })
}

/** A row that is due, or else one that awaits something that has `occurred`. */
export async function findReady(
  db: Knex,
  now: number,
  occurred: Awaited[],
): Promise<Row | undefined> {
  const due = await outbox(db).where('due', '<=', now).orderBy('due').first()
  return due ?? (occurred.length > 0 ? outbox(db).whereIn('awaits', occurred).first() : undefined)
}

/** The newest row that awaits the backlog. It changes while bulk work goes on. */
export async function lastAwaitingBacklog(db: Knex): Promise<bigint | null> {
  const row = await outbox(db).where('awaits', 'backlog').orderBy('serial', 'desc').first('serial')
  return row ? BigInt(row.serial) : null
}

/** Whether bulk work may still publish something. An object that has failed is not waited for. */
export async function hasOpenBacklog(db: Knex): Promise<boolean> {
  const row: unknown = await db('doi_queue')
    .leftJoin('doi_objects', 'doi_objects.ref', 'doi_queue.ref')
    .where('lane', LANES.backlog)
    .where((rows) => void rows.where('attempts', 0).orWhere('state', 'pending'))
    .first('lane')
  return row !== undefined
}

/** Marks the rows that go with this one, so that any that arrive later are left for another mail. */
export async function gather(ledger: Ledger, first: Row): Promise<Batch> {
  const { serial, kind, address, name } = first
  const key = randomUUID()
  const together = kind === 'notice' || kind === 'message' ? { serial } : { address, kind }
  await withoutGapLocks(ledger, (db) => outbox(db).where(together).update({ batch: key }))
  const rows = ledger.db('doi_outbox').where('batch', key)
  const sums = (await rows
    .count({ size: '*' })
    .min({ queued: 'queued' })
    .max({ attempts: 'attempts' })
    .max({ last: 'serial' })
    .first()) as unknown as Record<'size' | 'queued' | 'attempts' | 'last', number | string>
  return {
    ...{ key, kind, address, name },
    size: Number(sums.size),
    queued: Number(sums.queued),
    attempts: Number(sums.attempts),
    identity: `${sums.queued}.${sums.last}`,
  }
}

/** Oldest first, a page at a time. */
export async function* entriesIn(db: Knex, { key }: Batch): AsyncGenerator<OutboxEntry> {
  for (let after: Row['serial'] | undefined = 0; after !== undefined;) {
    const rows: Row[] = await outbox(db)
      .where('batch', key)
      .where('serial', '>', after)
      .orderBy('serial')
      .limit(PAGE)
    yield* rows
    after = rows[PAGE - 1]?.serial
  }
}

export async function removeBatch(ledger: Ledger, { key }: Batch): Promise<void> {
  await withoutGapLocks(ledger, (db) => outbox(db).where('batch', key).delete())
}

export async function postponeBatch(
  ledger: Ledger,
  { key }: Batch,
  change: { due: number; attempts?: number },
): Promise<void> {
  await withoutGapLocks(ledger, (db) =>
    outbox(db)
      .where('batch', key)
      .update({ ...change, awaits: null }),
  )
}

/** At its default isolation, MySQL would make jobs wait to insert, and might deadlock with them. */
async function withoutGapLocks(
  { db, dialect }: Ledger,
  change: (db: Knex) => PromiseLike<unknown>,
): Promise<void> {
  if (dialect !== 'mysql') await change(db)
  else await db.transaction(async (trx) => change(trx), { isolationLevel: 'read committed' })
}

/** Takes or renews the right to send, which one instance has at a time. */
export async function holdOutbox(db: Knex, holder: string, leaseMs: number): Promise<boolean> {
  const now = Date.now()
  const lease = { holder, lease: now + leaseMs }
  const take = async (): Promise<boolean> =>
    (await db('doi_outbox_lease')
      .where((rows) => void rows.where({ holder }).orWhere('lease', '<=', now))
      .update(lease)) > 0
  if (await take()) return true
  await db('doi_outbox_lease').insert({ slot: 1, holder, lease: 0 }).onConflict('slot').ignore()
  return take()
}

export async function releaseOutbox(db: Knex, holder: string): Promise<void> {
  await db('doi_outbox_lease').where({ holder }).update({ holder: '', lease: 0 })
}
