import type { Knex } from 'knex'
import type { HoldReason } from '../../../hooks/holds.js'
import type { Action } from '../../../hooks/plan.js'
import { takeFromCounter } from './facts.js'
import { type ObjectName, type Ref, refOf } from './ref.js'

export interface HoldDetails {
  message: string
  /** `repair` sends again what has drifted at the registrar. */
  action: Action | 'repair'
  /** Null where none is chosen yet. */
  doi: string | null
  title: string | null
  /** From what the registrar has to what would be sent. A long list is cut short. */
  differences: { property: string; before: unknown[]; after: unknown[] }[]
}

/** A change that waits for an admin, or that one has decided on. */
export interface StoredHold extends ObjectName, HoldDetails {
  reason: HoldReason
  decision: 'held' | 'approved' | 'rejected'
  /** Of the change, to know it again. */
  digest: string
  since: number
}

interface Row extends Omit<StoredHold, keyof HoldDetails | 'since'> {
  ref: Ref
  details: string
  since: number | string
}

const HOUR_MS = 3_600_000

const holds = (db: Knex): Knex.QueryBuilder<Row, Row[]> => db<Row, Row[]>('doi_holds')

function holdOf({ repository, id, reason, decision, digest, details, since }: Row): StoredHold {
  const rest = JSON.parse(details) as HoldDetails
  return { repository, id, reason, decision, digest, since: Number(since), ...rest }
}

export async function findHolds(db: Knex, refs: Ref[]): Promise<Map<Ref, StoredHold>> {
  return new Map((await holds(db).whereIn('ref', refs)).map((row) => [row.ref, holdOf(row)]))
}

/** Those that wait, in the order of their keys and a page at a time. */
export async function* walkHolds(db: Knex, reason?: HoldReason): AsyncGenerator<StoredHold> {
  for (let last: string | undefined = ''; last !== undefined;) {
    const waiting = holds(db).where({ decision: 'held', ...(reason && { reason }) })
    const page: Row[] = await waiting.where('ref', '>', last).orderBy('ref').limit(100)
    yield* page.map(holdOf)
    last = page.at(-1)?.ref
  }
}

export async function countHolds(db: Knex): Promise<Partial<Record<HoldReason, number>>> {
  const rows = await db('doi_holds')
    .where({ decision: 'held' })
    .groupBy('reason')
    .select('reason')
    .count<{ reason: HoldReason; count: number | string }[]>({ count: '*' })
  return Object.fromEntries(rows.map(({ reason, count }) => [reason, Number(count)]))
}

export async function saveHold(db: Knex, hold: StoredHold): Promise<void> {
  const { repository, id, reason, decision, digest, since, ...details } = hold
  const row = { repository, id, reason, decision, digest, since, details: JSON.stringify(details) }
  await holds(db)
    .insert({ ref: refOf(hold), ...row })
    .onConflict('ref')
    .merge()
}

/** False if another change has taken its place since it was read. */
export async function decideHold(
  db: Knex,
  hold: StoredHold,
  decision: 'approved' | 'rejected',
): Promise<boolean> {
  return (
    (await holds(db)
      .where({ ref: refOf(hold), digest: hold.digest })
      .update({ decision })) > 0
  )
}

export async function deleteHold(db: Knex, ref: Ref): Promise<void> {
  await holds(db).where({ ref }).delete()
}

/** Counts an unattended change towards the hour's limit, or resolves to false where that is reached. */
export function passBrake(db: Knex, ref: Ref, limit: number): Promise<boolean> {
  return db.transaction(async (trx) => {
    // Its row's lock makes all instances count one at a time.
    await takeFromCounter(trx, 'brake', 0, 1)
    const now = Date.now()
    await trx('doi_brake')
      .whereNotBetween('at', [now - HOUR_MS, now + HOUR_MS])
      .delete()
    const [others] = await trx('doi_brake').whereNot({ ref }).count({ count: '*' })
    if (Number(others?.count) >= limit) return false
    await trx('doi_brake').insert({ ref, at: now }).onConflict('ref').merge()
    return true
  })
}
