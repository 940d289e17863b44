import { resolverUrl } from '../../../crosswalks/doi.js'
import { doiOfId } from '../../../hooks/assignment.js'
import { DoiError } from '../../../hooks/errors.js'
import { KEPT_RECORD, planFor } from '../../../hooks/plan.js'
import { idsOf } from '../../../hooks/relations.js'
import { keepsMetadata, type Registration, wasPublished } from '../../../hooks/step.js'
import { findObject, type ObjectEntry } from '../ledger/objects.js'
import type { Job } from '../ledger/queue.js'
import { RegistrarError } from '../registrars/registrar.js'
import { withDoi } from './choose-doi.js'
import { unknownToHost } from './host-client.js'
import { LeasedRegistration } from './leased-registration.js'
import { PendingRecord } from './pending-record.js'
import {
  notPublic,
  type ObjectState,
  readObject,
  readUnlessDeleted,
  requireStillPublic,
} from './read-object.js'
import { RelatedObjects } from './related-objects.js'
import { ATTEMPTS_BEFORE_FAILED, classifyFailure, Interruption, LeaseLost } from './retry-policy.js'
import { type Scope, withdrawalIn } from './scope.js'
import { Sender, type Sending } from './sender.js'
import { type JobResult, storeResult } from './store-result.js'

/** A read, a write and a second thought take fewer. More means a registrar that contradicts itself. */
const MOST_STEPS = 6
/** How often the host is asked for a deleted object that a later hook has named. */
const READS_AFTER_DELETION = 10

/**
 * One job: read the object, build its record, plan, send, and store how that went.
 * Rejects only with an `Interruption`, a `LeaseLost` or the database's failure.
 */
export async function runJob(scope: Scope, job: Job, sending: Sending): Promise<void> {
  const before = await findObject(scope.ledger.db, { ref: job.ref })
  const registration = await LeasedRegistration.of(scope, job)
  const related = await RelatedObjects.of(scope, job.id)
  const sender = new Sender(scope, job, registration, sending)
  const eligible = job.caller === 'host' || (before?.eligible ?? false)
  const attempt = job.attempts + 1
  const result: JobResult = {
    eligible,
    deleted: deletionOf(job, before),
    warnings: [],
    retry: false,
  }
  await applyJobFlags(job, registration)

  try {
    Object.assign(result, await readOwnObject(scope, job, result.deleted))
    const { current } = result
    if (current?.is === 'public') {
      const { object } = current
      // Metadata that was read while private must not leave, even if the object is public again by then.
      const gate = (): Promise<void> => requireStillPublic(scope, job.id, object)
      const record = (result.record = new PendingRecord(scope, related, job.id, object, gate))
      await related.addFrom(object)
      const choice = { scope, registration, sender, suffixes: sending.suffixes, record, eligible }
      await withDoi(choice, async (known) => {
        const built = await record.build(known.doi, known.contentVersion)
        result.warnings = [...built.warnings, ...record.disagreements(known)]
        const after = await reconcile(scope, sender, known, record)
        if (after.registrarState === 'withdrawn') result.warnings.push(WITHDRAWN)
        else if (keepsMetadata(after, built)) result.warnings.push(KEPT_RECORD)
      })
      await related.removeStale()
    } else if (current?.is !== 'unknown') {
      if (registration.stored) await reconcile(scope, sender, registration.stored, null)
    } else if (eligible || registration.stored || (await isWantedSeries(scope, job.id, related))) {
      // Otherwise it is merely related to one of ours, and may well live on another node.
      throw unknownToHost('getObject', job.id)
    }
  } catch (error) {
    noteFailure(result, error, classifyFailure(error, attempt))
  }

  // Only a whole job proves the registrar well: a read succeeds with a wrong password too.
  const error = result.failure?.error
  if (sending.sent.request && (!(error instanceof RegistrarError) || error.kind === 'refused'))
    await sending.registrar.pause.noteSuccess()

  if (result.current?.is === 'public' || result.current?.is === 'private') {
    // The DOI itself is as it should be, and its state says so until this failure has lasted.
    const state = attempt < ATTEMPTS_BEFORE_FAILED ? null : 'failed'
    await writeBack(scope, job.id, registration).catch((error) =>
      noteFailure(result, error, { state, retry: true }),
    )
  }

  const hasWritten = sending.sent.write
  await storeResult(scope, job, {
    ...result,
    before,
    known: registration.stored,
    related,
    hasWritten,
  })
}

const WITHDRAWN =
  'The DOI was withdrawn at the registrar, and stays so. To publish it again, retry with force.'

/** Plans and sends until nothing is left to do. An object that is not public has no record. */
async function reconcile(
  scope: Scope,
  sender: Sender,
  start: Registration,
  record: PendingRecord | null,
): Promise<Registration> {
  let known = start
  for (let count = 0; count < MOST_STEPS; count++) {
    const built = record && (await record.build(known.doi, known.contentVersion))
    const plan = planFor(known, built ?? withdrawalIn(scope))
    if (plan.step.do === 'nothing') return known
    known = await sender.send(known, plan.step, record && built && { record, built })
  }
  throw new DoiError(
    'DOI_UNSETTLED',
    `The registrar's answers about ${start.doi} contradict each other`,
  )
}

function deletionOf(job: Job, before: ObjectEntry | null): ObjectEntry['deleted'] {
  if (job.deletion === 'latest') return 'reported'
  const wasDeleted = job.deletion === 'followed' || before?.deleted
  return job.caller === 'host' && wasDeleted ? 'doubted' : (before?.deleted ?? null)
}

/** Applies what the queue row says of the ledger's knowledge. */
async function applyJobFlags(job: Job, registration: LeasedRegistration): Promise<void> {
  const { stored } = registration
  const restore = job.forced && stored?.registrarState === 'withdrawn'
  const tryAgain = job.caller !== 'recheck' && stored?.refused
  if (!stored || !(restore || job.resend || tryAgain)) return
  await registration.save({
    ...stored,
    refused: null,
    ...((restore || job.resend) && { unconfirmedWrite: 'state' }),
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

/** Tells the host of a DOI that it does not hold yet. */
async function writeBack(
  scope: Scope,
  id: string,
  registration: LeasedRegistration,
): Promise<void> {
  const { host, settings } = scope
  const { stored } = registration
  if (!stored || stored.savedInHost || !wasPublished(stored) || !host.takesDois) return
  const { doi } = stored
  const value = settings.fieldFormat === 'url' ? resolverUrl(doi) : `doi:${doi}`
  await host.saveDoi(id, { doi, field: settings.field, value })
  await registration.save({ ...stored, savedInHost: true })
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
