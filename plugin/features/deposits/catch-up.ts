import type { Knex } from 'knex'
import type { Deposit } from './deposit.js'
import type { DepositFolder } from './folder.js'
import { type FolderState, isSameManifest, manifestText, readFolder } from './manifest.js'
import { updateDeposit } from './sql/deposits.js'
import { replaceFiles } from './sql/files.js'
import { addStatus } from './sql/history.js'

interface Leased {
  folder: DepositFolder
  signal: AbortSignal
  commit(
    work: (trx: Knex.Transaction) => Promise<unknown>,
    options?: { enqueue: boolean },
  ): Promise<void>
}

/** A change is noted in the ledger first. So one that only the folder shows is one that the ledger has lost. */
export function isBehind(deposit: Deposit, { manifest, isWhole }: FolderState): boolean {
  if (!manifest.terms !== !deposit.terms) return !deposit.terms
  if (deposit.intent) return false
  if (isWhole) return !isSameManifest(deposit, manifest)
  const { terms } = deposit
  return !isSameManifest(deposit, { ...manifest, terms })
}

/** Gives the ledger what it has lost of a deposit. Resolves to whether there was anything. */
export async function catchUp(lease: Leased, deposit: Deposit): Promise<boolean> {
  const { folder } = lease
  const found = await readFolder(folder, deposit)
  if (!found || !isBehind(deposit, found)) {
    if (found?.isWhole === false && !deposit.intent)
      await folder.writeManifest(manifestText(deposit))
    return false
  }

  const { id } = deposit
  const terms = (found.isWhole ? null : deposit.terms) ?? found.manifest.terms
  const manifest = { ...found.manifest, terms }
  const lockedFiles = terms && !deposit.terms && (await folder.measureAll(lease.signal))
  await lease.commit(
    async (trx) => {
      await updateDeposit(trx, { id }, manifest)
      if (!lockedFiles) return
      const locked = { status: 'locked data', error: null, retrying: false } as const
      await replaceFiles(trx, id, lockedFiles)
      await updateDeposit(trx, { id }, { ...locked, intent: null, due: Date.now() })
      await addStatus(trx, id, locked)
    },
    { enqueue: deposit.terms !== null },
  )
  if (!found.isWhole) await folder.writeManifest(manifestText(manifest))
  return true
}
