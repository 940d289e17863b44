import type { Knex } from 'knex'
import { HttpError } from '../../web/errors.js'
import { type Deposit, isOpen, type Status } from './deposit.js'
import { type DepositChanges, updateDeposit } from './sql/deposits.js'
import { addStatus } from './sql/history.js'

/** `update` is any change to files or metadata, and deletion. `cite` changes the journal reference. */
export type Event = 'update' | 'cite' | 'mint' | 'success' | 'error'

const TRANSITIONS: Record<Status, Partial<Record<Event, Status>>> = {
  'in progress': { update: 'in progress', cite: 'in progress', mint: 'locking data' },
  'locking data': { success: 'locked data', error: 'error locking data' },
  'error locking data': { mint: 'locking data' },
  'locked data': { mint: 'registering' },
  registering: { success: 'minted', error: 'error registering' },
  'error registering': { mint: 'registering' },
  minted: { cite: 'minted' },
}

const RULES: Partial<Record<Event, string>> = {
  update: 'only a deposit in progress can be changed or deleted',
  cite: 'it cannot be edited until it is minted, and then only in its journal reference',
  mint: 'it has been finalised already',
}

export function allows({ status }: Deposit, event: Event): boolean {
  return event in TRANSITIONS[status]
}

/** Whether an admin may change a description that its owner no longer can. */
export function isCorrectable({ status, review }: Deposit): boolean {
  return status === 'minted' || review !== null
}

/** Throws a 409 where the table has no such row. */
export function statusAfter({ status }: Deposit, event: Event): Status {
  const next = TRANSITIONS[status][event]
  if (next) return next
  const rule = RULES[event] ?? `it cannot end in ${event}`
  throw new HttpError(409, 'DOI_WRONG_STATUS', `The deposit's status is "${status}": ${rule}.`)
}

/** Where these changes open or close its files, what has the deposit worker do so in the storage. */
export function accessChange(deposit: Deposit, changes: Partial<Deposit>): DepositChanges {
  if (isOpen(deposit) === isOpen({ ...deposit, ...changes })) return {}
  return { intent: { do: 'describe' }, due: Date.now() }
}

/** Takes one step and keeps it in the history. Null if the status has changed since it was read. */
export async function advance(
  trx: Knex.Transaction,
  deposit: Deposit,
  event: Event,
  more: DepositChanges = {},
): Promise<Deposit | null> {
  const changes = { status: statusAfter(deposit, event), error: null, retrying: false, ...more }
  if (!(await updateDeposit(trx, { id: deposit.id, status: deposit.status }, changes))) return null
  await addStatus(trx, deposit.id, changes)
  return { ...deposit, ...changes }
}
