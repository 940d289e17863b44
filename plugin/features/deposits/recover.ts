import { isDeepStrictEqual } from 'node:util'
import type { Doi } from '../../../crosswalks/doi.js'
import { findRegistration } from '../../core/ledger/registrations.js'
import { catchUp, isBehind } from './catch-up.js'
import type { DepositService } from './deposit-service.js'
import { type Deposit, NEW_DRAFT } from './deposit.js'
import { type FolderState, readFolder } from './manifest.js'
import type { DepositCore } from './properties.js'
import { findDeposit } from './sql/deposits.js'
import { type DepositFile, listFiles, replaceFiles } from './sql/files.js'
import { addDeposit, addRegistration, hasRegistration } from './sql/new-deposit.js'
import type { Storage } from './storage/storage.js'

/** Rebuilds from their folders the deposits that the ledger has lost, or knows an older state of. */
export async function* recoverDeposits(
  core: DepositCore,
  storage: Storage,
  deposits: DepositService,
  { dryRun }: { dryRun: boolean },
): AsyncIterable<{ id: string; doi: Doi }> {
  const { db } = core.ledger
  for await (const { name: id, is } of storage.list('')) {
    if (is !== 'folder') continue
    const listed = await findDeposit(db, id)
    const found = await readFolder(deposits.folderOf(id), listed)
    if (!found) continue
    const deposit: Deposit = listed ?? { ...NEW_DRAFT, ...found.manifest, id, terms: null }
    const { doi } = deposit
    const isRegistered = await hasRegistration(db, deposit)
    if (!isRegistered && (await findRegistration(db, { doi }))) {
      core.log.warn({ deposit: id, doi }, "A deposit is not recovered: its DOI is another object's")
      continue
    }
    const isStale = !listed || !isRegistered || (await differs(core, deposits, listed, found))
    if (!dryRun && (isStale || !found.isWhole)) {
      if (!listed) await db.transaction((trx) => addDeposit(trx, deposit))
      else if (!isRegistered) await addRegistration(db, deposit)
      await restore(deposits, id)
    }
    if (isStale) yield { id, doi }
  }
}

async function differs(
  { ledger }: DepositCore,
  deposits: DepositService,
  deposit: Deposit,
  found: FolderState,
): Promise<boolean> {
  if (isBehind(deposit, found)) return true
  if (deposit.status !== 'in progress') return false
  const byPath = (files: DepositFile[]): unknown => new Map(files.map((file) => [file.path, file]))
  const stored = await deposits.folderOf(deposit.id).measureAll()
  return !isDeepStrictEqual(byPath(stored), byPath(await listFiles(ledger.db, deposit.id)))
}

function restore(deposits: DepositService, id: string): Promise<void> {
  return deposits.underLease(id, undefined, async (lease, deposit) => {
    if (deposit.status !== 'in progress') return void (await catchUp(lease, deposit))
    const files = await lease.folder.measureAll(lease.signal)
    await lease.commit((trx) => replaceFiles(trx, id, files))
  })
}
