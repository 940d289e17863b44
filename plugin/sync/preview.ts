import type { Doi } from '../../crosswalks/doi.js'
import { doiOfId } from '../../hooks/assignment.js'
import { messageOf } from '../../hooks/errors.js'
import {
  isProvisional,
  keepsMetadata,
  newRegistration,
  nextStep,
  type Registration,
  urlFor,
} from '../../hooks/step.js'
import { afterReading } from '../../hooks/takeover.js'
import { noTarget } from '../../hooks/target.js'
import { findRegistration } from '../ledger/registrations.js'
import type { RegistrarCopy } from '../registrars/registrar.js'
import { type Difference, differences } from './differences.js'
import { Draft, placeholderDoi, type Rendition } from './draft.js'
import { unknownToHost } from './host.js'
import { Neighbours } from './neighbours.js'
import { foundIn } from './registrar-copy.js'
import { refIn, type Scope } from './scope.js'
import { codeOf } from './setbacks.js'
import { type PublicSighting, sight, type Sighting, sightOther } from './sighting.js'
import { findUnowned } from './tenure.js'

export interface DoiPreview {
  /** `register` is a DOI's first record. `fail` would be parked or retried. */
  action: 'register' | 'takeover' | 'update' | 'restore' | 'hide' | 'nothing' | 'fail'
  reason: string
  /** Null where none is chosen yet: `xml` and `url` then hold a placeholder. */
  doi: string | null
  url: string | null
  /** The record as it is made now. Null unless the object is public and gets a DOI. */
  xml: string | null
  /** From what the registrar has to what would be sent. */
  differences: Difference[]
  warnings: string[]
}

export interface PreviewOptions {
  /** Reads a DOI that may exist already. Without it, the registrar is not asked. */
  read?: (doi: Doi) => Promise<RegistrarCopy | null>
  /** The host is about to report the object, which lifts an earlier `onDelete`. */
  asReported?: boolean
  /** Told of a series DOI that would be looked at next. */
  onSeries?: (seriesId: string) => void
}

const NO_RECORD = { url: null, xml: null, differences: [], warnings: [] }

/** What a hook for this object would send, and why. It changes nothing. */
export async function preview(
  scope: Scope,
  id: string,
  options: PreviewOptions = {},
): Promise<DoiPreview> {
  const known = await findRegistration(scope.ledger.db, { ref: refIn(scope, id) })
  const doi = known?.shown ? known.doi : null
  try {
    const seen = await (options.asReported ? sight : sightOther)(scope, id)
    const seriesId = seen.is === 'public' ? seen.object.seriesId : undefined
    if (seriesId && doiOfId(seriesId, scope.settings)) options.onSeries?.(seriesId)
    if (seen.is === 'unknown') throw unknownToHost('getObject', id)
    if (seen.is === 'public') return await previewPublic(scope, id, seen, known, options)
    const hides =
      known && scope.settings.onWithdraw === 'hide' && nextStep(known, 'hidden').do !== 'nothing'
    return {
      ...NO_RECORD,
      doi,
      action: hides ? 'hide' : 'nothing',
      reason: whyWithheld(seen),
      warnings: seen.warnings,
    }
  } catch (error) {
    if (codeOf(error) === 'DOI_INTERNAL') throw error
    return { ...NO_RECORD, doi, action: 'fail', reason: messageOf(error) }
  }
}

function whyWithheld({ is, changesAt }: Sighting): string {
  if (is === 'deleted') return 'It is deleted.'
  return changesAt ? `It is private until ${new Date(changesAt).toISOString()}.` : 'It is private.'
}

async function previewPublic(
  scope: Scope,
  id: string,
  { object, warnings }: PublicSighting,
  stored: Registration | null,
  { read }: PreviewOptions,
): Promise<DoiPreview> {
  const neighbours = await Neighbours.of(scope, id, { readOnly: true })
  await neighbours.tieUp(object)
  const draft = new Draft(scope, neighbours, id, object)
  const start = stored && !isProvisional(stored) ? stored : await wouldGet(scope, draft)
  if (typeof start === 'string')
    return { ...NO_RECORD, doi: null, action: 'nothing', reason: start }

  let known = start
  let copy: RegistrarCopy | null = null
  if (read && start.standing === 'unread') {
    const claimant = await draft.claimant(start.doi)
    copy = await read(start.doi)
    known = afterReading(start, await foundIn(copy), claimant).known
  }
  const wanted = await draft.render(known.doi, known.edition)
  const url = urlFor(known, wanted)
  if (!url) throw noTarget()
  const [action, reason] = planFor(known, wanted, start.standing === 'unread')
  const sent = { url, xml: keepsMetadata(known, wanted) ? known.xml : wanted.xml }
  // An old EZID record may be a few loose elements, which our XML would outrank.
  const outranked = Object.entries((sent.xml && !known.xml && copy?.elements) || {}).map(
    ([property, value]) => ({ property, before: [value], after: [] }),
  )
  return {
    action,
    reason,
    doi: known.shown ? known.doi : null,
    url,
    xml: wanted.xml,
    differences:
      action === 'register' || action === 'nothing'
        ? []
        : [...outranked, ...(await differences(known, sent))],
    warnings: [...warnings, ...wanted.warnings],
  }
}

function planFor(
  known: Registration,
  wanted: Rendition,
  isNewHere: boolean,
): [DoiPreview['action'], string] {
  switch (known.standing) {
    case 'unread':
      return [
        'register',
        'It is public. If the registrar has its DOI already, that record is taken over.',
      ]
    case 'absent':
    case 'reserved':
      return ['register', 'It is public, and its DOI is not published yet.']
    case 'withdrawn':
      return ['nothing', 'Its DOI was withdrawn at the registrar, and stays so.']
    case 'hidden':
      return ['restore', 'It is public again.']
    case 'published':
      if (known.doubt) return ['update', 'The outcome of the last send is unknown.']
      if (nextStep(known, wanted).do !== 'nothing') {
        return isNewHere
          ? ['takeover', 'An earlier system registered its DOI.']
          : ['update', 'Its record or URL has changed.']
      }
      return keepsMetadata(known, wanted)
        ? [
            isNewHere ? 'takeover' : 'nothing',
            "The registrar's record is kept, since ours would be made only of fallbacks.",
          ]
        : ['nothing', 'The registrar has this record already.']
  }
}

/** The registration that the object would start with, or why it gets none. */
async function wouldGet(scope: Scope, draft: Draft): Promise<Registration | string> {
  const assignment = await draft.assignment(true)
  if (assignment.gets === 'new') return newRegistration(placeholderDoi(scope), 'chosen')
  if (assignment.gets !== 'known') return assignment.why
  const { doi, origin } = assignment
  const listed = await findUnowned(scope.ledger.db, refIn(scope, draft.id), assignment)
  return listed ?? newRegistration(doi, origin)
}
