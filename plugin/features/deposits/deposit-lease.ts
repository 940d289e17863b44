import { randomUUID } from 'node:crypto'
import type { Knex } from 'knex'
import { Lease, renewalInterval } from '../../core/lease.js'
import { deleteRegistration } from '../../core/ledger/registrations.js'
import { HttpError } from '../../web/errors.js'
import { catchUp } from './catch-up.js'
import { type Deposit, type Intent, isOpen, nameOf } from './deposit.js'
import { DepositFolder } from './folder.js'
import { accessChange, allows } from './lifecycle.js'
import { manifestText } from './manifest.js'
import type { DepositCore } from './properties.js'
import { publishedRecord } from './published-record.js'
import {
  deleteDeposit,
  type DepositChanges,
  findDeposit,
  holdDeposit,
  setLease,
  takeLease,
  updateDeposit,
} from './sql/deposits.js'
import { deleteFile, deleteFiles, deleteFolder, findFile, saveFile } from './sql/files.js'
import { deleteStatuses } from './sql/history.js'
import { deleteUnfinished } from './sql/uploads.js'
import type { Storage } from './storage/storage.js'

type Work = (trx: Knex.Transaction) => Promise<unknown>

const SETTLED = { intent: null, due: null }

/**
 * The sole right to change one deposit, among all instances: a lease in the ledger. The storage
 * has no transactions, so a change to it is noted first. Whoever finds such a note left over
 * settles it before doing anything else.
 */
export class DepositLease {
  readonly folder: DepositFolder
  private readonly lease: Lease

  private constructor(
    private readonly core: DepositCore,
    storage: Storage,
    private readonly held: { id: string; holder: string },
  ) {
    this.folder = new DepositFolder(storage, held.id)
    const { db } = core.ledger
    this.lease = new Lease({
      renewEveryMs: renewalInterval(core.settings.current.leaseMs),
      // If the database is away, the next commit finds out whether the lease has lasted.
      renew: () => this.renew(db),
      // A lease that cannot be given back runs out.
      release: () => setLease(db, held, 0).catch(() => {}),
    })
  }

  /** Null while another holds the lease. It must be ended. */
  static async take(core: DepositCore, storage: Storage, id: string): Promise<DepositLease | null> {
    const holder = randomUUID()
    const lease = Date.now() + core.settings.current.leaseMs
    const isTaken = await takeLease(core.ledger.db, id, { holder, lease })
    return isTaken ? new DepositLease(core, storage, { id, holder }) : null
  }

  /** Aborted once another instance has taken over. */
  get signal(): AbortSignal {
    return this.lease.signal
  }

  end(): Promise<void> {
    return this.lease.end()
  }

  /** The deposit, once its folder and the ledger agree. Null if it is deleted. */
  async settle(): Promise<Deposit | null> {
    const { db } = this.core.ledger
    let deposit = await findDeposit(db, this.held.id)
    // Before any change, since the ledger may be a backup from before the folder was locked.
    if (deposit && allows(deposit, 'cite') && (await catchUp(this, deposit)))
      deposit = await findDeposit(db, this.held.id)
    if (!deposit?.intent) return deposit
    const { intent } = deposit
    if (intent.do === 'delete') await this.delete(deposit)
    else if (intent.do === 'describe') await this.describe(deposit)
    else if (intent.do === 'store') await this.settleUpload(intent)
    else if (intent.do === 'remove folder') await this.removeFolder(intent.path)
    else await this.settleFile(intent.path)
    return findDeposit(db, this.held.id)
  }

  /** Writes to the ledger if the lease is still held. With `enqueue`, the worker hears of it. */
  async commit(work: Work, { enqueue = false, forced = false } = {}): Promise<void> {
    const { ledger, wake } = this.core
    await ledger.db.transaction(async (trx) => {
      // The queue's row before the deposit's, as the worker takes them.
      if (enqueue) await ledger.enqueue(nameOf(this.held.id), { caller: 'host', forced }, trx)
      if (!(await this.renew(trx))) throw busy()
      await work(trx)
    })
    if (enqueue) wake()
  }

