import type { Knex } from 'knex'
import { newRegistration } from '../../../../hooks/step.js'
import { refOf } from '../../../core/ledger/ref.js'
import { findRegistration, insertRegistration } from '../../../core/ledger/registrations.js'
import { type Deposit, nameOf } from '../deposit.js'
import { insertDeposit } from './deposits.js'
import { addStatus } from './history.js'

/** With its first status and its DOI. Rejects if the DOI is another object's. */
export async function addDeposit(trx: Knex.Transaction, deposit: Deposit): Promise<void> {
  await insertDeposit(trx, deposit)
  await addStatus(trx, deposit.id, deposit)
  if (!(await hasRegistration(trx, deposit))) await addRegistration(trx, deposit)
}

export async function hasRegistration(db: Knex, { id, doi }: Deposit): Promise<boolean> {
  return (await findRegistration(db, { doi }))?.ref === refOf(nameOf(id))
}

export async function addRegistration(db: Knex, { id, doi }: Deposit): Promise<void> {
  // Disclosed, so that the worker never swaps it: the author cites it from now on.
  const registration = { ...newRegistration(doi, 'chosen'), disclosed: true, savedInHost: true }
  await insertRegistration(db, registration, refOf(nameOf(id)))
}
