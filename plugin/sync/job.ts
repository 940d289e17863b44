import type { Knex } from 'knex'
import { earliest } from '../../hooks/access.js'
import { doiOfId } from '../../hooks/assignment.js'
import { messageOf } from '../../hooks/errors.js'
import { idsOf, statedTies } from '../../hooks/relations.js'
import type { DoiState } from '../../hooks/repository.js'
import type { Registration } from '../../hooks/step.js'
import { digestOf } from '../digest.js'
import { findObject, type ObjectEntry, saveObject } from '../ledger/objects.js'
import { finishJob, type Job, type Sequel } from '../ledger/queue.js'
import { updateRegistration } from '../ledger/registrations.js'
import { RegistrarError } from '../registrars/registrar.js'
import { causeOf } from './causes.js'
import { unknownToHost } from './host.js'
import { Neighbours } from './neighbours.js'
import type { Scope } from './scope.js'
import { backoffMs, codeOf, Interruption, LeaseLost, PATIENCE, verdictOn } from './setbacks.js'
import { sight, type Sighting, sightOther, unseen } from './sighting.js'
import { Tenure } from './tenure.js'
import { type Registry, Visit } from './visit.js'

/** How often the host is asked for a deleted object that a later hook has named. */
const LOOKS_FOR_A_RETURN = 10

/** One turn of one object: sight it, visit the registrar, and write down how that went. */
export class JobRun {
  private seen: Sighting | undefined
  private failure: { error: unknown; state: DoiState | null } | undefined
  private retry = false
  private readonly eligible: boolean
  private deleted: ObjectEntry['deleted']

  private constructor(
    private readonly scope: Scope,
    private readonly registry: Registry,
    private readonly job: Job,
    private readonly before: ObjectEntry | null,
    private readonly visit: Visit,
  ) {
    const reported = job.caller === 'host'
    this.eligible = reported || (before?.eligible ?? false)
    const once = job.deletion === 'followed' || before?.deleted
    this.deleted =
      job.deletion === 'latest'
        ? 'reported'
        : reported && once
          ? 'doubted'
          : (before?.deleted ?? null)
  }

  static async of(scope: Scope, registry: Registry, job: Job): Promise<JobRun> {
    const before = await findObject(scope.ledger.db, { ref: job.ref })
    const visit = new Visit(
      scope,
      registry,
      job,
      await Tenure.of(scope, job),
      await Neighbours.of(scope, job.id),
    )
    return new JobRun(scope, registry, job, before, visit)
  }

  get hasWritten(): boolean {
    return this.visit.sender.sent.write
  }

  /** Rejects only with an `Interruption`, a `LeaseLost` or the database's failure. */
  async run(): Promise<void> {
    await this.visit.heedJob()
    try {
      await this.attend()
    } catch (error) {
      const { state, retry } = verdictOn(error, this.job.attempts + 1)
      this.fail(error, state, retry)
    }
    await this.tellPause()
    try {
      if (this.seen && this.seen.is !== 'deleted' && this.seen.is !== 'unknown')
        await this.visit.writeBack()
    } catch (error) {
      // The DOI itself is as it should be, and its state says so until this has lasted.
      this.fail(error, this.job.attempts + 1 < PATIENCE ? null : 'failed', true)
    }
    await this.settle()
  }

  private async attend(): Promise<void> {
    const { job, visit } = this
    const seen = (this.seen = await this.sight())
    if (seen.is === 'public') return visit.publish(seen, this.eligible)
    if (seen.is !== 'unknown') return visit.withdraw()
    // A mere neighbour may well live on another node.
    if (this.eligible || visit.tenure.stored || (await this.isWantedSeries()))
      throw unknownToHost('getObject', job.id)
  }

  private async isWantedSeries(): Promise<boolean> {
    if (!doiOfId(this.job.id, this.scope.settings)) return false
    for (const id of idsOf(this.visit.neighbours.incoming, 'series')) {
      const seen = await sightOther(this.scope, id)
      if (seen.is === 'public' && seen.object.seriesId === this.job.id) return true
    }
    return false
  }

  private async sight(): Promise<Sighting> {
    if (this.deleted === 'reported') return unseen('deleted')
    const seen = await sight(this.scope, this.job.id)
    if (seen.is === 'unknown' && this.deleted === 'doubted') {
      this.retry = this.job.attempts < LOOKS_FOR_A_RETURN
      return unseen('deleted')
    }
    if (seen.is !== 'unknown') this.deleted = null
    return seen
  }

