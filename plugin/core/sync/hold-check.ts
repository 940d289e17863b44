import { timeOf } from '../../../hooks/access.js'
import {
  brakeLimit,
  changesCitation,
  type HoldReason,
  repoints,
  sharesNothing,
} from '../../../hooks/holds.js'
import { awaitsFirstRecord } from '../../../hooks/owner.js'
import type { Plan } from '../../../hooks/plan.js'
import { type Registration, wasPublished } from '../../../hooks/step.js'
import { digestOf } from '../digest.js'
import { passBrake, type StoredHold } from '../ledger/holds.js'
import { countRegistered } from '../ledger/overview.js'
import type { Job } from '../ledger/queue.js'
import { RegistrarError } from '../registrars/registrar.js'
import { differences } from './differences.js'
import type { BuiltRecord, PendingRecord } from './pending-record.js'
import { recordIn } from './registrar-copy.js'
import type { Scope } from './scope.js'
import { describeLacking, type UnknownDois } from './unknown-dois.js'

const VALUES_STORED = 50

export interface Cause {
  reason: HoldReason
  message: string
}

/** A change that a job is about to make. An object that is not public has no content. */
export interface Change {
  known: Registration
  plan: Plan
  content: { record: PendingRecord; built: BuiltRecord } | null
}

/** Stops a job whose change waits for an admin, or has been rejected by one. */
export class Held extends Error {
  constructor(readonly hold: StoredHold) {
    super(hold.message)
  }
}

/** Why a change waits for an admin whoever has asked for it, if it does. */
export async function causeInRecord({ settings }: Scope, change: Change): Promise<Cause | null> {
  const { known, plan, content } = change
  if (!content || plan.step.do === 'nothing') return null
  const { record, built } = content
  if (!wasPublished(known)) {
    // A record that may have arrived already is past reviewing.
    if (settings.review === 'off' || known.unconfirmedWrite) return null
    const message = `Its citation is doubtful: ${built.doubts.join('; ')}.`
    if (built.doubts.length > 0) return { reason: 'review', message }
    return settings.review === 'all' ? { reason: 'review', message: 'doi.review is all.' } : null
  }

  // A series has the date of its newest version.
  const uploaded = record.id === record.object.id ? timeOf(record.object.dateUploaded) : null
  // A ledger of format 1 has no dates, so there the record alone must tell.
  const isUnknown = known.uploaded === null && known.content === 'inherited'
  if (uploaded === null || isUnknown || uploaded === known.uploaded) return null
  const own = await record.build(known.doi, known.contentVersion)
  const before = await recordIn(known.xml)
  // Records of fallbacks all have the same title.
  const isOther = own.onlyFallbacks
    ? known.content === 'fallbacks' &&
      known.uploaded !== null &&
      sharesNothing({ creators: before.creators }, own.record)
    : (known.content !== 'fallbacks' || known.uploaded !== null) &&
      sharesNothing(before, own.record)
  if (!isOther) return null
  return {
    reason: 'different-work',
    message: `The object has a new upload date, and shares neither its title nor a creator with the record of ${known.doi}. Its id may have been given to another work.`,
  }
}

/** Stands between planning and sending. */
export class HoldCheck {
  private hasPassedBrake = false

  constructor(
    private readonly scope: Scope,
    private readonly job: Job,
    private readonly earlier: StoredHold | null,
    private readonly unknownDois: UnknownDois,
  ) {}

  /** A scheduled repair stays one for as long as it is held. Under an owner, it is ordinary work. */
  get isRepair(): boolean {
    const { job, earlier } = this
    if (this.scope.host.doiOwner) return false
    return (
      (job.unattended && job.resend) ||
      (earlier?.action === 'repair' && earlier.decision !== 'rejected')
    )
  }

  /** Throws `Held` unless the change may be sent. */
  async check(change: Change, { leaseEnded = false } = {}): Promise<void> {
    if (change.plan.step.do === 'read' || change.plan.step.do === 'ask for a URL') return
    await this.stopFor(await this.unapproved(change), change)
    if (this.job.unattended && !leaseEnded)
      await this.stopFor(await this.massChange(change), change)
  }

  /** The same for a new DOI, before its suffix is chosen. `change` is of a placeholder. */
  async checkNewDoi(change: () => Promise<Change>): Promise<void> {
    if (!this.job.unattended && this.scope.settings.review === 'off') return
    const made = await change()
    if (made.plan.step.do !== 'create') return
    // One that is under review has been past this question.
    const isReviewed = this.earlier?.reason === 'review' && (await this.unapproved(made))
    if (this.job.unattended && !isReviewed)
      await this.stopFor(await this.unknownLedger(made.plan), made)
    await this.stopFor(await this.unapproved(made), made)
  }

