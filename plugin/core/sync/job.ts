import { doiOfId } from '../../../hooks/assignment.js'
import { DoiError, Refusal } from '../../../hooks/errors.js'
import { hiddenUnder, KEPT_RECORD, planFor } from '../../../hooks/plan.js'
import { idsOf } from '../../../hooks/relations.js'
import { keepsMetadata, type Registration } from '../../../hooks/step.js'
import { CRASHES_BEFORE_ALONE } from '../ledger/claim.js'
import type { ObjectEntry } from '../ledger/objects.js'
import type { Job } from '../ledger/queue.js'
import { RegistrarError } from '../registrars/registrar.js'
import { withDoi } from './choose-doi.js'
import { fingerprintOf } from './fingerprint.js'
import { type Change, Held, HoldCheck } from './hold-check.js'
import { unknownToHost } from './host-client.js'
import { LeasedRegistration } from './leased-registration.js'
import { type BuiltRecord, PendingRecord } from './pending-record.js'
import {
  notPublic,
  type ObjectState,
  type PublicObject,
  readObject,
  readUnlessDeleted,
  requireStillPublic,
} from './read-object.js'
import { RelatedObjects } from './related-objects.js'
import { ATTEMPTS_BEFORE_FAILED, classifyFailure, Interruption, LeaseLost } from './retry-policy.js'
import { type Scope, withdrawalIn } from './scope.js'
import { Sender, type Sending } from './sender.js'
import { type JobResult, storeResult } from './store-result.js'
import type { StoredState } from './stored-state.js'
import { writeBack } from './write-back.js'

/** A read, a write and a second thought take fewer. More means a registrar that contradicts itself. */
const MOST_STEPS = 6
/** How often the host is asked for a deleted object that a later hook has named. */
const READS_AFTER_DELETION = 10
/** Two of them while it ran alone. */
const CRASHES_BEFORE_PARKED = CRASHES_BEFORE_ALONE + 2

const WITHDRAWN =
  'The DOI was withdrawn at the registrar, and stays so. To publish it again, restore it on the admin page, or retry with force.'

interface JobContext {
  scope: Scope
  job: Job
  before: ObjectEntry | null
  sending: Sending
  registration: LeasedRegistration
  related: RelatedObjects
  sender: Sender
  holds: HoldCheck
}

/**
 * One job: read the object, build its record, plan, send unless it is held, and store how that went.
 * `onFinishing` is called before that last step.
 * Rejects only with an `Interruption`, a `LeaseLost` or the database's failure.
 */
export async function runJob(
  scope: Scope,
  job: Job,
  stored: StoredState,
  sending: Sending,
  onFinishing: () => void,
): Promise<void> {
  const { before, hold } = stored
  const registration = new LeasedRegistration(scope, job, stored.registration)
  const related = new RelatedObjects(scope, job.id, stored.relations)
  const sender = new Sender(scope, job, registration, sending)
  const holds = new HoldCheck(scope, job, hold, sending.unknownDois)
  const context = { scope, job, before, sending, registration, related, sender, holds }
  const eligible = job.caller === 'host' || (before?.eligible ?? false)
  const attempt = job.attempts + 1
  const result: JobResult = {
    started: Date.now(),
    eligible,
    deleted: deletionOf(job, before),
    warnings: [],
    retry: false,
  }
  await applyJobFlags(scope, job, registration)

  try {
    // It has died even without the metadata.
    if (job.crashes > CRASHES_BEFORE_PARKED + 1) throw crashed()
    const { current } = Object.assign(result, await readOwnObject(scope, job, result.deleted))
    if (current.is === 'public') {
      const wasParked = before?.code === 'DOI_CRASHED' && job.caller === 'recheck'
      if (wasParked || job.crashes >= CRASHES_BEFORE_PARKED) throw crashed()
      await publish(context, current, result)
    } else if (current.is !== 'unknown') {
      if (registration.stored && !scope.host.doiOwner)
        await reconcile(context, registration.stored, null, current)
    } else if (eligible || registration.stored || (await isWantedSeries(scope, job.id, related))) {
      // Otherwise it is merely related to one of ours, and may well live on another node.
      throw unknownToHost('getObject', job.id)
    }
  } catch (error) {
    if (error instanceof Held) result.hold = error.hold
    else noteFailure(result, error, classifyFailure(error, attempt))
  }

  // Only a whole job proves the registrar well: a read succeeds with a wrong password too.
  const error = result.failure?.error
  if (sending.sent.request && (!(error instanceof RegistrarError) || error.kind === 'refused'))
    await sending.registrar.pause.noteSuccess()

  const known = registration.stored
  const exists = result.current?.is === 'public' || result.current?.is === 'private'
  if (known && exists && result.hold?.reason !== 'different-work') {
    try {
      result.hostCopy = await writeBack(scope, job.id, known, result.built && result.record)
    } catch (error) {
      // The DOI itself is as it should be, and its state says so until this failure has lasted.
      noteFailure(result, error, {
        state: attempt < ATTEMPTS_BEFORE_FAILED ? null : 'failed',
        retry: true,
      })
    }
  }

  onFinishing()
  const hasWritten = sending.sent.write
  await storeResult(scope, job, sending, {
    ...result,
    before,
    earlierHold: hold,
    known,
    related,
    hasWritten,
  })
}

