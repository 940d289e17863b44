import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import { Refusal } from '../../../hooks/errors.js'
import type { Registration } from '../../../hooks/step.js'
import { isLarge } from '../large-text.js'
import { isDuplicateKey } from '../ledger/database.js'
import { addHistory, type HistoryEntry } from '../ledger/history.js'
import { findObject } from '../ledger/objects.js'
import { type Job, renewLease } from '../ledger/queue.js'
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

type History = Omit<HistoryEntry, 'doi'>

/** An object's DOI in the ledger, which a job changes only while it holds its lease. */
export class LeasedRegistration {
  constructor(
    private readonly scope: Scope,
    private readonly job: Job,
    /** What the ledger holds. */
    public stored: Registration | null,
  ) {}

  /** Takes up the DOI if `generateIdentifier` reserved it, and refuses one of another object. */
  async claimIfReserved(claim: Claim): Promise<void> {
    const { ledger } = this.scope
    const listed = await findUnowned(ledger.db, this.job.ref, claim)
    if (!listed) return
    // The next job finds out whether the lease is gone, or the DOI another's.
    if (!(await ledger.write((db) => claimReservation(db, claim.doi, this.job))))
      throw new LeaseLost()
    this.stored = listed
  }

  async save(known: Registration, history: History[] = []): Promise<void> {
    const { stored, job } = this
    const { ledger } = this.scope
    const change = async (db: Knex): Promise<void> => {
      const isHeld = await (stored
        ? updateRegistration(db, stored, known, job)
        : insertRegistration(db, known, job.ref, job))
      if (!isHeld) throw new LeaseLost()
      await addHistory(db, job.ref, ...history.map((entry) => ({ doi: known.doi, ...entry })))
    }
    try {
      // An earlier system's record exists nowhere else once we have written over it.
      const isTakeover = history.some(({ action }) => action === 'takeover')
      const texts = [stored?.xml, known.xml, ...history.flatMap((one) => [one.payload, one.reply])]
      const options = { isLarge: texts.some(isLarge) }
      await (isTakeover ? ledger.transact(change, options) : ledger.write(change, options))
    } catch (error) {
      if (error instanceof LeaseLost) throw error
      const owner =
        !stored && isDuplicateKey(error) && (await findRegistration(ledger.db, { doi: known.doi }))
      // Any other duplicate key says nothing of the suffix.
      if (!owner || owner.ref === job.ref) {
        // A part of the change may have been made.
        this.stored = await findRegistration(ledger.db, { ref: job.ref })
        throw error
      }
      if (known.origin === 'chosen') throw new SuffixTaken()
      throw await belongsToAnother(ledger.db, known.doi, owner.ref)
    }
    this.stored = known
  }

  /** Throws unless no other instance can have taken the job. */
  async requireLease(): Promise<void> {
    const { job, scope } = this
    if (
      Date.now() >= job.lease &&
      !(await renewLease(scope.ledger.db, job, scope.settings.leaseMs))
    )
      throw new LeaseLost()
  }

  /** Gives up a DOI that nobody has been shown. */
  async abandon(): Promise<void> {
    const { stored, job } = this
    if (stored && !(await this.scope.ledger.write((db) => deleteRegistration(db, stored.doi, job))))
      throw new LeaseLost()
    this.stored = null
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
