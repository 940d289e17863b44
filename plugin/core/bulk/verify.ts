import { pMapIterable } from 'p-map'
import { DoiError } from '../../../hooks/errors.js'
import type { IdOrObject } from '../../../hooks/repository.js'
import { deleteHold, walkHolds } from '../ledger/holds.js'
import { type ObjectName, refOf } from '../ledger/ref.js'
import { findRegistration } from '../ledger/registrations.js'
import type { Difference } from '../sync/differences.js'
import type { BulkContext } from './context.js'
import { type Drift, inspect } from './inspect.js'
import { whyNotRepaired } from './not-repaired.js'
import type { Failure } from './outcome.js'
import { chosen } from './resync.js'
import { type BulkOptions, BulkRun, requireEnabled } from './run.js'

export type { Drift }

/** So many unreadable DOIs in a row are an outage, which no report of each would describe. */
const MOST_UNREADABLE_IN_A_ROW = 10
const DRIFTS_STORED = 100

export interface VerifyOptions extends BulkOptions {
  /** Ids or DOIs. Without them: every DOI that was ever published. */
  ids?: readonly IdOrObject[]
  /** Send the record again, or hide it again, where it has drifted. */
  repair?: boolean
}

export interface VerifyReport {
  checked: number
  drifted: Drift[]
  unreadable: Failure[]
  /** DOIs with nothing to compare: reserved, waiting to be sent, or not public. Absent if none. */
  notCompared?: number
}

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
    states: ['registered', 'hidden', 'failed', 'pending', 'private', 'reserved'],
  })
  return run.recorded(async () => {
    const { outdated, ...report } = await inspectAll(context, names)
    const isWithdrawn = ({ property, after }: Difference): boolean =>
      property === 'state' && after[0] === 'hidden'
    const repairable = report.drifted.filter(
      (drift) => options.repair && !(unattended && drift.differences.some(isWithdrawn)),
    )
    const reason = { caller: 'admin', resend: true, forced: true, unattended } as const
    const queued = [...repairable, ...(options.repair ? outdated : [])]
    await run.enqueue(queued.map(({ repository, id }) => ({ repository, id, ...reason })))
    if (!options.ids) await liftRepairHolds(context, report)
    if (queued.length > 0) await context.drain()
    for (const drift of repairable) {
      drift.repaired = (await inspect(context, drift)) === 'same'
      if (!drift.repaired) drift.notRepaired = await whyNotRepaired(context, drift)
    }

    const { checked, drifted, unreadable, notCompared } = report
    const counts = {
      checked,
      drifted: drifted.length,
      repaired: drifted.filter(({ repaired }) => repaired).length,
      unreadable: unreadable.length,
      notCompared,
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

function summary({ doi, repaired, notRepaired, differences }: Drift): object {
  return { doi, repaired, notRepaired, properties: differences.map(({ property }) => property) }
}

async function inspectAll(
  context: BulkContext,
  names: AsyncIterable<ObjectName>,
): Promise<VerifyReport & { outdated: ObjectName[] }> {
  const report: VerifyReport = { checked: 0, drifted: [], unreadable: [] }
  const outdated: ObjectName[] = []
  const { concurrency } = context.settings.current
  let inARow = 0
  const inspectOrCount = async (name: ObjectName): ReturnType<typeof inspect> => {
    const finding = await inspect(context, name)
    if (finding !== 'skipped') return finding
    const known = await findRegistration(context.ledger.db, { ref: refOf(name) })
    if (known?.disclosed) report.notCompared = (report.notCompared ?? 0) + 1
    return finding
  }
  for await (const finding of pMapIterable(names, inspectOrCount, { concurrency })) {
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
    if (finding === 'same') continue
    if ('drift' in finding) report.drifted.push(finding.drift)
    else outdated.push(finding.outdated)
  }
  return { ...report, outdated }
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
