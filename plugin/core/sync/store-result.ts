import { earliest } from '../../../hooks/access.js'
import { doiOfId } from '../../../hooks/assignment.js'
import { messageOf } from '../../../hooks/errors.js'
import { statedRelations } from '../../../hooks/relations.js'
import type { DoiState } from '../../../hooks/repository.js'
import type { Registration } from '../../../hooks/step.js'
import { digestOf } from '../digest.js'
import { type ObjectEntry, saveObject } from '../ledger/objects.js'
import { finishJob, type Job, type NextRun } from '../ledger/queue.js'
import { updateRegistration } from '../ledger/registrations.js'
import { causeOf } from './causes.js'
import type { PendingRecord } from './pending-record.js'
import type { ObjectState } from './read-object.js'
import type { RelatedObjects } from './related-objects.js'
import { backoffMs, codeOf, LeaseLost } from './retry-policy.js'
import type { Scope } from './scope.js'

/** How far a job came. */
export interface JobResult extends Pick<ObjectEntry, 'eligible' | 'deleted' | 'warnings'> {
  /** Absent where the host failed to answer. */
  current?: ObjectState
  record?: PendingRecord
  /** Without a state, the DOI's own state stands. */
  failure?: { error: unknown; state: DoiState | null }
  retry: boolean
}

interface EndedJob extends JobResult {
  before: ObjectEntry | null
  known: Registration | null
  related: RelatedObjects
  hasWritten: boolean
}

/** Ends a job: its queue row, the object's state and the features' own rows change together. */
export async function storeResult(scope: Scope, job: Job, ended: EndedJob): Promise<void> {
  const { before, known, current, failure, hasWritten } = ended
  const entry = entryOf(scope, job, ended)
  // Before the job ends, so that a crash between the two loses no related object.
  const hasChanged = entry.linkDigest !== (before?.linkDigest ?? null) || (hasWritten && !failure)
  if (job.caller !== 'recheck' || hasChanged) await ended.related.enqueueDependants(job.lane)

  const object = current?.is === 'public' ? current.object : null
  const firstPublication = !!object && known?.registrarState === 'published' && !known.announced
  const outcome = {
    ...{ entry, before, registration: known, object, firstPublication },
    ...{ lane: job.lane, attempt: job.attempts + 1, willRetry: ended.retry },
  }
  await scope.ledger.transact(async (trx) => {
    if (!(await finishJob(trx, job, nextRunOf(scope, job, ended)))) throw new LeaseLost()
    if (!before && current?.is === 'unknown' && !failure) return
    await saveObject(trx, entry)
    if (firstPublication) await updateRegistration(trx, known, { ...known, announced: true })
    for (const observe of scope.observers) await observe(trx, outcome)
  })
  logResult(scope, entry, ended)
}

function entryOf({ settings }: Scope, job: Job, ended: EndedJob): ObjectEntry {
  const { before, known, current, failure, eligible, deleted } = ended
  const state = failure?.state ?? stateOf(known, current)
  const mayUseId = state && codeOf(failure?.error) !== 'DOI_BELONGS_TO_ANOTHER'
  const doi = known?.disclosed ? known.doi : mayUseId ? doiOfId(job.id, settings) : null
  const isAnswered = current && current.is !== 'unknown'
  return {
    ...{ repository: job.repository, id: job.id, doi, state, eligible, deleted },
    code: failure ? codeOf(failure.error) : null,
    error: failure ? messageOf(failure.error) : null,
    cause: failure ? causeOf(messageOf(failure.error), job.id) : null,
    warnings: [...(current?.warnings ?? []), ...ended.warnings],
    wasPrivate: current?.is === 'private' || (current?.is !== 'public' && !!before?.wasPrivate),
    linkDigest: isAnswered ? linkDigestOf(current, doi) : (before?.linkDigest ?? null),
  }
}

function stateOf(known: Registration | null, current: ObjectState | undefined): DoiState | null {
  const state = known?.registrarState
  if (state === 'published') return 'registered'
  if (state === 'hidden' || state === 'withdrawn') return 'hidden'
  if (current?.is === 'private') return 'private'
  return state === 'reserved' ? 'reserved' : null
}

function linkDigestOf(current: ObjectState, doi: string | null): string {
  if (current.is !== 'public') return digestOf(false)
  const { object } = current
  // The keys are part of the digests that ledgers hold.
  const relations = statedRelations(object).map(({ kind, id }) => ({ relation: kind, id }))
  return digestOf([doi, object.doi, object.url, relations])
}

function nextRunOf({ settings }: Scope, job: Job, ended: EndedJob): NextRun {
  const links = ended.record?.links
  // An embargo or a lease ends then, though nobody reports a change.
  const changesAt = earliest(ended.current?.changesAt ?? null, links?.changesAt ?? null)
  if (ended.retry || links?.incomplete) {
    const retryAt = Date.now() + backoffMs(job.attempts + 1, settings)
    // An admin's force is spent once the DOI is in the ledger.
    const forced = job.forced && !ended.known
    return { is: 'retry', at: earliest(retryAt, changesAt) ?? retryAt, forced }
  }
  return changesAt === null ? { is: 'done' } : { is: 'recheck', at: changesAt }
}

function logResult({ log }: Scope, entry: ObjectEntry, ended: EndedJob): void {
  const { id, doi, state, code, error, warnings } = entry
  const fields = { object: id, doi, state }
  if (error === null) {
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
