import { resolverUrl } from '../../crosswalks/doi.js'
import { earliest } from '../../hooks/access.js'
import { DoiError } from '../../hooks/errors.js'
import {
  isProvisional,
  keepsMetadata,
  newRegistration,
  type Registration,
  wasPublished,
} from '../../hooks/step.js'
import { noTarget } from '../../hooks/target.js'
import type { Job } from '../ledger/queue.js'
import { Draft, placeholderDoi } from './draft.js'
import { unknownToHost } from './host.js'
import type { Line } from './line.js'
import type { Neighbours } from './neighbours.js'
import type { Scope } from './scope.js'
import { Sender } from './sender.js'
import { Interruption, isRefusal, SuffixTaken } from './setbacks.js'
import { type PublicSighting, sight, type Sighting } from './sighting.js'
import type { Suffixes } from './suffixes.js'
import type { Tenure } from './tenure.js'

export interface Registry {
  line: Line
  suffixes: Suffixes
}

/** Makes the registrar agree with one sighting of one object. */
export class Visit {
  readonly sender: Sender
  warnings: string[] = []
  private draft: Draft | undefined

  constructor(
    private readonly scope: Scope,
    private readonly registry: Registry,
    private readonly job: Job,
    readonly tenure: Tenure,
    readonly neighbours: Neighbours,
  ) {
    const options = {
      object: job.ref,
      gate: (intent: 'publish' | 'hide') => this.gate(intent),
      forced: job.forced,
    }
    this.sender = new Sender(scope, registry.line, tenure, options)
  }

  /** When the record must be made again, though nobody reports a change. */
  nextLook(seen: Sighting | undefined): number | null {
    return earliest(seen?.changesAt ?? null, this.draft?.links?.changesAt ?? null)
  }

  get lacksLinks(): boolean {
    return this.draft?.links?.incomplete ?? false
  }

  /** Applies what the queue row says of the ledger's knowledge. */
  async heedJob(): Promise<void> {
    const { stored } = this.tenure
    const { caller, forced, resend } = this.job
    const restore = forced && stored?.standing === 'withdrawn'
    const tryAgain = caller !== 'neighbour' && stored?.refused
    if (!stored || !(restore || resend || tryAgain)) return
    await this.tenure.save({
      ...stored,
      refused: null,
      ...((restore || resend) && { doubt: 'state' }),
      ...(restore && { standing: 'hidden' }),
    })
  }

  async withdraw(): Promise<void> {
    const { stored } = this.tenure
    const wanted = this.scope.settings.onWithdraw === 'hide' ? 'hidden' : 'kept'
    if (stored) await this.sender.withdraw(stored, wanted)
  }

  async publish({ object }: PublicSighting, eligible: boolean): Promise<void> {
    // Metadata that was read while private must not leave, even if the object is public again by then.
    const afterReading = (): Promise<void> => this.requirePublic()
    const draft = (this.draft = new Draft(
      this.scope,
      this.neighbours,
      this.job.id,
      object,
      afterReading,
    ))
    await this.neighbours.tieUp(object)
    await this.publishUnderItsDoi(draft, eligible)
    await this.neighbours.dropStaleTies()
  }

  /** Tells the host of a DOI that it does not hold yet. */
  async writeBack(): Promise<void> {
    const { host, settings } = this.scope
    const { stored } = this.tenure
    if (!stored || stored.saved || !wasPublished(stored) || !host.takesDois) return
    const { doi } = stored
    const value = settings.fieldFormat === 'url' ? resolverUrl(doi) : `doi:${doi}`
    await host.saveDoi(this.job.id, { doi, field: settings.field, value })
    await this.tenure.save({ ...stored, saved: true })
  }

  private async publishUnderItsDoi(draft: Draft, eligible: boolean): Promise<void> {
    try {
      const kept = await this.reconsider(draft, eligible)
      if (kept) return await this.send(draft, kept)
    } catch (error) {
      if (!(error instanceof SuffixTaken)) throw error
    }

    const assignment = await draft.assignment(eligible)
    if (assignment.gets === 'new') return this.publishUnderNewDoi(draft)
    if (assignment.gets !== 'known') return
    await this.tenure.claimIfListed(assignment)
    const known = this.tenure.stored ?? newRegistration(assignment.doi, assignment.origin)
    try {
      await draft.render(known.doi)
    } catch (error) {
      // The DOI may be live. The ledger must know, to hide it should the object become private.
      if (isRefusal(error) && known.standing === 'unread' && known.origin !== 'metadata') {
        await this.sender.read(known, draft.bareClaimant(known.doi))
      }
      throw error
    }
    await this.send(draft, known)
  }

  /** The DOI in the ledger, unless it is provisional and the object would now get another, or none. */
  private async reconsider(draft: Draft, eligible: boolean): Promise<Registration | null> {
    let known = this.tenure.stored
    if (known?.doubt && isProvisional(known)) known = await this.sender.read(known, null)
    if (!known || !isProvisional(known)) return known
    const now = await draft.assignment(eligible)
    if (now.gets === 'known' ? now.doi === known.doi : now.gets === 'new' && !known.shown)
      return known
    await this.tenure.abandon()
    return null
  }

  private async publishUnderNewDoi(draft: Draft): Promise<void> {
    const { settings } = this.scope
    if (settings.suffix !== 'random') {
      // No number and no reservation is spent on an object that cannot make a record.
      const { target } = await draft.render(placeholderDoi(this.scope))
      if (!target) throw noTarget()
    }
    if (settings.suffix === 'registrar') return this.send(draft, await this.sender.mint())
    await this.registry.suffixes.offer(settings, (doi) =>
      this.send(draft, newRegistration(doi, 'chosen')),
    )
  }

  private async send(draft: Draft, known: Registration): Promise<void> {
    const wanted = await draft.render(known.doi, known.edition)
    this.warnings = [...wanted.warnings, ...draft.disagreements(known)]
    await this.sender.publish(known, draft)
    const after = this.tenure.stored ?? known
    if (after.standing === 'withdrawn') {
      this.warnings.push(
        'The DOI was withdrawn at the registrar, and stays so. To publish it again, retry with force.',
      )
    } else if (keepsMetadata(after, wanted)) {
      this.warnings.push(
        "The registrar's record is kept, since ours would be made only of fallbacks.",
      )
    }
  }

  /** The last thing before a write leaves: waits and reads have passed since the first sighting. */
  private async gate(intent: 'publish' | 'hide'): Promise<void> {
    if (intent === 'publish') await this.requirePublic()
    if (Date.now() >= this.job.lease) throw new Interruption('The lease has run out')
  }

  private async requirePublic(): Promise<void> {
    const seen = await sight(this.scope, this.job.id)
    if (seen.is === 'unknown') throw unknownToHost('getObject', this.job.id)
    if (seen.is !== 'public' || seen.object.id !== this.draft?.object.id) {
      throw new DoiError(
        'DOI_HOST_CHANGED',
        `The repository's answer for ${this.job.id} changed while its record was being made`,
      )
    }
  }
}
