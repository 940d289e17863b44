import { DoiError } from '../../../hooks/errors.js'
import type { HoldReason } from '../../../hooks/holds.js'
import type { IdOrObject } from '../../../hooks/repository.js'
import {
  decideHold,
  findHolds,
  type HoldDetails,
  type StoredHold,
  walkHolds,
} from '../ledger/holds.js'
import { type ObjectName, refOf } from '../ledger/ref.js'
import { findListed } from '../sync/status.js'
import type { BulkContext } from './context.js'
import { type BulkReport, outcomeOf, type SendOptions } from './outcome.js'
import { BulkRun, requireEnabled } from './run.js'

/** A change that waits for an admin. */
export interface Hold extends ObjectName, HoldDetails {
  reason: HoldReason
  /** As an ISO time. */
  since: string
}

export interface HeldOptions {
  reason?: HoldReason
  /** Default: all. */
  limit?: number
}

export interface DecisionOptions extends SendOptions {
  /** Ids or DOIs. Without them: all that wait. */
  ids?: readonly IdOrObject[]
  /** Only those that wait for this reason. */
  reason?: HoldReason
}

export async function held({ ledger }: BulkContext, options: HeldOptions = {}): Promise<Hold[]> {
  const found: Hold[] = []
  for await (const hold of walkHolds(ledger.db, options.reason)) {
    if (found.length >= (options.limit ?? Infinity)) break
    const { repository, id, doi, title, reason, message, action, differences } = hold
    const since = new Date(hold.since).toISOString()
    found.push({ repository, id, doi, title, reason, message, action, since, differences })
  }
  return found
}

export function approve(context: BulkContext, options: DecisionOptions = {}): Promise<BulkReport> {
  requireEnabled(context)
  return decide(context, 'approved', options)
}

export function reject(context: BulkContext, options: DecisionOptions = {}): Promise<BulkReport> {
  return decide(context, 'rejected', options)
}

async function decide(
  context: BulkContext,
  decision: 'approved' | 'rejected',
  options: DecisionOptions,
): Promise<BulkReport> {
  const { ledger } = context
  const { ids, reason } = options
  const run = new BulkRun(context, 'retry', options)
  // Those that the approvals themselves bring up, for another reason, have not been seen by anybody.
  const isOld = ({ since }: StoredHold): boolean =>
    !!ids || since <= run.row.started || since > Date.now()
  for await (const hold of ids ? await named(context, ids, reason) : walkHolds(ledger.db, reason)) {
    await run.step(ids?.length)
    // An approval is the admin's word. After a rejection, a job only writes down how things stand.
    const asked =
      decision === 'approved'
        ? ({ caller: 'admin' } as const)
        : ({ caller: 'recheck', unattended: true } as const)
    await ledger.db.transaction(async (trx) => {
      if (!isOld(hold)) return
      // The queue's row first, as a job takes them.
      await ledger.enqueue(hold, { lane: 'backlog', ...asked }, trx)
      if (!(await decideHold(trx, hold, decision))) throw changedMeanwhile(hold)
      run.row.queued++
    })
    context.worker.wake()
  }
  return outcomeOf(context, run, options)
}

/** All are checked before any is touched. By its name, a rejected change can still be approved. */
async function named(
  { ledger: { db }, repositories }: BulkContext,
  ids: readonly IdOrObject[],
  reason: HoldReason | undefined,
): Promise<StoredHold[]> {
  const found = new Map<string, StoredHold>()
  for (const given of ids) {
    const name = await findListed(db, given, [...repositories.keys()])
    const hold = (await findHolds(db, [refOf(name)])).get(refOf(name))
    if (!hold || hold.reason !== (reason ?? hold.reason)) {
      const message = `${name.id} is not held${reason ? ` as ${reason}` : ''}. fastify-doi held lists what is.`
      throw new DoiError('DOI_NOT_FOUND', message)
    }
    found.set(refOf(name), hold)
  }
  return [...found.values()]
}

function changedMeanwhile({ id }: StoredHold): DoiError {
  return new DoiError(
    'DOI_TRY_LATER',
    `What is held for ${id} has just changed. Look at it, and try again.`,
  )
}

/** A hold whose cause has gone is lifted by its next job. */
export async function recheckHolds(context: BulkContext): Promise<void> {
  const run = new BulkRun(context, 'retry')
  await run.enqueueEach(walkHolds(context.ledger.db), { caller: 'recheck', unattended: true })
}
