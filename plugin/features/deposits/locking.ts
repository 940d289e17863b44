import { DoiError, messageOf } from '../../../hooks/errors.js'
import { catchUp } from './catch-up.js'
import type { DepositLease } from './deposit-lease.js'
import { type Deposit, isOpen } from './deposit.js'
import type { DepositFolder } from './folder.js'
import { advance } from './lifecycle.js'
import { manifestText } from './manifest.js'
import { tellOwner } from './owner-mail.js'
import { foldName, parsePath } from './paths.js'
import type { DepositCore } from './properties.js'
import { publishedRecord } from './published-record.js'
import { termsOf } from './record.js'
import { addLastFiles, type DepositFile, listFiles } from './sql/files.js'
import { deleteUnfinished } from './sql/uploads.js'
import { StorageError } from './storage/storage.js'

/** Takes a deposit from `locking data` to `locked data` or its error. Every step can be repeated. */
export async function lockData(
  core: DepositCore,
  lease: DepositLease,
  deposit: Deposit,
  signal: AbortSignal,
): Promise<void> {
  const { ledger, settings, log } = core
  const { folder } = lease
  const uploaded = await listFiles(ledger.db, deposit.id)
  const terms = termsOf(settings.current)
  let copied: DepositFile[]
  try {
    if (await catchUp(lease, deposit)) return
    // After this no upload can arrive in `data/`, not even from an instance that had frozen.
    for (const staged of await folder.listStaged()) await folder.discard(staged)
    copied = await verifyFiles(folder, uploaded, signal)
    const files = uploaded.length + copied.length
    const bytes = copied.reduce((sum, { size }) => sum + size, deposit.bytes)
    const locked = { ...deposit, terms, files, bytes }
    await folder.lock((await publishedRecord(core, locked)).xml, signal)
    await folder.setPublic(isOpen(locked))
    // Last, so that a manifest with terms vouches for all the rest.
    await folder.writeManifest(manifestText(locked))
  } catch (cause) {
    if (signal.aborted) return
    log.error({ deposit: deposit.id, err: cause }, 'The data of a deposit could not be locked')
    const error =
      cause instanceof DoiError ? cause.message : `The storage failed: ${messageOf(cause)}`
    return lease.commit(async (trx) => {
      await advance(trx, deposit, 'error', { error, due: null })
      await tellOwner(core, trx, deposit, 'failed')
    })
  }
  await lease.commit(async (trx) => {
    await deleteUnfinished(trx, deposit.id)
    await addLastFiles(trx, deposit.id, copied)
    await advance(trx, deposit, 'success', { terms })
  })
}

/** Checks that each upload is still there. Resolves to the files that were copied in beside them. */
async function verifyFiles(
  folder: DepositFolder,
  uploaded: DepositFile[],
  signal: AbortSignal,
): Promise<DepositFile[]> {
  const expected = new Map(uploaded.map(({ path, size }) => [path, size]))
  const seen = new Map<string, string>()
  const copied: DepositFile[] = []
  for await (const entry of folder.walk()) {
    signal.throwIfAborted()
    if (entry.is !== 'file')
      throw invalidData(entry.name, 'is a link or a special file', 'remove it')
    const path = parsePath(entry.name)
    const duplicate = seen.get(foldName(path))
    if (duplicate)
      throw invalidData(entry.name, `has the same name as data/${duplicate}`, 'rename one of them')
    seen.set(foldName(path), path)

    const size = expected.get(path)
    expected.delete(path)
    if (size === undefined) {
      const measure = await folder.measure(entry.name, signal)
      if (measure) copied.push({ path: entry.name, ...measure })
    } else if (size !== entry.size) {
      throw invalidData(path, `has ${entry.size} bytes, but ${size} were uploaded`, 'restore it')
    }
  }
  const [lost, ...more] = expected.keys()
  const others = more.length > 0 ? `, with ${more.length} more` : ''
  if (lost)
    throw invalidData(lost, `is missing from the storage${others}`, 'restore what was uploaded')
  if (seen.size === 0) throw invalidData('', 'holds no files', 'put them back')
  return copied
}

function invalidData(path: string, fault: string, remedy: string): StorageError {
  return new StorageError(`data/${path} ${fault}. An admin must ${remedy}.`)
}
