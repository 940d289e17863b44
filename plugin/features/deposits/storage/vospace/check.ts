import { randomUUID } from 'node:crypto'
import { text } from 'node:stream/consumers'
import { type Check, failed, ok, warning } from '../../../../core/check.js'
import type { Storage } from '../storage.js'
import { storageError } from './connection.js'
import { VoSpaceStorage } from './storage.js'

const NAME = 'storage'
const CONTENT = 'Written by fastify-doi check. It may be removed.\n'
const LOCK_TIMEOUT_MS = 120_000
const ADVICE =
  "Check doi.storage, doi.storage.url and doi.storage.token, and that the token's account owns the container."

/** Does with a scratch folder all that a deposit needs. Any other storage gives no check. */
export async function checkVoSpace(storage: Storage): Promise<Check[]> {
  if (!(storage instanceof VoSpaceStorage)) return []
  const folder = `check-${randomUUID()}`
  try {
    await storage.makeFolder(folder)
  } catch (error) {
    return [failed(NAME, error, ADVICE)]
  }
  const check = await tryFolder(storage, folder).catch((error) => failed(NAME, error, ADVICE))
  try {
    // A server that cannot lock cannot unlock either, and the removal tells whether that matters.
    await storage.unfreeze(folder, AbortSignal.timeout(LOCK_TIMEOUT_MS)).catch(() => {})
    await storage.remove(folder)
    return [check]
  } catch (error) {
    const left = failed(NAME, error, `Remove ${folder} by hand. ${ADVICE}`)
    return check.result === 'failed' ? [check, left] : [left]
  }
}

async function tryFolder(storage: VoSpaceStorage, folder: string): Promise<Check> {
  const path = `${folder}/data/café [1] 5%.txt`
  await storage.write(`${folder}/upload`, [Buffer.from(CONTENT)], CONTENT.length)
  await storage.move(`${folder}/upload`, path)
  const file = await storage.read(path)
  if (!file || (await text(file.body)) !== CONTENT)
    throw storageError(`read ${path}`, 'it gives other bytes than were written')
  await storage.freeze(`${folder}/data`, AbortSignal.timeout(LOCK_TIMEOUT_MS))
  const { isPublic, isLocked } = await storage.accessTo(path)
  if (!isPublic) throw storageError(`share ${path}`, 'it is still private')
  if (isLocked) return ok(NAME, 'a scratch folder was made, written, read, locked and removed')
  return warning(
    NAME,
    "VOSpace works, but keeps no locks: the token's account can still change published data",
    'Use that account for nothing else.',
  )
}