async function publish(
  context: JobContext,
  current: PublicObject,
  result: JobResult,
): Promise<void> {
  const { scope, job, related, holds } = context
  // Metadata that was read while private must not leave, even if the object is public again by then.
  const gate = (): Promise<void> => requireStillPublic(scope, job.id, current.object)
  const record = (result.record = new PendingRecord(scope, related, job.id, current.object, gate))
  record.replaces ||= job.replace
  await related.addFrom(current.object)

  const beforeNewDoi = (placeholder: Registration): Promise<void> =>
    holds.checkNewDoi(async () => {
      const change = await planChange(scope, placeholder, record)
      result.warnings = change.content?.built.warnings ?? []
      return change
    })
  const choice = { ...context, ...context.sending, record, eligible: result.eligible, beforeNewDoi }
  await withDoi(choice, async (known) => {
    const warningsOf = (built: BuiltRecord): string[] => [
      ...built.warnings,
      ...record.disagreements(known),
    ]
    result.warnings = warningsOf(await record.buildFor(known))
    const start = (await mustReread(context, known, current, result))
      ? await context.sender.read(known, await record.claimant(known.doi))
      : known
    const after = await reconcile(context, start, record, current)
    // A takeover may have come in between.
    const built = (result.built = await record.buildFor(after))
    result.warnings = warningsOf(built)
    if (after.registrarState === 'withdrawn' || after.registrarState === 'hidden')
      result.warnings.unshift(built.owner ? hiddenUnder(built.owner) : WITHDRAWN)
    else if (keepsMetadata(after, built)) result.warnings.unshift(KEPT_RECORD)
  })
  await related.removeStale()
}

/** Whether the DOI's owner may have written since the last job, or an admin wants to know. */
async function mustReread(
  { scope, job, before }: JobContext,
  known: Registration,
  current: PublicObject,
  { record, started }: JobResult,
): Promise<boolean> {
  if (!scope.host.doiOwner || known.registrarState === 'unread') return false
  if (job.caller === 'admin' || job.resend || !before?.fingerprint) return true
  const related = record?.links?.read ?? new Map<string, ObjectState>()
  return before.fingerprint !== (await fingerprintOf(scope, current, related, started))
}

/** Plans and sends until nothing is left to do. An object that is not public has no record. */
async function reconcile(
  { scope, sender, holds }: JobContext,
  start: Registration,
  record: PendingRecord | null,
  current: ObjectState,
): Promise<Registration> {
  let known = holds.isRepair ? { ...start, unconfirmedWrite: 'state' as const } : start
  for (let count = 0; count < MOST_STEPS; count++) {
    const change = await planChange(scope, known, record)
    if (change.plan.step.do === 'nothing') return known
    await holds.check(change, current)
    known = await sender.send(known, change.plan.step, change.content)
  }
  throw new DoiError(
    'DOI_UNSETTLED',
    `The registrar's answers about ${start.doi} contradict each other`,
  )
}

async function planChange(
  scope: Scope,
  known: Registration,
  record: PendingRecord | null,
): Promise<Change> {
  const content = record && { record, built: await record.buildFor(known) }
  return { known, content, plan: planFor(known, content?.built ?? withdrawalIn(scope)) }
}

function crashed(): Refusal {
  return new Refusal(
    'DOI_CRASHED',
    'The process died again and again while it worked on this object, so the object is left alone. Look at the size of its metadata, and then retry.',
  )
}

function deletionOf(job: Job, before: ObjectEntry | null): ObjectEntry['deleted'] {
  if (job.deletion === 'latest') return 'reported'
  const wasDeleted = job.deletion === 'followed' || before?.deleted
  return job.caller === 'host' && wasDeleted ? 'doubted' : (before?.deleted ?? null)
}

/** Applies what the queue row says of the ledger's knowledge. */
async function applyJobFlags(
  { host }: Scope,
  job: Job,
  registration: LeasedRegistration,
): Promise<void> {
  const { stored } = registration
  // An unattended repair may be held, and must leave no mark before that is known.
  // Where another system owns the DOI, a read takes the place of these marks.
  const marks = !job.unattended && !host.doiOwner
  const resend = job.resend && marks
  const restore = job.forced && marks && stored?.registrarState === 'withdrawn'
  const tryAgain = job.caller !== 'recheck' && stored?.refused
  if (!stored || !(restore || resend || tryAgain)) return
  await registration.save({
    ...stored,
    refused: null,
    ...((restore || resend) && { unconfirmedWrite: 'state' }),
    ...(restore && { registrarState: 'hidden' }),
  })
}

async function readOwnObject(
  scope: Scope,
  job: Job,
  deleted: ObjectEntry['deleted'],
): Promise<{ current: ObjectState } & Partial<JobResult>> {
  if (deleted === 'reported') return { current: notPublic('deleted') }
  const current = await readObject(scope, job.id)
  if (current.is !== 'unknown') return { current, deleted: null }
  if (deleted !== 'doubted') return { current }
  return { current: notPublic('deleted'), retry: job.attempts < READS_AFTER_DELETION }
}

async function isWantedSeries(scope: Scope, id: string, related: RelatedObjects): Promise<boolean> {
  if (!doiOfId(id, scope.settings)) return false
  for (const version of idsOf(related.incoming, 'series')) {
    const current = await readUnlessDeleted(scope, version)
    if (current.is === 'public' && current.object.seriesId === id) return true
  }
  return false
}

function noteFailure(
  result: JobResult,
  error: unknown,
  { state, retry }: { state: 'pending' | 'failed' | null; retry: boolean },
): void {
  if (error instanceof Interruption || error instanceof LeaseLost) throw error
  result.failure ??= { error, state }
  result.retry ||= retry
}
