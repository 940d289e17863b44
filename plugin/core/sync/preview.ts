import type { Doi } from '../../../crosswalks/doi.js'
import type { PartialRecord } from '../../../crosswalks/record/record.js'
import { doiOfId } from '../../../hooks/assignment.js'
import { messageOf } from '../../../hooks/errors.js'
import { type Action, planFor } from '../../../hooks/plan.js'
import { isProvisional, newRegistration, type Registration } from '../../../hooks/step.js'
import { afterReading } from '../../../hooks/takeover.js'
import { noTarget } from '../../../hooks/target.js'
import { findRegistration } from '../ledger/registrations.js'
import type { RegistrarCopy } from '../registrars/registrar.js'
import { type Difference, differences } from './differences.js'
import { type Cause, causeInRecord } from './hold-check.js'
import { unknownToHost } from './host-client.js'
import { findUnowned } from './leased-registration.js'
import { PendingRecord, placeholderDoi } from './pending-record.js'
import {
  type ObjectState,
  type PublicObject,
  readObject,
  readUnlessDeleted,
} from './read-object.js'
import { foundIn, recordIn } from './registrar-copy.js'
import { RelatedObjects } from './related-objects.js'
import { codeOf } from './retry-policy.js'
import { refIn, type Scope, withdrawalIn } from './scope.js'

export interface DoiPreview {
  /** `register` is a DOI's first record. `fail` would be parked or retried. */
  action: Action | 'fail'
  reason: string
  /** Null where none is chosen yet: `xml` and `url` then hold a placeholder. */
  doi: string | null
  url: string | null
  /** The record as it is made now. Null unless the object is public and gets a DOI. */
  xml: string | null
  /** From what the registrar has to what would be sent. */
  differences: Difference[]
  warnings: string[]
  /** Why it would wait for an admin, whoever asked for it. */
  held?: Cause
}

export interface PreviewOptions {
  /** Reads a DOI that may exist already. Without it, the registrar is not asked. */
  read?: (doi: Doi) => Promise<RegistrarCopy | null>
  /** The host is about to report the object, which lifts an earlier `onDelete`. */
  asReported?: boolean
  /** As `resync` with `replace`. */
  replace?: boolean
  /** Told of a series DOI that would be looked at next. */
  onSeries?: (seriesId: string) => void
  /** Told of the record that the registrar would hold afterwards, and of what is made up in it. */
  onRecord?: (record: Partial<PartialRecord>, doubts: string[]) => void
}

const NO_RECORD = { url: null, xml: null, differences: [], warnings: [] }

/** What a hook for this object would send, and why. It changes nothing. */
export async function preview(
  scope: Scope,
  id: string,
  options: PreviewOptions = {},
): Promise<DoiPreview> {
  const known = await findRegistration(scope.ledger.db, { ref: refIn(scope, id) })
  const doi = known?.disclosed ? known.doi : null
  try {
    const current = await (options.asReported ? readObject : readUnlessDeleted)(scope, id)
    const seriesId = current.is === 'public' ? current.object.seriesId : undefined
    if (seriesId && doiOfId(seriesId, scope.settings)) options.onSeries?.(seriesId)
    if (current.is === 'unknown') throw unknownToHost('getObject', id)
    if (current.is === 'public') return await previewPublic(scope, id, current, known, options)
    return {
      ...NO_RECORD,
      doi,
      action: known ? planFor(known, withdrawalIn(scope)).action : 'nothing',
      reason: whyNotPublic(current),
      warnings: current.warnings,
    }
  } catch (error) {
    if (codeOf(error) === 'DOI_INTERNAL') throw error
    return { ...NO_RECORD, doi, action: 'fail', reason: messageOf(error) }
  }
}

function whyNotPublic({ is, changesAt }: ObjectState): string {
  if (is === 'deleted') return 'It is deleted.'
  return changesAt ? `It is private until ${new Date(changesAt).toISOString()}.` : 'It is private.'
}

async function previewPublic(
  scope: Scope,
  id: string,
  { object, warnings }: PublicObject,
  stored: Registration | null,
  { read, replace = false, onRecord }: PreviewOptions,
): Promise<DoiPreview> {
  const related = await RelatedObjects.of(scope, id, { readOnly: true })
  await related.addFrom(object)
  const record = new PendingRecord(scope, related, id, object)
  record.replaces ||= replace
  const start = stored && !isProvisional(stored) ? stored : await wouldGet(scope, record)
  if (typeof start === 'string')
    return { ...NO_RECORD, doi: null, action: 'nothing', reason: start }

  let known = start
  let copy: RegistrarCopy | null = null
  if (read && start.registrarState === 'unread') {
    const claimant = await record.claimant(start.doi)
    copy = await read(start.doi)
    known = afterReading(start, await foundIn(copy), claimant).known
  }
  const wanted = await record.buildFor(known)
  const plan = planFor(known, wanted, start.registrarState === 'unread')
  const { action, reason, url } = plan
  if (!url) throw noTarget()
  if (plan.xml === wanted.xml) onRecord?.(wanted.record, wanted.doubts)
  else onRecord?.(await recordIn(plan.xml), [])
  const held = await causeInRecord(scope, { known, plan, content: { record, built: wanted } })
  // An old EZID record may be a few loose elements, which our XML would outrank.
  const outranked = Object.entries((plan.xml && !known.xml && copy?.elements) || {}).map(
    ([property, value]) => ({ property, before: [value], after: [] }),
  )
  return {
    action,
    reason,
    doi: known.disclosed ? known.doi : null,
    url,
    xml: wanted.xml,
    differences:
      action === 'register' || action === 'nothing'
        ? []
        : [...outranked, ...(await differences(known, plan))],
    warnings: [...warnings, ...wanted.warnings],
    ...(held && { held }),
  }
}

/** The registration that the object would start with, or why it gets none. */
async function wouldGet(scope: Scope, record: PendingRecord): Promise<Registration | string> {
  const assignment = await record.assignment(true)
  if (assignment.gets === 'new') return newRegistration(placeholderDoi(scope), 'chosen')
  if (assignment.gets !== 'known') return record.object.excluded?.reason ?? assignment.why
  const { doi, origin } = assignment
  const listed = await findUnowned(scope.ledger.db, refIn(scope, record.id), assignment)
  return listed ?? newRegistration(doi, origin)
}
