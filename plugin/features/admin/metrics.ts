import type { Registry } from 'prom-client'
import { HOLD_REASONS } from '../../../hooks/holds.js'
import type { DoiApi } from '../../core/api.js'
import { HELD } from '../../core/ledger/objects.js'
import type { Overview } from '../../core/overview.js'
import type { Observer } from '../../core/sync/outcome.js'

/** Several Prometheus servers may scrape, and counting a large ledger takes a while. */
const CACHE_MS = 2000
const PAUSE_CAUSES = ['disabled', 'outage', 'credentials', 'throttled']

type Labels = Record<string, string>
type Sample = [labels: Labels, value: number]

const GAUGES: Record<string, { help: string; label?: string; read(now: Overview): Sample[] }> = {
  doi_objects: {
    help: 'Objects and reserved DOIs in the ledger, by state',
    label: 'state',
    read: ({ counts }) =>
      Object.entries({ ...counts, excluded: counts.excluded ?? 0 }).map(([state, count]) => [
        { state },
        count,
      ]),
  },
  doi_held: {
    help: 'Changes that wait for an admin, by reason',
    label: 'reason',
    read: ({ held }) => HOLD_REASONS.map((reason) => [{ reason }, held[reason] ?? 0]),
  },
  doi_queue_depth: {
    help: 'Objects that are due, in flight or waiting to be retried',
    read: ({ queue }) => [[{}, queue.depth]],
  },
  doi_queue_retrying: {
    help: 'Queued objects whose latest attempt failed',
    read: ({ queue }) => [[{}, queue.retrying]],
  },
  doi_queue_backlog: {
    help: 'Queued objects that bulk work put there',
    read: ({ queue }) => [[{}, queue.backlog]],
  },
  doi_queue_scheduled: {
    help: 'Objects that wait for an embargo or a lease to end',
    read: ({ queue }) => [[{}, queue.scheduled]],
  },
  doi_queue_oldest_age_seconds: {
    help: 'How long the oldest queued object has waited',
    read: ({ queue }) => [[{}, (queue.oldestAgeMs ?? 0) / 1000]],
  },
  doi_paused: {
    help: '1 while sending is paused for this cause',
    label: 'cause',
    read: ({ paused }) => PAUSE_CAUSES.map((cause) => [{ cause }, Number(paused?.cause === cause)]),
  },
  doi_settings_refused: {
    help: '1 while the latest edit of the properties is not in force',
    read: ({ settingsProblem }) => [[{}, Number(settingsProblem !== null)]],
  },
}

const COUNTERS = {
  doi_jobs_total: {
    help: 'Looks at an object that this instance has finished, by the state that they ended in',
    labelNames: ['lane', 'state'],
  },
  doi_job_errors_total: { help: 'Looks that ended in an error, by its code', labelNames: ['code'] },
  doi_minted_total: {
    help: 'DOIs that this instance published for the first time',
    labelNames: [],
  },
}

/** Counts from the start, but loads the Prometheus client only for the first scrape. */
export class Metrics {
  private readonly tallies = new Map<string, { name: string; labels: Labels; value: number }>()
  private registry: Promise<Registry> | undefined
  private cached: { overview: Promise<Overview>; until: number } | undefined

  constructor(private readonly api: DoiApi) {}

  readonly observe: Observer = async (trx, { entry: { state, code }, lane, firstPublication }) => {
    const count = (): void => {
      this.count('doi_jobs_total', { lane, state: state ?? 'none' })
      if (code && code !== HELD) this.count('doi_job_errors_total', { code })
      if (firstPublication) this.count('doi_minted_total', {})
    }
    trx.executionPromise.then(count, () => {})
  }

  async scrape(): Promise<{ type: string; text: string }> {
    const registry = await (this.registry ??= this.openRegistry())
    return { type: registry.contentType, text: await registry.metrics() }
  }

  private count(name: keyof typeof COUNTERS, labels: Labels): void {
    const key = [name, ...Object.values(labels)].join(' ')
    this.tallies.set(key, { name, labels, value: (this.tallies.get(key)?.value ?? 0) + 1 })
  }

  private overview(): Promise<Overview> {
    if (!this.cached || this.cached.until < Date.now())
      this.cached = { overview: this.api.overview(), until: Date.now() + CACHE_MS }
    return this.cached.overview
  }

  private async openRegistry(): Promise<Registry> {
    const { Counter, Gauge, Registry } = await import('prom-client')
    const registry = new Registry()
    const registers = [registry]
    for (const [name, row] of Object.entries(GAUGES)) {
      const collect = async (): Promise<void> => {
        for (const [labels, value] of row.read(await this.overview())) gauge.set(labels, value)
      }
      const labelNames = row.label ? [row.label] : []
      const gauge = new Gauge({ name, help: row.help, labelNames, registers, collect })
    }
    for (const [name, row] of Object.entries(COUNTERS)) {
      const collect = (): void => {
        counter.reset()
        for (const tally of this.tallies.values())
          if (tally.name === name) counter.inc(tally.labels, tally.value)
      }
      const counter = new Counter<string>({ name, ...row, registers, collect })
    }
    return registry
  }
}
