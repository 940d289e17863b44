import { pMapIterable } from 'p-map'
import type { Doi } from '../../../crosswalks/doi.js'
import { messageOf } from '../../../hooks/errors.js'
import { mainTitle } from '../../../hooks/holds.js'
import type { ObjectName } from '../ledger/ref.js'
import { type DoiPreview, preview, type PreviewOptions } from '../sync/preview.js'
import { describeLacking } from '../sync/unknown-dois.js'
import type { BulkContext } from './context.js'
import type { Failure } from './outcome.js'
import { type Planned, PlanSummary } from './planned.js'
import { readWithRetries } from './read-with-retries.js'

const MOST_CHANGES = 1000

export interface Change extends Pick<DoiPreview, 'action' | 'doi' | 'differences'> {
  id: string
}

/** What a run would do. */
export interface DryRunReport extends Omit<PlanSummary, 'add'> {
  seen: number
  /** `register` is the number of DOIs that would be minted. */
  actions: Record<DoiPreview['action'], number>
  /** All that would fail. */
  failures: Failure[]
  /** The first thousand records that would change at the registrar, and how. */
  changes: Change[]
  /** How many of those actions would wait for an admin. Absent where none would. */
  held?: number
  /** Present where `checkLedger` has found a reason to doubt the ledger. */
  warning?: string
}

export interface DryRunOptions {
  /** Read the DOIs that may exist already, to tell a takeover from a new DOI. Default: true. */
  compare?: boolean
  /** Where new DOIs would be minted, look for DOIs of this site that the ledger lacks. */
  checkLedger?: boolean
  /** Told of every change, not only of the first thousand. */
  onChange?: (change: Change) => void
  /** Told of every object, not only of the first thousand. */
  onObject?: (planned: Planned) => void
}

type Previewed = DoiPreview & Pick<Planned, 'id' | 'title' | 'year'>

/** Previews each object. It writes nothing, here or at the registrar. A backfill's are `asReported`. */
export async function dryRun(
  context: BulkContext,
  names: AsyncIterable<ObjectName>,
  {
    compare = true,
    onChange,
    onObject,
    checkLedger,
    replace,
  }: DryRunOptions & { replace?: boolean },
  asReported = false,
): Promise<Omit<DryRunReport, 'seen'>> {
  const actions = {
    register: 0,
    takeover: 0,
    update: 0,
    restore: 0,
    hide: 0,
    nothing: 0,
    fail: 0,
  }
  const summary = new PlanSummary()
  const report: Omit<DryRunReport, 'seen' | keyof PlanSummary> = {
    actions,
    failures: [],
    changes: [],
  }
  const { concurrency } = context.settings.current
  const claimed = new Map<string, string>()
  const read = compare ? (doi: Doi) => readWithRetries(context, doi) : undefined
  const newSites = new Set<string>()
  const series = new Map<string, ObjectName>()
  async function* withTheirSeries(): AsyncGenerator<Previewed> {
    yield* pMapIterable(names, previewOne, { concurrency })
    // A listing does not hold them.
    if (asReported) yield* pMapIterable([...series.values()], previewOne, { concurrency })
  }
  const previewOne = async ({ repository, id }: ObjectName): Promise<Previewed> => {
    context.repository(repository)
    const onSeries = (seriesId: string): void =>
      void series.set(seriesId, { repository, id: seriesId })
    let cited: Pick<Planned, 'title' | 'year'> = { title: null, year: null }
    let standIns: string[] = []
    const onRecord: PreviewOptions['onRecord'] = (record, doubts) => {
      cited = { title: mainTitle(record), year: record.publicationYear ?? null }
      standIns = doubts
    }
    const options = { read, asReported, onSeries, onRecord, replace }
    const plan = await preview(context.scope(repository), id, options)
    return { ...plan, ...cited, id, warnings: [...new Set([...plan.warnings, ...standIns])] }
  }

  for await (const { id, doi, differences, ...plan } of withTheirSeries()) {
    // The ledger would catch this, but a dry run leaves nothing in the ledger.
    const isFirst = doi !== null && (plan.action === 'register' || plan.action === 'takeover')
    const otherClaimant = isFirst ? claimed.get(doi) : undefined
    if (isFirst && !otherClaimant) claimed.set(doi, id)
    if (otherClaimant === id) continue
    const action = otherClaimant ? 'fail' : plan.action
    actions[action]++
    const reason = otherClaimant
      ? `The DOI ${doi} is also claimed by ${otherClaimant}.`
      : plan.reason
    const { title, year, url, warnings } = plan
    const held = plan.held?.message ?? null
    const planned = { id, doi, action, reason, held, title, year, url, warnings }
    summary.add(planned)
    onObject?.(planned)
    if (plan.held) report.held = (report.held ?? 0) + 1
    if (action === 'register' && doi === null && plan.url) newSites.add(new URL(plan.url).origin)
    if (action === 'fail') {
      report.failures.push({ id, doi, error: reason })
    } else if (action === 'hide' || action === 'restore' || differences.length > 0) {
      const change = { id, doi, action, differences }
      onChange?.(change)
      if (report.changes.length < MOST_CHANGES) report.changes.push(change)
    }
  }
  const warning = checkLedger && newSites.size > 0 && (await ledgerWarning(context, [...newSites]))
  const { objects, leftAlone, warned } = summary
  return { ...report, objects, leftAlone, warned, ...(warning && { warning }) }
}

async function ledgerWarning(
  { unknownDois, settings }: BulkContext,
  sites: string[],
): Promise<string | null> {
  try {
    const lacking = await unknownDois.find(settings.current, sites, { waits: true })
    const advice =
      'If the ledger was lost or restored, objects that do not hold their DOIs would get second ones. Run fastify-doi recover first.'
    return lacking && `${describeLacking(lacking)} ${advice}`
  } catch (error) {
    return `Whether the ledger knows all of this site's DOIs could not be checked. ${messageOf(error)}`
  }
}
