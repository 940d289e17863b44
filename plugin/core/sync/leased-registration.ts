import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import { Refusal } from '../../../hooks/errors.js'
import type { Registration } from '../../../hooks/step.js'
import { isDuplicateKey } from '../ledger/database.js'
import { addHistory, type HistoryEntry } from '../ledger/history.js'
import { findObject } from '../ledger/objects.js'
import { findQueued, type Job, renewLease } from '../ledger/queue.js'
import { type Ref, refOf } from '../ledger/ref.js'
import {
  claimReservation,
  deleteRegistration,
  findRegistration,
  insertRegistration,
  updateRegistration,
} from '../ledger/registrations.js'
import { LeaseLost, SuffixTaken } from './retry-policy.js'
import type { Scope } from './scope.js'

/** A job's hold on its object's DOI in the ledger. Every change first proves the lease. */
export class LeasedRegistration {
  private constructor(
    private readonly scope: Scope,
    private readonly job: Job,
    /** What the ledger holds. */
    public stored: Registration | null,
  ) {}

  static async of(scope: Scope, job: Job): Promise<LeasedRegistration> {
    return new LeasedRegistration(
      scope,
      job,
      await findRegistration(scope.ledger.db, { ref: job.ref }),
    )
  }

  /** Takes up the DOI if `generateIdentifier` reserved it, and refuses one of another object. */
  async claimIfReserved(claim: Claim): Promise<void> {
    const { db } = this.scope.ledger
    const listed = await findUnowned(db, this.job.ref, claim)
    if (!listed) return
    const claimed = await this.underLease((trx) => claimReservation(trx, claim.doi, this.job.ref))
    if (!claimed) throw await belongsToAnother(db, claim.doi, null)
    this.stored = listed
  }

  async save(known: Registration, history?: Omit<HistoryEntry, 'doi'>): Promise<void> {
    const { stored, job } = this
    try {
      await this.underLease(async (trx) => {
        await (stored
          ? updateRegistration(trx, stored, known)
          : insertRegistration(trx, known, job.ref))
        if (history) await addHistory(trx, job.ref, { doi: known.doi, ...history })
      })
    } catch (error) {
      if (!isDuplicateKey(error)) throw error
      if (known.origin === 'chosen') throw new SuffixTaken()
      const { db } = this.scope.ledger
      throw await belongsToAnother(
        db,
        known.doi,
        (await findRegistration(db, { doi: known.doi }))?.ref,
      )
    }
    this.stored = known
  }

  /** Whether `onDelete` has named the object since this job began. */
  async isDeleted(): Promise<boolean> {
    return (await findQueued(this.scope.ledger.db, this.job.ref))?.deleted ?? false
  }

  /** Gives up a DOI that nobody has been shown. */
  async abandon(): Promise<void> {
    const { stored } = this
    if (stored) await this.underLease((trx) => deleteRegistration(trx, stored.doi))
    this.stored = null
  }

  private underLease<Result>(change: (trx: Knex.Transaction) => Promise<Result>): Promise<Result> {
    return this.scope.ledger.transact(async (trx) => {
      if (!(await renewLease(trx, this.job, this.scope.settings.leaseMs))) throw new LeaseLost()
      return change(trx)
    })
  }
}

type Claim = Pick<Registration, 'doi' | 'origin'>

/** The DOI's reservation, if it has one. Throws a `Refusal` where it is another object's. */
export async function findUnowned(
  db: Knex,
  claimant: Ref,
  { doi, origin }: Claim,
): Promise<Registration | null> {
  const listed = await findRegistration(db, { doi })
  // An object whose very id is the DOI has the better claim, even while it is private.
  const objectNamedSo = origin === 'id' ? null : await findObject(db, { doi })
  const owner = listed?.ref ?? (objectNamedSo && refOf(objectNamedSo))
  if (owner && owner !== claimant) throw await belongsToAnother(db, doi, owner)
  return listed
}

async function belongsToAnother(db: Knex, doi: Doi, ref: Ref | null | undefined): Promise<Refusal> {
  const owner = (ref && (await findObject(db, { ref }))?.id) ?? 'another object'
  return new Refusal(
    'DOI_BELONGS_TO_ANOTHER',
    `The DOI ${doi} already belongs to ${owner}. DOIs ignore case; give this object another identifier.`,
  )
}
