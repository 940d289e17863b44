import { setTimeout as sleep } from 'node:timers/promises'
import { randomDoi } from '../../core/sync/suffixes.js'
import type { KnownCaller } from '../../web/callers.js'
import { HttpError } from '../../web/errors.js'
import { busy, DepositLease } from './deposit-lease.js'
import type { DepositWorker } from './deposit-worker.js'
import { type Deposit, NEW_DRAFT } from './deposit.js'
import { applyEdit, differsOnlyInReference, type Edit } from './description.js'
import { isSame } from './is-same.js'
import { DepositFolder } from './folder.js'
import { advance, isCorrectable, type Event, statusAfter } from './lifecycle.js'
import { manifestText } from './manifest.js'
import type { DepositCore } from './properties.js'
import { publishedRecord } from './published-record.js'
import { register } from './registering.js'
import { findDeposit } from './sql/deposits.js'
import { addStatus } from './sql/history.js'
import { addDeposit } from './sql/new-deposit.js'
import { type Storage, StorageError } from './storage/storage.js'
import { decide, type Decision, readReason, withdrawn } from './withdrawal.js'

/** The longest wait between two tries for a lease that another instance holds. */
const LEASE_POLL_MS = 30

/** What an author does with a deposit. Who may do it is for the routes to check. */
export class DepositService {
  /** For each deposit, this instance's last request for its lease. */
  private readonly waiting = new Map<string, Promise<unknown>>()

  constructor(
    private readonly core: DepositCore,
    private readonly storage: Storage,
    private readonly worker: DepositWorker,
  ) {}

  folderOf(id: string): DepositFolder {
    return new DepositFolder(this.storage, id)
  }

  /** Throws a 404, and with an event also the 409 of a deposit that does not allow it. */
  async find(id: string, event?: Event): Promise<Deposit> {
    return checked(await findDeposit(this.core.ledger.db, id), event)
  }

  async create({ subject, email }: KnownCaller, edit: Edit): Promise<Deposit> {
    const { ledger, settings } = this.core
    const [shoulder] = settings.current.shoulders
    const doi = randomDoi(shoulder)
    const id = doi.slice(shoulder.start.length)
    const description = await applyEdit(edit, settings.current.depositLicences)
    const deposit: Deposit = {
      ...NEW_DRAFT,
      id,
      doi,
      owner: subject,
      email: email ?? null,
      description,
      created: Date.now(),
    }
    const folder = this.folderOf(id)
    await folder.create((await publishedRecord(this.core, deposit)).xml, manifestText(deposit))
    try {
      await ledger.db.transaction((trx) => addDeposit(trx, deposit))
    } catch (error) {
      await folder.delete().catch(() => {})
      throw error
    }
    return deposit
  }

  /** An admin's edit of a published deposit is a correction, which the history keeps with its reason. */
  async edit(
    id: string,
    edit: Edit & { reason?: string | undefined },
    caller: KnownCaller,
  ): Promise<void> {
    const reason = readReason(edit.reason, { isRequired: false })
    const corrects = (deposit: Deposit): boolean => caller.admin && isCorrectable(deposit)
    const event = corrects(await this.find(id)) ? undefined : 'cite'
    return this.underLease(id, event, async (lease, deposit) => {
      const { status, description: before } = deposit
      const description = await applyEdit(edit, this.core.settings.current.depositLicences, before)
      if (!corrects(deposit)) {
        if (deposit.withdrawal) throw withdrawn()
        statusAfter(deposit, differsOnlyInReference(description, before) ? 'cite' : 'update')
      }
      const entry = {
        status,
        error: null,
        action: 'corrected',
        actor: caller.subject,
        reason,
      } as const
      const isCorrection = corrects(deposit) && !isSame(description, before)
      await lease.describe(
        { ...deposit, description },
        {
          enqueue: deposit.terms !== null,
          also: async (trx) => isCorrection && addStatus(trx, id, entry),
        },
      )
    })
  }

