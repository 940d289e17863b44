import { DoiError } from '../../../hooks/errors.js'
import type { IdOrObject } from '../../../hooks/repository.js'
import { type ObjectFilter, walkObjects } from '../ledger/objects.js'
import type { ObjectName } from '../ledger/ref.js'
import { findListed } from '../sync/status.js'
import type { BulkContext } from './context.js'
import { dryRun, type DryRunOptions, type DryRunReport } from './dry-run.js'
import { type BulkReport, outcomeOf, type SendOptions } from './outcome.js'
import { BulkRun, requireEnabled } from './run.js'

export interface ResyncOptions extends SendOptions, DryRunOptions {
  /** Ids or DOIs. Without them: every registered DOI. */
  ids?: readonly IdOrObject[]
  /** Show the differences, and write nothing. */
  dryRun?: boolean
  /** Drop what a takeover has kept of an earlier system's record. It needs `ids`. */
  replace?: boolean
}

export interface RetryFailedOptions extends SendOptions {
  /** Ids or DOIs. Without them: all that failed. */
  ids?: readonly IdOrObject[]
  /** Only the failures of this group. */
  cause?: string
  /** As for `retry`. It needs `ids`. */
  force?: boolean
}

/** Makes the records again, after a changed crosswalk or URL template, and sends those that differ. */
export async function resync(
  context: BulkContext,
  options: ResyncOptions = {},
): Promise<BulkReport | DryRunReport> {
  const { replace } = options
  if (replace && !options.ids)
    throw new DoiError(
      'DOI_BAD_OPTION',
      'replace can change citations, so it needs the ids or DOIs. For all, set doi.takeover=replace.',
    )
  const run = new BulkRun(context, 'resync', options)
  const names = await chosen(context, run, options.ids, {
    states: ['registered', 'held'],
    withDoi: true,
  })
  if (options.dryRun) return { ...(await dryRun(context, names, options)), seen: run.row.seen }
  requireEnabled(context)
  await run.recorded(() => run.enqueueEach(names, { caller: 'admin', replace }))
  return outcomeOf(context, run, options)
}

/** Queues what is parked. Without a choice, whatever waits for its next attempt is tried now too. */
export async function retryFailed(
  context: BulkContext,
  options: RetryFailedOptions = {},
): Promise<BulkReport> {
  const { ids, cause, force = false } = options
  requireEnabled(context)
  if (force && !ids)
    throw new DoiError('DOI_BAD_OPTION', 'force overrules a safeguard, so it needs the ids or DOIs')
  const run = new BulkRun(context, 'retry', options)
  const names = await chosen(context, run, ids, { states: ['failed'], cause })
  await (ids || cause ? context.registrar.pause.probeNow() : context.retryAllNow())
  await run.recorded(() => run.enqueueEach(names, { caller: 'admin', forced: force }))
  return outcomeOf(context, run, options)
}

/** The named objects, all checked before any is touched, or else those that match the filter. */
export async function chosen(
  context: BulkContext,
  run: BulkRun,
  ids: readonly IdOrObject[] | undefined,
  filter: ObjectFilter,
): Promise<AsyncIterable<ObjectName>> {
  const named: ObjectName[] = []
  for (const id of ids ?? []) named.push(await findListed(context.ledger.db, id))
  return (async function* () {
    for await (const { repository, id } of ids ? named : walkObjects(context.ledger.db, filter)) {
      await run.step(ids?.length)
      yield { repository, id }
    }
  })()
}