  async update(changes: DepositChanges): Promise<void> {
    if (!(await updateDeposit(this.core.ledger.db, this.held, changes))) throw busy()
  }

  /** Tells the deposit worker that nothing is left to do, unless a change was noted meanwhile. */
  async clearDue(): Promise<void> {
    await updateDeposit(this.core.ledger.db, { ...this.held, intent: null }, { due: null })
  }

  /** Changes the storage, and then the ledger. */
  async change(
    intent: Intent,
    inStorage: () => Promise<void>,
    inLedger: Work,
    options?: { enqueue: boolean },
  ): Promise<void> {
    await this.update({ intent, due: Date.now() })
    await inStorage()
    await this.finish(inLedger, options)
  }

  /** Saves the deposit's description, and makes its folder say the same. `also` commits with it. */
  async describe(deposit: Deposit, options?: { enqueue: boolean; also?: Work }): Promise<void> {
    const { id, description, email, terms } = deposit
    const { folder, core } = this
    const { xml } = await publishedRecord(core, deposit)
    const inStorage = async (): Promise<void> => {
      if (terms) await folder.setPublic(isOpen(deposit))
      await folder.describe(xml, { isPublic: terms !== null })
      await folder.writeManifest(manifestText(deposit))
    }
    const inLedger: Work = async (trx) => {
      // The worker takes no lease, and may have ended a review meanwhile.
      const overtaken = accessChange(deposit, (await holdDeposit(trx, id)) ?? {})
      await updateDeposit(trx, { id }, { description, email, ...overtaken })
      await options?.also?.(trx)
    }
    return this.change({ do: 'describe' }, inStorage, inLedger, options)
  }

  removeFolder(path: string): Promise<void> {
    return this.change(
      { do: 'remove folder', path },
      () => this.folder.remove(path),
      (trx) => deleteFolder(trx, this.held.id, path),
    )
  }

  delete({ id, doi }: Deposit): Promise<void> {
    return this.change(
      { do: 'delete' },
      () => this.folder.delete(),
      async (trx) => {
        await deleteFiles(trx, id)
        await deleteUnfinished(trx, id)
        await deleteStatuses(trx, id)
        await deleteRegistration(trx, doi)
        await deleteDeposit(trx, id)
      },
    )
  }

  private async settleUpload({ path, staged }: Extract<Intent, { do: 'store' }>): Promise<void> {
    const { folder, held, core } = this
    const leftovers = (await folder.listStaged()).filter((name) => name.startsWith(staged))
    const isUnmoved = leftovers.includes(staged)
    const replaces = await findFile(core.ledger.db, held.id, path)
    // VOSpace replaces a file in two steps, and may have stopped between them.
    if (isUnmoved && replaces && !(await folder.measure(path))) await folder.place(staged, path)
    if (isUnmoved && !replaces) {
      // The storage may refuse the very name, and that must not block the deposit for good.
      await folder.removeEmptyFolders(path).catch(() => {})
      await this.finish(async () => {})
    } else {
      await this.settleFile(path)
    }
    for (const name of leftovers) await folder.discard(name)
  }

  /** Nobody knows how far the change came, so the ledger takes what the folder holds. */
  private async settleFile(path: string): Promise<void> {
    const { folder, held } = this
    const found = await folder.measure(path)
    if (!found) await folder.removeEmptyFolders(path)
    await this.finish((trx) =>
      found ? saveFile(trx, held.id, { path, ...found }) : deleteFile(trx, held.id, path),
    )
  }

  private finish(work: Work, options?: { enqueue: boolean }): Promise<void> {
    return this.commit(async (trx) => {
      await updateDeposit(trx, this.held, SETTLED)
      await work(trx)
    }, options)
  }

  private renew(db: Knex): Promise<boolean> {
    return setLease(db, this.held, Date.now() + this.core.settings.current.leaseMs)
  }
}

export function busy(): HttpError {
  return new HttpError(503, 'DOI_TRY_LATER', 'The deposit is busy with another change. Try again.')
}
