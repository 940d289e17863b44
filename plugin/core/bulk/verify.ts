import { isDeepStrictEqual } from 'node:util'
import { pMapIterable } from 'p-map'
import { type Doi, parseDoi } from '../../../crosswalks/doi.js'
import { doiOfId } from '../../../hooks/assignment.js'
import { DoiError } from '../../../hooks/errors.js'
import type { IdOrObject } from '../../../hooks/repository.js'
import { type Registration, wasPublished } from '../../../hooks/step.js'
import { deleteHold, walkHolds } from '../ledger/holds.js'
import { findQueued } from '../ledger/queue.js'
import { type ObjectName, refOf } from '../ledger/ref.js'
import { findRegistration } from '../ledger/registrations.js'
import { type RegistrarProfile, REGISTRARS } from '../registrars/index.js'
import { type RegistrarCopy, RegistrarError } from '../registrars/registrar.js'
import { type Difference, differences } from '../sync/differences.js'
import { type ObjectState, readUnlessDeleted } from '../sync/read-object.js'
import type { BulkContext } from './context.js'
import type { Failure } from './outcome.js'
import { readWithRetries } from './read-with-retries.js'
import { chosen } from './resync.js'
import { type BulkOptions, BulkRun, requireEnabled } from './run.js'

/** So many unreadable DOIs in a row are an outage, which no report of each would describe. */
const MOST_UNREADABLE_IN_A_ROW = 10
const DRIFTS_STORED = 100

export interface VerifyOptions extends BulkOptions {
  /** Ids or DOIs. Without them: every DOI that was ever published. */
  ids?: readonly IdOrObject[]
  /** Send the record again, or hide it again, where it has drifted. */
  repair?: boolean
}

export interface Drift extends ObjectName {
  doi: string
  /** From what the ledger says (`before`) to what the registrar has (`after`). */
  differences: Difference[]
  /** A second read has shown that it is right again. */
  repaired: boolean
}

export interface VerifyReport {
  checked: number
  drifted: Drift[]
  unreadable: Failure[]
}

/** The DOI of an object that is private or deleted is published. */
const EXPOSED: Difference = { property: 'state', before: ['hidden'], after: ['published'] }

type Finding = { drift: Drift } | { unreadable: Failure } | 'same' | 'skipped'

/**
 * Reads each DOI back, and compares it with what the registrar last accepted.
 * `unattended` repairs leave alone a DOI that somebody has withdrawn at the registrar.
 */
export async function verify(
  context: BulkContext,
  options: VerifyOptions = {},
  { unattended = false } = {},
): Promise<VerifyReport> {
  if (options.repair) requireEnabled(context)
  const run = new BulkRun(context, 'verify', options)
  const names = await chosen(context, run, options.ids, {
    states: ['registered', 'hidden', 'failed', 'pending', 'private'],
  })
  return run.recorded(async () => {
    const report = await inspectAll(context, names)
    const isWithdrawn = ({ property, after }: Difference): boolean =>
      property === 'state' && after[0] === 'hidden'
    const repairable = report.drifted.filter(
      (drift) => options.repair && !(unattended && drift.differences.some(isWithdrawn)),
    )
    const reason = { caller: 'admin', resend: true, forced: true, unattended } as const
    await run.enqueue(repairable.map(({ repository, id }) => ({ repository, id, ...reason })))
    if (!options.ids) await liftRepairHolds(context, report)
    if (repairable.length > 0) await context.drain()
    for (const drift of repairable) drift.repaired = (await inspect(context, drift)) === 'same'

    const { checked, drifted, unreadable } = report
    const counts = {
      checked,
      drifted: drifted.length,
      repaired: drifted.filter(({ repaired }) => repaired).length,
      unreadable: unreadable.length,
    }
    run.row.result = { ...counts, examples: drifted.slice(0, DRIFTS_STORED).map(summary) }
    for (const drift of drifted)
      context.log.warn(
        { object: drift.id, ...summary(drift) },
        "The registrar's record had drifted",
      )
    return report
  })
}

function summary({ doi, repaired, differences }: Drift): object {
  return { doi, repaired, properties: differences.map(({ property }) => property) }
}

async function inspectAll(
  context: BulkContext,
  names: AsyncIterable<ObjectName>,
): Promise<VerifyReport> {
  const report: VerifyReport = { checked: 0, drifted: [], unreadable: [] }
  const { concurrency } = context.settings.current
  let inARow = 0
  for await (const finding of pMapIterable(names, (name) => inspect(context, name), {
    concurrency,
  })) {
    if (finding === 'skipped') continue
    if (finding !== 'same' && 'unreadable' in finding) {
      report.unreadable.push(finding.unreadable)
      if (++inARow < MOST_UNREADABLE_IN_A_ROW) continue
      throw new DoiError(
        'DOI_TRY_LATER',
        `The registrar cannot be read. ${finding.unreadable.error}`,
      )
    }
    inARow = 0
    report.checked++
    if (finding !== 'same') report.drifted.push(finding.drift)
  }
  return report
}

