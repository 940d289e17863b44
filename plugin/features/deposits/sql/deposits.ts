import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Knex } from 'knex'
import { latestPlausibleTime } from '../../../core/clock.js'
import { digestOf } from '../../../core/digest.js'
import { turnIfLarge } from '../../../core/large-text.js'
import { storable } from '../../../core/ledger/database.js'
import type { Deposit, Status } from '../deposit.js'

type Json = 'description' | 'terms' | 'intent' | 'withdrawal'
type Count = 'files' | 'bytes' | 'created'

interface Row extends Omit<Deposit, Json | Count | 'retrying'> {
  /** A digest of the owner, whose name may be too long for an index. */
  account: string
  description: string
  terms: string | null
  intent: string | null
  withdrawal: string | null
  files: number
  bytes: number | string
  created: number | string
  retrying: number
  /** When the deposit worker must next process it. */
  due: number | string | null
  lease: number | string
  holder: string | null
}

export type DepositChanges = Partial<Deposit> & { due?: number | null }

export interface Page {
  offset: number
  limit: number
}

const READ_TOGETHER = 4

const deposits = (db: Knex): Knex.QueryBuilder<Row, Row[]> => db<Row, Row[]>('doi_deposits')

function depositOf(row: Row): Deposit {
  const { id, doi, owner, email, status, error, files, review } = row
  return {
    ...{ id, doi, owner, email, status, error, files, review },
    description: JSON.parse(row.description) as Deposit['description'],
    terms: JSON.parse(row.terms ?? 'null') as Deposit['terms'],
    intent: JSON.parse(row.intent ?? 'null') as Deposit['intent'],
    withdrawal: JSON.parse(row.withdrawal ?? 'null') as Deposit['withdrawal'],
    bytes: Number(row.bytes),
    created: Number(row.created),
    retrying: row.retrying === 1,
  }
}

function columns(changes: DepositChanges): Partial<Row> {
  const column = (value: unknown): unknown => {
    if (typeof value === 'boolean') return Number(value)
    if (typeof value === 'string') return storable(value)
    return value && typeof value === 'object' ? JSON.stringify(value) : value
  }
  return Object.fromEntries(Object.entries(changes).map(([name, value]) => [name, column(value)]))
}

export async function insertDeposit(db: Knex, deposit: Deposit): Promise<void> {
  await deposits(db).insert({ ...columns(deposit), account: digestOf(deposit.owner) })
}

export async function findDeposit(db: Knex, id: string): Promise<Deposit | null> {
  const row = await deposits(db)
    .where({ id: storable(id) })
    .first()
  await turnIfLarge(row?.description)
  return row?.id === id ? depositOf(row) : null
}

/** Without reading its description, which may be long. */
export async function isWithdrawn(db: Knex, id: string): Promise<boolean> {
  return Boolean((await deposits(db).where({ id }).first('withdrawal'))?.withdrawal)
}

/** Reads it, and keeps others from changing it until the transaction ends. */
export async function holdDeposit(trx: Knex.Transaction, id: string): Promise<Deposit | null> {
  const row = await deposits(trx).where({ id }).forUpdate().first()
  return row ? depositOf(row) : null
}

/** Newest first. Without an owner, everybody's. */
export async function listDeposits(
  db: Knex,
  owner: string | undefined,
  { offset, limit }: Page,
): Promise<{ total: number; deposits: Deposit[] }> {
  const where = owner === undefined ? {} : { account: digestOf(owner) }
  const [counted] = await deposits(db).where(where).count({ total: '*' })
  const ids = await deposits(db)
    .where(where)
    .orderBy([{ column: 'created', order: 'desc' }, { column: 'id' }])
    .offset(offset)
    .limit(limit)
    .pluck('id')
  const found = new Map<string, Deposit>()
  // A few at a time, since each may have a megabyte.
  for (let start = 0; start < ids.length; start += READ_TOGETHER) {
    await nextTurn()
    for (const row of await deposits(db).whereIn('id', ids.slice(start, start + READ_TOGETHER))) {
      await turnIfLarge(row.description)
      found.set(row.id, depositOf(row))
    }
  }
  return { total: Number(counted?.total), deposits: ids.flatMap((id) => found.get(id) ?? []) }
}

/** Those that wait for the registrar, and not for an admin. */
export async function findRegistering(db: Knex): Promise<Deposit[]> {
  const where = { status: 'registering', review: null, withdrawal: null } as const
  return (await deposits(db).where(where)).map(depositOf)
}

export async function bytesOwnedBy(db: Knex, owner: string): Promise<number> {
  const [sum] = await deposits(db)
    .where({ account: digestOf(owner) })
    .sum({ total: 'bytes' })
  return Number(sum?.total ?? 0)
}

/** False unless the deposit is as `where` says. */
export async function updateDeposit(
  db: Knex,
  where: { id: string; status?: Status; holder?: string; intent?: null },
  changes: DepositChanges,
): Promise<boolean> {
  const account = changes.owner !== undefined && { account: digestOf(changes.owner) }
  return (
    (await deposits(db)
      .where(where)
      .update({ ...columns(changes), ...account })) > 0
  )
}

export async function addToTotals(
  db: Knex,
  id: string,
  totals: { files: number; bytes: number },
): Promise<void> {
  await db('doi_deposits').where({ id }).increment(totals)
}

export async function deleteDeposit(db: Knex, id: string): Promise<void> {
  await deposits(db).where({ id }).delete()
}

/** False while another holds it. */
export async function takeLease(
  db: Knex,
  id: string,
  lease: { holder: string; lease: number },
): Promise<boolean> {
  return (await deposits(db).where({ id }).where('lease', '<=', Date.now()).update(lease)) > 0
}

/** False if another has taken it. A time of 0 gives it up. */
export async function setLease(
  db: Knex,
  held: { id: string; holder: string },
  lease: number,
): Promise<boolean> {
  const change = lease === 0 ? { lease, holder: null } : { lease }
  return (await deposits(db).where(held).update(change)) > 0
}

/** The deposits that need the deposit worker, longest due first, and whether each is leased. */
export async function findDue(db: Knex): Promise<{ id: string; isLeased: boolean }[]> {
  const now = Date.now()
  const rows = await deposits(db).where('due', '<=', now).orderBy('due').select('id', 'lease')
  return rows.map(({ id, lease }) => ({ id, isLeased: Number(lease) > now }))
}

/** Brings back the leases and due times that lie further ahead than the settings could have put them. */
export async function repairTimes(
  db: Knex,
  { leaseMs, retryMaxMs }: { leaseMs: number; retryMaxMs: number },
): Promise<void> {
  const now = Date.now()
  const latest = latestPlausibleTime()
  // Read first: no index holds the leases, and on MySQL an update would lock every row.
  const leased = await deposits(db)
    .where('lease', '>', latest + leaseMs)
    .select('id', 'lease')
  for (const row of leased)
    await deposits(db)
      .where(row)
      .update({ lease: now + leaseMs })
  const late = await deposits(db)
    .where('due', '>', latest + retryMaxMs)
    .select('id', 'due')
  for (const row of late) await deposits(db).where(row).update({ due: now })
}
