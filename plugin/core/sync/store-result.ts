import type { Knex } from 'knex'
import { parseDoi } from '../../../crosswalks/doi.js'
import { earliest, timeOf } from '../../../hooks/access.js'
import { doiOfId, isOurs } from '../../../hooks/assignment.js'
import { notCreatedBy } from '../../../hooks/plan.js'
import { statedRelations } from '../../../hooks/relations.js'
import type { DoiState } from '../../../hooks/repository.js'
import { type Registration, wasPublished } from '../../../hooks/step.js'
import { digestOf } from '../digest.js'
import { isLarge } from '../large-text.js'
import { withoutStatement } from '../ledger/database.js'
import { deleteHold, saveHold, type StoredHold } from '../ledger/holds.js'
import { HELD, type ObjectEntry, saveObject } from '../ledger/objects.js'
import { finishJob, type Job, type NextRun } from '../ledger/queue.js'
import { updateRegistration } from '../ledger/registrations.js'
import { REGISTRARS } from '../registrars/index.js'
import { causeOf } from './causes.js'
import { fingerprintOf, rereadTime } from './fingerprint.js'
import type { BuiltRecord, PendingRecord } from './pending-record.js'
import type { ObjectState } from './read-object.js'
import type { RelatedObjects } from './related-objects.js'
import { backoffMs, codeOf, LeaseLost } from './retry-policy.js'
import type { Scope } from './scope.js'
import type { Sending } from './sender.js'

/** How far a job came. */
export interface JobResult extends Pick<ObjectEntry, 'eligible' | 'deleted' | 'warnings'> {
  started: number
  /** Absent where the host failed to answer. */
  current?: ObjectState
  record?: PendingRecord
  /** The record that the registrar now agrees with. */
  built?: BuiltRecord
  hold?: StoredHold
  hostCopy?: Pick<Registration, 'savedInHost' | 'savedTwice'> | null
  /** Without a state, the DOI's own state stands. */
  failure?: { error: unknown; state: DoiState | null }
  retry: boolean
}

interface EndedJob extends JobResult {
  before: ObjectEntry | null
  earlierHold: StoredHold | null
  known: Registration | null
  related: RelatedObjects
  hasWritten: boolean
}

/** Ends a job: its queue row, the object's state and the features' own rows change together. */
export async function storeResult(
  scope: Scope,
  job: Job,
  sending: Sending,
  ended: EndedJob,
): Promise<void> {
  const { before, known, current, failure, hasWritten, hold, earlierHold } = ended
  const entry = { ...entryOf(scope, job, ended), fingerprint: await fingerprintAfter(scope, ended) }
  // Before the job ends, so that a crash between the two loses no related object.
  const hasChanged = entry.linkDigest !== (before?.linkDigest ?? null) || (hasWritten && !failure)
  if (job.caller !== 'recheck' || hasChanged)
    await ended.related.enqueueDependants(job, sending.reads)

  const object = current?.is === 'public' ? current.object : null
  const firstPublication = !!object && known?.registrarState === 'published' && !known.announced
  const registration = known && {
    ...{ ...known, ...ended.hostCopy, ...agreedOn(known, ended) },
    announced: known.announced || firstPublication,
  }
  const isNew = hold?.reason !== earlierHold?.reason || earlierHold?.decision !== 'held'
  const outcome = {
    ...{ entry, before, registration, object, firstPublication },
    ...{ lane: job.lane, attempt: job.attempts + 1, willRetry: ended.retry },
    hold: hold?.decision === 'held' ? { reason: hold.reason, message: hold.message, isNew } : null,
  }
  // Only a verify sees that drift, so any other job would take its cause for gone.
  const isRejectedRepair =
    earlierHold?.action === 'repair' && earlierHold.decision === 'rejected' && !hasWritten
  const change = async (trx: Knex.Transaction): Promise<void> => {
    if (!(await finishJob(trx, job, nextRunOf(scope, job, ended)))) throw new LeaseLost()
    if (!before && current?.is === 'unknown' && !failure) return
    await saveObject(trx, entry)
    if (known && registration) await updateRegistration(trx, known, registration)
    if (hold && hold !== earlierHold) await saveHold(trx, hold)
    // After a failure, nobody knows whether its cause has gone.
    if (earlierHold && !hold && !failure && !isRejectedRepair) await deleteHold(trx, job.ref)
    for (const observe of scope.observers) await observe(trx, outcome)
  }
  await scope.ledger.transact(change, {
    isLarge: isLarge(known?.xml),
    canWait: sending.registrar.hasQueue,
  })
  if (outcome.hold?.isNew)
    scope.log.warn(
      { object: job.id, reason: hold?.reason },
      `A DOI waits for an admin. ${hold?.message}`,
    )
  logResult(scope, entry, ended)
}

/** What the ledger learns where the registrar has the very record that the host gives. */
function agreedOn(known: Registration, { built, record }: EndedJob): Partial<Registration> {
  if (!built || !record || known.registrarState !== 'published') return {}
  const uploaded = timeOf(record.object.dateUploaded)
  if (known.xml !== built.xml) return { uploaded: known.uploaded ?? uploaded }
  return { uploaded, kept: built.kept, ...(!built.onlyFallbacks && { content: 'metadata' }) }
}

