import type { Knex } from 'knex'
import type { Outcome } from '../../core/sync/outcome.js'
import type { PauseState } from '../../core/sync/pause.js'
import type { DepositLease } from './deposit-lease.js'
import { type Deposit, type Review } from './deposit.js'
import { accessChange, advance } from './lifecycle.js'
import { tellOwner } from './owner-mail.js'
import { type DepositCore, DEPOSITS } from './properties.js'
import { findRegistering, holdDeposit, updateDeposit } from './sql/deposits.js'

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
export async function followWorker(
  core: DepositCore,
  trx: Knex.Transaction,
  outcome: Outcome,
): Promise<void> {
  const { entry, object, attempt, willRetry, hold } = outcome
  let deposit = entry.repository === DEPOSITS ? await holdDeposit(trx, entry.id) : null
  if (!deposit) return
  const { id, status } = deposit
  const review = status === 'minted' ? null : reviewOf(outcome, deposit)
  if (review !== deposit.review) deposit = await noteReview(core, trx, deposit, review)
  if (hold) {
    if (status === 'error registering') await advance(trx, deposit, 'mint')
    return
  }

  const withdrawn = object && entry.state === 'hidden' ? entry.warnings.join(' ') : null
  const error = entry.error ?? withdrawn
  const isDone = entry.state === 'registered' || entry.state === 'hidden'
  if (error ? willRetry && attempt < ATTEMPTS_BEFORE_ERROR : !isDone) return

  const errorState = { error, retrying: willRetry && error !== null }
  const isUnchanged = status === 'error registering' && error && deposit.retrying === willRetry
  if (status === 'minted' || isUnchanged) return void (await updateDeposit(trx, { id }, errorState))
  if (status === 'error registering') deposit = await advance(trx, deposit, 'mint')
  if (deposit?.status !== 'registering') return
  const opening = error ? {} : accessChange(deposit, { status: 'minted' })
  await advance(trx, deposit, error ? 'error' : 'success', { ...errorState, ...opening })
  if (error && !willRetry && !review) await tellOwner(core, trx, deposit, 'failed')
}

function reviewOf({ entry, hold, willRetry }: Outcome, { review }: Deposit): Review | null {
  // Any other hold is of a DOI that is published, and whose files must stay open.
  if (hold) return hold.reason === 'review' ? 'waiting' : null
  // A job that failed on its way has not undone a rejection.
  return entry.state === 'excluded' || (willRetry && review === 'rejected') ? 'rejected' : null
}

async function noteReview(
  core: DepositCore,
  trx: Knex.Transaction,
  deposit: Deposit,
  review: Review | null,
): Promise<Deposit> {
  await updateDeposit(trx, { id: deposit.id }, { review, ...accessChange(deposit, { review }) })
  if (review === 'rejected') await tellOwner(core, trx, deposit, 'rejected')
  return { ...deposit, review }
}

/** During a pause a deposit may get no attempt of its own, and must still show the error. */
export async function reportPause(core: DepositCore): Promise<void> {
  const { ledger, settings } = core
  const pause = core.pause.state
  if (!settings.current.enabled || !pause || !isLongPause(pause)) return
  const errorState = { error: pause.reason, retrying: true }
  for (const deposit of await findRegistering(ledger.db))
    await ledger.db.transaction((trx) => advance(trx, deposit, 'error', errorState))
}

function isLongPause({ cause, strikes, until }: PauseState): boolean {
  const waitMs = until - Date.now()
  // Once the wait is over, this very deposit may be the probe that gets through.
  return waitMs > 0 && (cause === 'credentials' || strikes > 1 || waitMs > LONG_WAIT_MS)
}
