import { quote } from '../../../crosswalks/values/text.js'
import { HttpError } from '../../web/errors.js'
import { formatSize } from '../../web/pages/format.js'
import type { DepositService } from './deposit-service.js'
import { stagingName } from './folder.js'
import { isValidPath, parsePath } from './paths.js'
import type { DepositCore } from './properties.js'
import { overQuota, Quota } from './quota.js'
import {
  deleteFile,
  type DepositFile,
  findEntriesAt,
  findFile,
  findFiles,
  saveFile,
} from './sql/files.js'
import { addUnfinished, deleteUnfinished } from './sql/uploads.js'
import { foldersAbove } from './storage/storage.js'

export interface Upload {
  path: string
  body: AsyncIterable<Uint8Array>
  /** As the sender announced it. */
  size?: number | undefined
}

/** What an author does with a deposit's files. */
export class Files {
  private readonly quota: Quota

  constructor(
    private readonly core: DepositCore,
    private readonly deposits: DepositService,
  ) {
    this.quota = new Quota(core)
  }

  /** Throws a 404. */
  async find(id: string, given: string): Promise<DepositFile> {
    const file = await findFile(this.core.ledger.db, id, parsePath(given))
    if (file) return file
    throw new HttpError(404, 'DOI_NOT_FOUND', `The deposit has no file ${quote(given)}.`)
  }

  /** The bytes arrive without the lease, and enter `data/` under it: wholly, or not at all. */
  async store(id: string, upload: Upload): Promise<{ file: DepositFile; isNew: boolean }> {
    const { deposits } = this
    const path = parsePath(upload.path)
    const { maxFileBytes } = this.core.settings.current
    const deposit = await deposits.find(id, 'update')
    await this.checkPlace(id, path)
    await addUnfinished(this.core.ledger.db, id, [path])
    const room = await this.quota.roomFor(deposit, path)
    const limit = Math.min(room, maxFileBytes)
    const refusal = (): HttpError =>
      room < maxFileBytes ? overQuota(path, room) : tooLarge(path, maxFileBytes)
    if ((upload.size ?? 0) > limit) throw refusal()

    const folder = deposits.folderOf(id)
    const staged = stagingName()
    const monitor = new UploadMonitor(path, limit, refusal)
    let isHandedOver = false
    try {
      const measure = await folder
        .stage(staged, monitor.of(upload.body), upload.size)
        .catch(async (error) => {
          // A mint or a deletion takes the staged file away, and is the real cause.
          await deposits.find(id, 'update')
          throw monitor.fault ?? error
        })
      const file = { path, ...measure }
      return await deposits.underLease(id, 'update', async (lease) => {
        const isNew = await this.checkPlace(id, path)
        const place = (): Promise<void> => {
          isHandedOver = true
          return folder.place(staged, path)
        }
        await this.quota.admit(deposit, file, () =>
          lease.change({ do: 'store', path, staged }, place, async (trx) => {
            await saveFile(trx, id, file)
            await deleteUnfinished(trx, id, path)
          }),
        )
        return { file, isNew }
      })
    } finally {
      // What cannot be discarded now goes when the deposit is locked or deleted.
      if (!isHandedOver) await folder.discard(staged).catch(() => {})
    }
  }

  /** Notes that these paths are about to be uploaded. Resolves to the files that are there already. */
  async announce(id: string, given: string[]): Promise<DepositFile[]> {
    const { db } = this.core.ledger
    await this.deposits.find(id, 'update')
    const paths = given.filter(isValidPath).map(parsePath)
    const stored = await findFiles(db, id, paths)
    const known = new Set(stored.map(({ path }) => path))
    await addUnfinished(
      db,
      id,
      paths.filter((path) => !known.has(path)),
    )
    return stored
  }

  /** Throws a 404 before it removes any, if one of them is not there. */
  remove(id: string, given: string[]): Promise<void> {
    return this.deposits.underLease(id, 'update', async (lease) => {
      const paths = new Set<string>()
      for (const each of new Set(given)) paths.add((await this.find(id, each)).path)
      for (const path of paths) {
        await lease.change(
          { do: 'remove', path },
          () => lease.folder.remove(path),
          async (trx) => {
            await deleteFile(trx, id, path)
            await deleteUnfinished(trx, id, path)
          },
        )
      }
    })
  }

  removeFolder(id: string, given: string): Promise<void> {
    return this.deposits.underLease(id, 'update', async (lease) => {
      const path = parsePath(given.replace(/\/$/, ''))
      const [found] = await findEntriesAt(this.core.ledger.db, id, [path])
      if (found?.isFolder && found.path.normalize() === path) return lease.removeFolder(found.path)
      throw new HttpError(404, 'DOI_NOT_FOUND', `The deposit has no folder ${quote(given)}.`)
    })
  }

  /** Throws unless the path is free or a file's. Resolves to whether it is free. */
  private async checkPlace(id: string, path: string): Promise<boolean> {
    const needed = [...foldersAbove(path), path]
    const existing = await findEntriesAt(this.core.ledger.db, id, needed)
    for (const { path: taken, isFolder } of existing) {
      const kind = isFolder ? 'folder' : 'file'
      const fault = !needed.includes(taken)
        ? `differs only in case from the ${kind} ${quote(taken)}, and many computers could not keep both`
        : isFolder === (taken === path) && `is blocked by the ${kind} ${quote(taken)}`
      if (fault)
        throw new HttpError(409, 'DOI_PATH_TAKEN', `${quote(path)} ${fault}. Rename or remove one.`)
    }
    return !existing.some((entry) => entry.path === path)
  }
}

/** Watches an upload, and remembers a failure that is the sender's and not the storage's. */
class UploadMonitor {
  fault: HttpError | undefined

  constructor(
    private readonly path: string,
    private readonly limit: number,
    private readonly overLimit: () => HttpError,
  ) {}

  async *of(body: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    const chunks = body[Symbol.asyncIterator]()
    // Only a failure to read is the sender's: the storage's own is thrown in at the `yield`.
    const next = (): Promise<IteratorResult<Uint8Array>> =>
      chunks.next().catch(() => Promise.reject((this.fault = uploadInterrupted(this.path))))
    try {
      for (let size = 0, step = await next(); !step.done; step = await next()) {
        if ((size += step.value.length) > this.limit) throw (this.fault = this.overLimit())
        yield step.value
      }
    } finally {
      await chunks.return?.()
    }
  }
}

function tooLarge(path: string, limit: number): HttpError {
  const message = `${quote(path)} is over the limit of ${formatSize(limit)} for one file.`
  return new HttpError(413, 'DOI_FILE_TOO_LARGE', message)
}

function uploadInterrupted(path: string): HttpError {
  const message = `The upload of ${quote(path)} broke off, and nothing of it was kept.`
  return new HttpError(400, 'DOI_UPLOAD_BROKEN', message)
}
