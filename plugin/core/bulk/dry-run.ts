import { pMapIterable } from 'p-map'
import type { Doi } from '../../../crosswalks/doi.js'
import type { ObjectName } from '../ledger/ref.js'
import { type DoiPreview, preview } from '../sync/preview.js'
import type { BulkContext } from './context.js'
import type { Failure } from './outcome.js'
import { readWithRetries } from './read-with-retries.js'

const MOST_CHANGES = 1000

export interface Change extends Pick<DoiPreview, 'action' | 'doi' | 'differences'> {
  id: string
}

/** What a run would do. */
export interface DryRunReport {
  seen: number
  /** `register` is the number of DOIs that would be minted. */
  actions: Record<DoiPreview['action'], number>
  /** All that would fail. */
  failures: Failure[]
  /** The first thousand records that would change at the registrar, and how. */
  changes: Change[]
}

export interface DryRunOptions {
  /** Read the DOIs that may exist already, to tell a takeover from a new DOI. Default: true. */
  compare?: boolean
  /** Told of every change, not only of the first thousand. */
  onChange?: (change: Change) => void
}

/** Previews each object. It writes nothing, here or at the registrar. A backfill's are `asReported`. */
export async function dryRun(
  context: BulkContext,
  names: AsyncIterable<ObjectName>,
  { compare = true, onChange }: DryRunOptions,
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
  const report: Omit<DryRunReport, 'seen'> = { actions, failures: [], changes: [] }
  const { concurrency } = context.settings.current
  const claimed = new Map<string, string>()
  const read = compare ? (doi: Doi) => readWithRetries(context, doi) : undefined
  const series = new Map<string, ObjectName>()
  async function* withTheirSeries(): AsyncGenerator<DoiPreview & { id: string }> {
    yield* pMapIterable(names, previewOne, { concurrency })
    // A listing does not hold them.
    if (asReported) yield* pMapIterable([...series.values()], previewOne, { concurrency })
  }
  const previewOne = async ({
    repository,
    id,
  }: ObjectName): Promise<DoiPreview & { id: string }> => {
    context.repository(repository)
    const onSeries = (seriesId: string): void =>
      void series.set(seriesId, { repository, id: seriesId })
    const options = { read, asReported, onSeries }
    return { ...(await preview(context.scope(repository), id, options)), id }
  }

  for await (const { id, doi, differences, ...plan } of withTheirSeries()) {
    // The ledger would catch this, but a dry run leaves nothing in the ledger.
    const isFirst = doi !== null && (plan.action === 'register' || plan.action === 'takeover')
    const otherClaimant = isFirst ? claimed.get(doi) : undefined
    if (isFirst && !otherClaimant) claimed.set(doi, id)
    if (otherClaimant === id) continue
    const action = otherClaimant ? 'fail' : plan.action
    actions[action]++
    if (action === 'fail') {
      report.failures.push({
        id,
        doi,
        error: otherClaimant ? `The DOI ${doi} is also claimed by ${otherClaimant}.` : plan.reason,
      })
    } else if (action === 'hide' || action === 'restore' || differences.length > 0) {
      const change = { id, doi, action, differences }
      onChange?.(change)
      if (report.changes.length < MOST_CHANGES) report.changes.push(change)
    }
  }
  return report
}
