import type { Knex } from 'knex'
import { storable } from '../../../core/ledger/database.js'
import type { Status } from '../deposit.js'

export interface StatusChange {
  status: Status
  at: number
  /** The cause of an error status. */
  error: string | null
  /** What an admin did, which leaves the status as it was. */
  action?: 'corrected' | 'withdrawn' | 'restored' | null
  actor?: string | null
  reason?: string | null
}

interface Row extends Omit<StatusChange, 'at'> {
  serial: number | string
  deposit: string
  at: number | string
}

const TABLE = 'doi_deposit_history'

export async function addStatus(
  db: Knex,
  deposit: string,
  { status, error, action = null, actor = null, reason = null }: Omit<StatusChange, 'at'>,
): Promise<void> {
  const texts = { error: storable(error), actor: storable(actor), reason: storable(reason) }
  await db<Row>(TABLE).insert({ deposit, at: Date.now(), status, action, ...texts })
}

/** Oldest first. */
export async function findStatuses(db: Knex, deposit: string): Promise<StatusChange[]> {
  const rows = await db<Row>(TABLE).where({ deposit }).orderBy('serial')
  return rows.map((row) => ({ ...row, at: Number(row.at) }))
}

export async function deleteStatuses(db: Knex, deposit: string): Promise<void> {
  await db<Row>(TABLE).where({ deposit }).delete()
}