  private fail(error: unknown, state: DoiState | null, retry: boolean): void {
    if (error instanceof Interruption || error instanceof LeaseLost) throw error
    this.failure ??= { error, state }
    this.retry ||= retry
  }

  /** Only a whole job proves the registrar well: a read succeeds with a wrong password too. */
  private async tellPause(): Promise<void> {
    const error = this.failure?.error
    const gotThrough = !(error instanceof RegistrarError) || error.kind === 'refused'
    if (gotThrough && this.visit.sender.sent.request) await this.registry.line.pause.noteSuccess()
  }

  private async settle(): Promise<void> {
    const { scope, job, before } = this
    const entry = this.entry()
    // Before the job ends, so that a crash between the two loses no neighbour.
    const hasChanged = entry.face !== (before?.face ?? null) || (this.hasWritten && !this.failure)
    if (job.caller !== 'neighbour' || hasChanged) await this.visit.neighbours.wake(job.lane)
    const worthKeeping = before || this.seen?.is !== 'unknown' || this.failure
    await scope.ledger.transact(async (trx) => {
      if (!(await finishJob(trx, job, this.sequel()))) throw new LeaseLost()
      if (!worthKeeping) return
      await saveObject(trx, entry)
      await this.tellObservers(trx, entry)
    })
    this.report(entry)
  }

  private async tellObservers(trx: Knex.Transaction, entry: ObjectEntry): Promise<void> {
    const { job, before, seen } = this
    const registration = this.visit.tenure.stored
    const object = seen?.is === 'public' ? seen.object : null
    const debut = object !== null && registration?.standing === 'published' && !registration.told
    if (debut) await updateRegistration(trx, registration, { ...registration, told: true })
    const turn = { lane: job.lane, attempt: job.attempts + 1, willRetry: this.retry }
    for (const observe of this.scope.observers) {
      await observe(trx, { entry, before, registration, object, debut, ...turn })
    }
  }

  private entry(): ObjectEntry {
    const { job, before, seen, failure } = this
    const known = this.visit.tenure.stored
    const state = failure?.state ?? stateOf(known, seen)
    const unlisted = state && codeOf(failure?.error) !== 'DOI_BELONGS_TO_ANOTHER'
    const doi = known?.shown ? known.doi : unlisted ? doiOfId(job.id, this.scope.settings) : null
    return {
      repository: job.repository,
      id: job.id,
      doi,
      state,
      code: failure ? codeOf(failure.error) : null,
      error: failure ? messageOf(failure.error) : null,
      cause: failure ? causeOf(messageOf(failure.error), job.id) : null,
      warnings: [...(seen?.warnings ?? []), ...this.visit.warnings],
      eligible: this.eligible,
      withheld: seen?.is === 'private' || (seen?.is !== 'public' && (before?.withheld ?? false)),
      deleted: this.deleted,
      face: !seen || seen.is === 'unknown' ? (before?.face ?? null) : faceOf(seen, doi),
    }
  }

  private sequel(): Sequel {
    const nextLook = this.visit.nextLook(this.seen)
    if (this.retry || this.visit.lacksLinks) {
      const retryAt = Date.now() + backoffMs(this.job.attempts + 1, this.scope.settings)
      // An admin's force is spent once the DOI is in the ledger.
      const forced = this.job.forced && !this.visit.tenure.stored
      return { is: 'retry', at: earliest(retryAt, nextLook) ?? retryAt, forced }
    }
    return nextLook === null ? { is: 'done' } : { is: 'look', at: nextLook }
  }

  private report({ id, doi, state, code, error, warnings }: ObjectEntry): void {
    const { log } = this.scope
    const fields = { object: id, doi, state }
    if (error === null) {
      log[this.hasWritten ? 'info' : 'debug'](
        { ...fields, warnings },
        `DOI ${state ?? 'not needed'}`,
      )
      return
    }
    const stack = code === 'DOI_INTERNAL' ? (this.failure?.error as Error).stack : undefined
    log[state === 'failed' ? 'error' : 'warn'](
      { ...fields, code, stack, willRetry: this.retry },
      error,
    )
  }
}

function stateOf(known: Registration | null, seen: Sighting | undefined): DoiState | null {
  if (known?.standing === 'published') return 'registered'
  if (known?.standing === 'hidden' || known?.standing === 'withdrawn') return 'hidden'
  if (seen?.is === 'private') return 'private'
  return known?.standing === 'reserved' ? 'reserved' : null
}

function faceOf(seen: Sighting, doi: string | null): string {
  const face = seen.is === 'public' && [
    doi,
    seen.object.doi,
    seen.object.url,
    statedTies(seen.object),
  ]
  return digestOf(face)
}
