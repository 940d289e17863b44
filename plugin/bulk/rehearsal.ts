import { pMapIterable } from 'p-map'
import type { Doi } from '../../crosswalks/doi.js'
import type { ObjectName } from '../ledger/ref.js'
import type { Service } from '../service.js'
import { type DoiPreview, preview } from '../sync/preview.js'
import type { Failure } from './outcome.js'
import { readPatiently } from './patient-read.js'

const MOST_CHANGES = 1000

export interface Change extends Pick<DoiPreview, 'action' | 'doi' | 'differences'> {
  id: string
}

/** What a run would do. */
export interface Rehearsal {
  seen: number
  /** `register` is the number of DOIs that would be minted. */
  actions: Record<DoiPreview['action'], number>
  /** All that would fail. */
  failures: Failure[]
  /** The first thousand records that would change at the registrar, and how. */
  changes: Change[]
}

export interface RehearsalOptions {
  /** Read the DOIs that may exist already, to tell a takeover from a new DOI. Default: true. */
  compare?: boolean
  /** Told of every change, not only of the first thousand. */
  onChange?: (change: Change) => void
}

/** Previews each object. It writes nothing, here or at the registrar. A backfill's are `asReported`. */
export async function rehearse(
  service: Service,
  names: AsyncIterable<ObjectName>,
  { compare = true, onChange }: RehearsalOptions,
  asReported = false,
): Promise<Omit<Rehearsal, 'seen'>> {
  const actions = {
    register: 0,
    takeover: 0,
    update: 0,
    restore: 0,
    hide: 0,
    nothing: 0,
    fail: 0,
  }
  const report: Omit<Rehearsal, 'seen'> = { actions, failures: [], changes: [] }
  const { concurrency } = service.settings.current
  const claimed = new Map<string, string>()
  const read = compare ? (doi: Doi) => readPatiently(service, doi) : undefined
  const series = new Map<string, ObjectName>()
  async function* withTheirSeries(): AsyncGenerator<DoiPreview & { id: string }> {
    yield* pMapIterable(names, look, { concurrency })
    // A listing does not hold them.
    if (asReported) yield* pMapIterable([...series.values()], look, { concurrency })
  }
  const look = async ({ repository, id }: ObjectName): Promise<DoiPreview & { id: string }> => {
    service.repository(repository)
    const onSeries = (seriesId: string): void =>
      void series.set(seriesId, { repository, id: seriesId })
    const options = { read, asReported, onSeries }
    return { ...(await preview(service.worker.scope(repository), id, options)), id }
  }

  for await (const { id, doi, differences, ...plan } of withTheirSeries()) {
    // The ledger would catch this, but a rehearsal leaves nothing in the ledger.
    const isFirst = doi !== null && (plan.action === 'register' || plan.action === 'takeover')
    const rival = isFirst ? claimed.get(doi) : undefined
    if (isFirst && !rival) claimed.set(doi, id)
    if (rival === id) continue
    const action = rival ? 'fail' : plan.action
    actions[action]++
    if (action === 'fail') {
      report.failures.push({
        id,
        doi,
        error: rival ? `The DOI ${doi} is also claimed by ${rival}.` : plan.reason,
      })
    } else if (action === 'hide' || action === 'restore' || differences.length > 0) {
      const change = { id, doi, action, differences }
      onChange?.(change)
      if (report.changes.length < MOST_CHANGES) report.changes.push(change)
    }
  }
  return report
}