async function fingerprintAfter(scope: Scope, ended: EndedJob): Promise<string | null> {
  const { current, record, known, failure, retry, hold } = ended
  if (!current || failure || retry || hold || record?.links?.incomplete) return null
  if (current.is !== 'public') return fingerprintOf(scope, current, new Map())
  if (record?.hasMetadata && !current.object.metadataRevision) return null
  // As the host will answer, now that it has been told the DOI.
  const wasTold = ended.hostCopy && !known?.savedInHost
  const object = {
    ...current.object,
    doi: current.object.doi ?? (wasTold ? known?.doi : undefined),
  }
  return fingerprintOf(
    scope,
    { ...current, object },
    record?.links?.read ?? new Map(),
    ended.started,
  )
}

function entryOf(scope: Scope, job: Job, ended: EndedJob): Omit<ObjectEntry, 'fingerprint'> {
  const { settings } = scope
  const { before, known, current, failure, eligible, deleted, hold } = ended
  const isHeld = hold?.decision === 'held' && !failure
  const owner = ended.built?.owner
  const awaited = owner && known?.registrarState === 'absent' ? notCreatedBy(owner) : null
  const ownState = awaited ? 'pending' : stateOf(known, current)
  const exclusion = failure || isHeld || (known && wasPublished(known)) ? null : exclusionOf(ended)
  const state = isHeld ? 'pending' : exclusion ? 'excluded' : (failure?.state ?? ownState)
  const mayUseId = state && !exclusion && codeOf(failure?.error) !== 'DOI_BELONGS_TO_ANOTHER'
  const doi = known?.disclosed ? known.doi : mayUseId ? doiOfId(job.id, settings) : null
  const isAnswered = current && current.is !== 'unknown'
  const warnings = [...(current?.warnings ?? []), ...ended.warnings]
  if (known)
    warnings.push(
      ...REGISTRARS[settings.registrar].warnings({ url: known.url, state: known.registrarState }),
    )
  if (hold?.decision === 'rejected' && !exclusion) warnings.push(rejection(hold))
  if (!known && current?.doi && isOurs(current.doi, settings) && current.doi !== parseDoi(job.id)) {
    warnings.push(
      `The repository gives it the DOI ${current.doi}, which the ledger lacks. If that is published, it stays so until fastify-doi recover is run.`,
    )
  }
  return {
    ...{ repository: job.repository, id: job.id, doi, state, eligible, deleted, warnings },
    code: failure ? codeOf(failure.error) : isHeld ? HELD : null,
    error: failure ? withoutStatement(failure.error) : (exclusion ?? awaited),
    cause: failure ? causeOf(withoutStatement(failure.error), job.id) : null,
    wasPrivate: current?.is === 'private' || (current?.is !== 'public' && !!before?.wasPrivate),
    linkDigest: isAnswered ? linkDigestOf(scope, current, doi) : (before?.linkDigest ?? null),
  }
}

/** Why an object without a published DOI is to get none. */
function exclusionOf({ hold, record, known, eligible }: EndedJob): string | null {
  if (hold?.decision === 'rejected') return rejection(hold)
  const excluded = eligible && !known && record?.object.excluded
  return excluded ? String(excluded.reason) : null
}

function rejection({ reason }: StoredHold): string {
  return `An admin has rejected this change, which was held as ${reason}. It is asked about again when the object changes.`
}

function stateOf(known: Registration | null, current: ObjectState | undefined): DoiState | null {
  const state = known?.registrarState
  if (state === 'published') return 'registered'
  if (state === 'hidden' || state === 'withdrawn') return 'hidden'
  if (current?.is === 'private') return 'private'
  return state === 'reserved' ? 'reserved' : null
}

function linkDigestOf({ host }: Scope, current: ObjectState, doi: string | null): string {
  if (current.is !== 'public') return digestOf(false)
  const { object } = current
  // The keys are part of the digests that ledgers hold.
  const relations = statedRelations(object).map(({ kind, id }) => ({ relation: kind, id }))
  // A DOI's owner writes to an object's series too, which no listing names.
  const changedAt = host.doiOwner?.changedAt(object)
  return digestOf([doi, object.doi, object.url, relations, ...(changedAt ? [changedAt] : [])])
}

function nextRunOf(scope: Scope, job: Job, ended: EndedJob): NextRun {
  const links = ended.record?.links
  // An embargo or a lease ends then, though nobody reports a change.
  const until = timeOf(ended.record?.object.excluded?.until) ?? 0
  const changesAt = earliest(
    ended.current?.changesAt ?? null,
    links?.changesAt ?? null,
    until > Date.now() ? until : null,
    ended.known && rereadTime(scope, ended.current, ended.started),
  )
  if (ended.retry || links?.incomplete) {
    const retryAt = Date.now() + backoffMs(job.attempts + 1, scope.settings)
    // An admin's force is spent once the DOI is in the ledger.
    const forced = job.forced && !ended.known
    return { is: 'retry', at: earliest(retryAt, changesAt) ?? retryAt, forced }
  }
  return changesAt === null ? { is: 'done' } : { is: 'recheck', at: changesAt }
}

function logResult({ log }: Scope, entry: ObjectEntry, ended: EndedJob): void {
  const { id, doi, state, code, error, warnings } = entry
  const fields = { object: id, doi, state }
  if (!ended.failure || error === null) {
    log[ended.hasWritten ? 'info' : 'debug'](
      { ...fields, warnings },
      `DOI ${state ?? 'not needed'}`,
    )
    return
  }
  const stack = code === 'DOI_INTERNAL' ? (ended.failure?.error as Error).stack : undefined
  log[state === 'failed' ? 'error' : 'warn'](
    { ...fields, code, stack, willRetry: ended.retry },
    error,
  )
}