  private async unapproved(change: Change): Promise<Cause | null> {
    const { earlier } = this
    const cause = await causeInRecord(this.scope, change)
    return earlier?.decision === 'approved' && earlier.reason === cause?.reason ? null : cause
  }

  private async massChange(change: Change): Promise<Cause | null> {
    const { ledger, settings } = this.scope
    const { known, plan, content } = change
    if (settings.brake === 'off' || this.hasPassedBrake || !wasPublished(known)) return null
    const reason = 'mass-change'
    // Or each hour would let some more of them through.
    if (this.earlier?.reason === reason && this.earlier.digest === digestOfChange(change))
      return this.earlier
    if (repoints(known, plan) && content?.built.target?.fromSettings) {
      const message = `The settings would now lead the DOI to ${plan.url} in place of ${known.url}, and nobody has asked for that. Is this a copy of another site?`
      return { reason, message }
    }

    const what = await this.describe(change)
    if (!what) return null
    const published = settings.brake === 'auto' ? await countRegistered(await ledger.forScans()) : 0
    const limit = brakeLimit(settings.brake, published)
    // A DOI that waits does not get through by changing.
    const isWaiting = this.earlier?.reason === reason && this.earlier.decision === 'held'
    this.hasPassedBrake = !isWaiting && (await passBrake(ledger.db, this.job.ref, limit))
    if (this.hasPassedBrake) return null
    const message = `Unattended work would ${what}, and has reached its limit of ${limit} such changes in an hour (doi.brake).`
    return { reason, message }
  }

  /** Null for a change that the brake does not count. */
  private async describe({ known, plan, content }: Change): Promise<string | null> {
    if (plan.step.do === 'hide') return 'hide the DOI'
    if (repoints(known, plan)) return 'repoint the DOI'
    if (this.isRepair) return "overwrite the registrar's record"
    const owner = this.scope.host.doiOwner
    if (owner && content && awaitsFirstRecord(known, owner, content.record.object, Date.now()))
      return null
    const isRewritten =
      content &&
      plan.xml !== known.xml &&
      changesCitation(await recordIn(known.xml), content.built.record)
    return isRewritten ? "change the DOI's citation" : null
  }

  private async unknownLedger({ url }: Plan): Promise<Cause | null> {
    const { ledger, settings } = this.scope
    const reason = 'unknown-ledger'
    try {
      const lacking = await this.unknownDois.find(settings, url ? [url] : [])
      const advice = 'A new DOI might be a second one for this object. Run fastify-doi recover.'
      return lacking && { reason, message: `${describeLacking(lacking)} ${advice}` }
    } catch (error) {
      if (!(error instanceof RegistrarError) || error.kind !== 'refused') throw error
      // An account that cannot be listed must still be usable, once the ledger is plainly in use.
      if ((await countRegistered(await ledger.forScans())) > 0) return null
      return {
        reason,
        message: `The ledger is empty, and the account's DOIs cannot be listed. ${error.message}`,
      }
    }
  }

  private async stopFor(cause: Cause | null, change: Change): Promise<void> {
    if (!cause) return
    const { earlier, job } = this
    const { known, plan, content } = change
    const digest = digestOfChange(change)
    if (
      earlier?.reason === cause.reason &&
      earlier.digest === digest &&
      earlier.decision !== 'approved'
    )
      throw new Held(earlier)
    const found =
      plan.step.do === 'hide'
        ? [{ property: 'state', before: ['published'], after: ['hidden'] }]
        : await differences(wasPublished(known) ? known : {}, plan)
    throw new Held({
      ...{ repository: job.repository, id: job.id, reason: cause.reason, message: cause.message },
      ...{ decision: 'held', digest, since: Date.now() },
      action: this.isRepair && found.length === 0 ? 'repair' : plan.action,
      doi: known.disclosed ? known.doi : null,
      title: content?.built.title ?? (await recordIn(known.xml)).titles?.[0]?.title ?? null,
      differences: found.map(({ property, before, after }) => ({
        property,
        before: before.slice(0, VALUES_STORED),
        after: after.slice(0, VALUES_STORED),
      })),
    })
  }
}

function digestOfChange({ plan: { step, url, xml } }: Change): string {
  return digestOf([step.do, url, xml])
}