async function inspect(context: BulkContext, { repository, id }: ObjectName): Promise<Finding> {
  const findKnown = (): Promise<Registration | null> =>
    findRegistration(context.ledger.db, { ref: refOf({ repository, id }) })
  const known = await findKnown()
  // Where a write is unconfirmed, the worker is about to put it right.
  if (known && (!wasPublished(known) || known.unconfirmedWrite)) return 'skipped'
  const closed =
    known && known.registrarState !== 'published'
      ? null
      : await ifNotPublic(context, { repository, id })
  const doi = known?.doi ?? (closed && (await unlistedDoi(context, id, closed)))
  if (!doi) return 'skipped'
  try {
    const facts = REGISTRARS[context.settings.current.registrar]
    const copy = await readWithRetries(context, doi, {
      resolve: !closed && known?.registrarState === 'published',
    })
    const isExposed = closed && copy?.state === 'published'
    if (!known && !isExposed) return 'skipped'
    const found = known && !isExposed ? await driftOf(known, copy, facts) : [EXPOSED]
    if (found.length === 0) return 'same'
    if (!isDeepStrictEqual(known, await findKnown())) return 'skipped'
    return { drift: { repository, id, doi, differences: found, repaired: false } }
  } catch (error) {
    if (!(error instanceof RegistrarError) || error.kind === 'credentials') throw error
    return { unreadable: { id, doi, error: error.message } }
  }
}

/** Null also where the host fails, where the admin keeps such DOIs, or where a hook has just told of it. */
async function ifNotPublic(context: BulkContext, name: ObjectName): Promise<ObjectState | null> {
  if (context.settings.current.onWithdraw !== 'hide' || !context.repositories.has(name.repository))
    return null
  const current = await readUnlessDeleted(context.scope(name.repository), name.id).catch(() => null)
  if (current?.is !== 'private' && current?.is !== 'deleted') return null
  const queued = await findQueued(context.ledger.db, refOf(name))
  return queued && queued.caller !== 'recheck' ? null : current
}

/**
 * The DOI that the host holds for a private object, where the ledger has it for none. An id that was
 * never public is not named to the registrar, even if it is a DOI: `recover` finds those by its list.
 */
async function unlistedDoi(
  { settings, ledger }: BulkContext,
  id: string,
  { doi }: ObjectState,
): Promise<Doi | null> {
  const held = doi === parseDoi(id) ? null : doiOfId(doi ?? '', settings.current)
  return held && !(await findRegistration(ledger.db, { doi: held }))?.ref ? held : null
}

/** A repair that was held has lost its cause once the DOI has stopped drifting. */
async function liftRepairHolds({ ledger }: BulkContext, report: VerifyReport): Promise<void> {
  const open = new Set([...report.drifted, ...report.unreadable].map(({ doi }) => doi))
  for await (const hold of walkHolds(ledger.db, 'mass-change')) {
    if (hold.action !== 'repair' || open.has(hold.doi)) continue
    await deleteHold(ledger.db, refOf(hold))
    await ledger.enqueue(hold, { caller: 'recheck', lane: 'backlog', unattended: true })
  }
}

async function driftOf(
  known: Registration,
  copy: RegistrarCopy | null,
  { reportsHidden, asStored }: RegistrarProfile,
): Promise<Difference[]> {
  const isShown = known.registrarState === 'published'
  const expected = isShown || !reportsHidden ? 'published' : 'hidden'
  const state = {
    property: 'state',
    before: [isShown ? 'published' : 'hidden'],
    after: [copy?.state ?? 'missing'],
  }
  if (!copy) return [state]
  const found: Difference[] = copy.state === expected ? [] : [state]
  // Neither a hidden record nor an earlier system's is ours to send again.
  if (!isShown) return found
  const sent = asStored(known)
  const xml = known.content === 'inherited' ? sent.xml : copy.xml
  found.push(...(await differences(sent, { url: copy.url, xml })))
  if (copy.resolvesTo !== undefined)
    found.push({
      property: 'resolves to',
      before: [copy.url],
      after: [copy.resolvesTo ?? 'nowhere'],
    })
  if (copy.publicXml && copy.xml) {
    const behind = await differences({ xml: copy.xml }, { xml: copy.publicXml })
    found.push(...behind.map((each) => ({ ...each, property: `${each.property} at DataCite` })))
  }
  return found
}
