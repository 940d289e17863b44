import type { HoldReason } from '../../hooks/holds.js'
import { countHolds } from './ledger/holds.js'
import {
  countQueue,
  countStates,
  type FailureGroup,
  groupFailures,
  latestPendingError,
  type QueueCounts,
  type StateCounts,
} from './ledger/overview.js'
import type { PauseState } from './sync/pause.js'
import type { WorkerContext } from './sync/worker.js'

const FAILURE_GROUPS = 50

/** The answer to "are all our DOIs right?", as far as the ledger knows it. */
export interface Overview {
  enabled: boolean
  /** Null while sending goes on. */
  paused: { cause: PauseState['cause'] | 'disabled'; reason: string; until: string | null } | null
  counts: StateCounts
  queue: QueueCounts
  /** The latest failure that is waiting to be retried. */
  setback: string | null
  failures: FailureGroup[]
  /** How many of the pending wait for an admin, by reason. */
  held: Partial<Record<HoldReason, number>>
  /** Why the latest edit of the properties file is not in force. */
  settingsProblem: string | null
}

export async function overview({ ledger, settings, registrar }: WorkerContext): Promise<Overview> {
  const { enabled } = settings.current
  await ledger.fold()
  const db = await ledger.forScans()
  const queue = await countQueue(db)
  const latest = await registrar.pause.refresh()
  // With nothing to send, nothing probes whether an outage has ended.
  const pause = latest?.cause === 'outage' && queue.depth === 0 ? null : latest
  const until = pause && pause.until > Date.now() ? new Date(pause.until).toISOString() : null
  return {
    enabled,
    paused: enabled
      ? pause && { cause: pause.cause, reason: pause.reason, until }
      : { cause: 'disabled', reason: 'doi.enabled is false', until: null },
    counts: await countStates(db, ledger.dialect),
    queue,
    setback: await latestPendingError(db),
    failures: await groupFailures(db, FAILURE_GROUPS),
    held: await countHolds(db),
    settingsProblem: settings.problem,
  }
}