  /** Withdraws or restores it, for an admin. */
  async decide(
    id: string,
    action: Decision['action'],
    caller: KnownCaller,
    given?: string,
  ): Promise<void> {
    const reason = readReason(given, { isRequired: action === 'withdrawn' })
    const lease = await this.waitForLease(id, undefined)
    // The deposit worker brings the folder up to date once the storage works again.
    const settle = (): Promise<Deposit | null> =>
      lease
        .settle()
        .catch((error: Error) =>
          error instanceof StorageError ? this.find(id) : Promise.reject(error),
        )
    try {
      await decide(this.core, lease, checked(await settle(), undefined), {
        action,
        actor: caller.subject,
        reason,
      })
      const settled = await settle()
      // Settling has cleared the time at which the deposit worker would have done this.
      if (settled?.status === 'locked data') await register(lease, settled)
    } finally {
      await lease.end()
    }
  }

  delete(id: string): Promise<void> {
    return this.underLease(id, 'update', (lease, deposit) => lease.delete(deposit))
  }

  /** Takes the first step. The deposit worker and the sync worker take the rest. */
  async mint(id: string, caller: KnownCaller): Promise<void> {
    await this.underLease(id, 'mint', async (lease, deposit) => {
      if (deposit.withdrawal) throw withdrawn()
      if (deposit.terms) {
        const { pause } = this.core
        // Trying bad credentials again and again could get the account barred.
        if (pause.state?.cause === 'outage') await pause.probeNow()
        return register(lease, deposit)
      }
      await this.checkMintable(deposit, caller)
      const email = (caller.subject === deposit.owner && caller.email) || deposit.email
      if (email !== deposit.email) await lease.describe({ ...deposit, email })
      await lease.commit((trx) => advance(trx, deposit, 'mint', { due: Date.now() }))
    })
    this.worker.wake()
  }

  /** Throws what a mint would, short of a wrong status. */
  async checkMintable(
    { id, status, files, description }: Deposit,
    { admin }: KnownCaller,
  ): Promise<void> {
    if (files === 0 && (await this.folderOf(id).isEmpty()))
      throw new HttpError(409, 'DOI_NO_FILES', 'The deposit has no files. Upload at least one.')
    const { publisher, depositLicences = [] } = this.core.settings.current
    const { licence } = description
    if (licence && !depositLicences.includes(licence) && status === 'in progress')
      throw new HttpError(
        409,
        'DOI_LICENCE_GONE',
        `The licence ${licence} is no longer offered. Choose another.`,
      )
    if (publisher) return
    const message = `No deposit can be finalised until an admin has ${admin ? 'set doi.publisher' : 'finished setting up this site'}.`
    throw new HttpError(409, 'DOI_DISABLED', message)
  }

  /** Runs `use` while nobody else can change the deposit, if its status then allows the event. */
  underLease<Result>(
    id: string,
    event: Event | undefined,
    use: (lease: DepositLease, deposit: Deposit) => Promise<Result>,
  ): Promise<Result> {
    const run = async (): Promise<Result> => {
      const lease = await this.waitForLease(id, event)
      try {
        return await use(lease, checked(await lease.settle(), event))
      } finally {
        await lease.end()
      }
    }
    const result = (this.waiting.get(id) ?? Promise.resolve()).then(run)
    const over = result
      .catch(() => this.worker.wake())
      .finally(() => this.waiting.get(id) === over && this.waiting.delete(id))
    this.waiting.set(id, over)
    return result
  }

  private async waitForLease(id: string, event: Event | undefined): Promise<DepositLease> {
    // Long enough for the lease of an instance that has crashed to run out.
    const { leaseMs, timeoutMs } = this.core.settings.current
    const deadline = Date.now() + leaseMs + timeoutMs
    do {
      // Locking may keep the lease for long, and the answer is known already.
      await this.find(id, event)
      const lease = await DepositLease.take(this.core, this.storage, id)
      if (lease) return lease
      await sleep(Math.random() * LEASE_POLL_MS)
    } while (Date.now() < deadline)
    throw busy()
  }
}

function checked(deposit: Deposit | null, event: Event | undefined): Deposit {
  if (!deposit) throw noSuchDeposit()
  if (event) statusAfter(deposit, event)
  return deposit
}

export function noSuchDeposit(): HttpError {
  return new HttpError(404, 'DOI_NOT_FOUND', 'There is no such deposit, or it is not yours.')
}
