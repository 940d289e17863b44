import { HttpError } from '../../web/errors.js'
import type { DepositLease } from './deposit-lease.js'
import type { Deposit } from './deposit.js'
import { FieldReader } from './field-reader.js'
import { tellOwner } from './owner-mail.js'
import type { DepositCore } from './properties.js'
import { updateDeposit } from './sql/deposits.js'
import { addStatus } from './sql/history.js'

export interface Decision {
  action: 'withdrawn' | 'restored'
  actor: string
  reason: string | null
}

/** Throws a 409 unless an admin can do that to the deposit as it stands. */
export function checkDecision({ terms, withdrawal }: Deposit, action: Decision['action']): void {
  const fault =
    action === 'restored'
      ? !withdrawal && 'The deposit is not withdrawn.'
      : withdrawal
        ? 'The deposit is withdrawn already.'
        : !terms && 'Only a deposit whose data is locked can be withdrawn.'
  if (fault) throw new HttpError(409, 'DOI_WRONG_STATUS', fault)
}

/** The ledger comes first, so that the files close even while the storage is failing. */
export async function decide(
  core: DepositCore,
  lease: DepositLease,
  deposit: Deposit,
  decision: Decision,
): Promise<void> {
  const { id, status } = deposit
  const { action, actor, reason } = decision
  checkDecision(deposit, action)
  const now = Date.now()
  const withdrawal = action === 'withdrawn' ? { at: now, by: actor, reason: reason ?? '' } : null
  await lease.commit(
    async (trx) => {
      await updateDeposit(trx, { id }, { withdrawal, intent: { do: 'describe' }, due: now })
      await addStatus(trx, id, { status, error: null, ...decision })
      await tellOwner(core, trx, deposit, action, reason)
    },
    // After a recovery, the ledger no longer knows that it was we who hid the DOI.
    { enqueue: true, forced: action === 'restored' },
  )
}

export function readReason(
  given: string | undefined,
  { isRequired }: { isRequired: boolean },
): string | null {
  const reader = new FieldReader()
  const reason = reader[isRequired ? 'required' : 'optional']('reason', given, 'reason')
  reader.finish()
  return reason ?? null
}

export function withdrawn(): HttpError {
  return new HttpError(
    409,
    'DOI_WRONG_STATUS',
    'The deposit is withdrawn. Only an admin can change or restore it.',
  )
}
