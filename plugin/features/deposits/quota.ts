import { quote } from '../../../crosswalks/values/text.js'
import { HttpError } from '../../web/errors.js'
import { formatSize } from '../../web/pages/format.js'
import type { Deposit } from './deposit.js'
import type { DepositCore } from './properties.js'
import { bytesOwnedBy } from './sql/deposits.js'
import { findFile } from './sql/files.js'

/** Holds each owner to `doi.deposits.quotaBytes`. */
export class Quota {
  /** For each owner, the last file that this instance was asked to admit. */
  private readonly admitting = new Map<string, Promise<unknown>>()

  constructor(private readonly core: DepositCore) {}

  /** How large a file at this path may be. One that it replaces does not count. */
  async roomFor({ id, owner }: Deposit, path: string): Promise<number> {
    const { settings, ledger } = this.core
    const { quotaBytes } = settings.current
    if (quotaBytes === undefined) return Infinity
    const replaced = (await findFile(ledger.db, id, path))?.size ?? 0
    return Math.max(quotaBytes - (await bytesOwnedBy(ledger.db, owner)), 0) + replaced
  }

  /** Runs `store` if the file fits. An owner's files take turns, so that two cannot get the same room. */
  admit(
    deposit: Deposit,
    file: { path: string; size: number },
    store: () => Promise<void>,
  ): Promise<void> {
    if (this.core.settings.current.quotaBytes === undefined) return store()
    const { owner } = deposit
    const result = (this.admitting.get(owner) ?? Promise.resolve()).then(async () => {
      const room = await this.roomFor(deposit, file.path)
      if (file.size > room) throw overQuota(file.path, room)
      await store()
    })
    const over = result
      .catch(() => {})
      .finally(() => this.admitting.get(owner) === over && this.admitting.delete(owner))
    this.admitting.set(owner, over)
    return result
  }
}

export function overQuota(path: string, room: number): HttpError {
  const message = `${quote(path)} does not fit in your quota, which has room for ${formatSize(room)}. Remove files from a draft, or ask an admin for more room.`
  return new HttpError(413, 'DOI_QUOTA_EXCEEDED', message)
}
