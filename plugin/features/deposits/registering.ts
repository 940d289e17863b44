import type { Knex } from 'knex'
import type { Observer } from '../../core/sync/outcome.js'
import type { PauseState } from '../../core/sync/pause.js'
import type { DepositLease } from './deposit-lease.js'
import type { Deposit } from './deposit.js'
import { advance } from './lifecycle.js'
import { type DepositCore, DEPOSITS } from './properties.js'
import { findDepositsIn, holdDeposit, updateDeposit } from './sql/deposits.js'

/** How many attempts a passing failure gets before the author is told. */
const ATTEMPTS_BEFORE_ERROR = 3
/** A wait that the registrar asks for is told at once if it is longer than this. */
const LONG_WAIT_MS = 30_000

/** Hands a deposit whose data is locked to the worker. */
export function register(lease: DepositLease, { id }: Deposit): Promise<void> {
  const mint = async (trx: Knex.Transaction): Promise<void> => {
    // Read again, since the worker moves a deposit on without taking the lease.
    const deposit = await holdDeposit(trx, id)
    if (deposit) await advance(trx, deposit, 'mint', { due: null })
  }
  return lease.commit(mint, { enqueue: true })
}

/** Takes a deposit to `minted` or `error registering`, by how the worker fared. */
export const followWorker: Observer = async (trx, { entry, object, attempt, willRetry }) => {
  if (entry.repository !== DEPOSITS) return
  const isRegistered = entry.state === 'registered' && !entry.error
  const withdrawn = object && entry.state === 'hidden' ? entry.warnings.join(' ') : null
  const error = entry.error ?? withdrawn
  if (!isRegistered && (!error || (willRetry && attempt < ATTEMPTS_BEFORE_ERROR))) return

  let deposit = await holdDeposit(trx, entry.id)
  if (!deposit) return
  const { id, status } = deposit
  const errorState = { error, retrying: willRetry && error !== null }
  const isUnchanged = status === 'error registering' && error && deposit.retrying === willRetry
  if (status === 'minted' || isUnchanged) return void (await updateDeposit(trx, { id }, errorState))
  if (status === 'error registering') deposit = await advance(trx, deposit, 'mint')
  if (deposit?.status === 'registering')
    await advance(trx, deposit, error ? 'error' : 'success', errorState)
}

/** During a pause a deposit may get no attempt of its own, and must still show the error. */
export async function reportPause(core: DepositCore): Promise<void> {
  const { ledger, settings } = core
  const pause = core.pause.state
  if (!settings.current.enabled || !pause || !isLongPause(pause)) return
  const errorState = { error: pause.reason, retrying: true }
  for (const deposit of await findDepositsIn(ledger.db, 'registering'))
    await ledger.db.transaction((trx) => advance(trx, deposit, 'error', errorState))
}

function isLongPause({ cause, strikes, until }: PauseState): boolean {
  const waitMs = until - Date.now()
  // Once the wait is over, this very deposit may be the probe that gets through.
  return waitMs > 0 && (cause === 'credentials' || strikes > 1 || waitMs > LONG_WAIT_MS)
}
