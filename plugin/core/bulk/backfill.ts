import { messageOf } from '../../../hooks/errors.js'
import { idOf, whyNotAnId } from '../../../hooks/events.js'
import type { IdOrObject } from '../../../hooks/repository.js'
import { findObject, findObjects } from '../ledger/objects.js'
import { HOST, type ObjectName, refOf } from '../ledger/ref.js'
import { inBatches } from './batches.js'
import type { BulkContext } from './context.js'
import { dryRun, type DryRunOptions, type DryRunReport } from './dry-run.js'
import { type BulkReport, outcomeOf, type SendOptions } from './outcome.js'
import { BulkRun, requireEnabled } from './run.js'

export interface BackfillOptions extends SendOptions, DryRunOptions {
  /** Without them: every object of `listObjects` that has no registered DOI. */
  ids?: readonly IdOrObject[]
  /** Count and list what would happen, and write nothing. */
  dryRun?: boolean
}

/** An id of the list that the repository does not know. */
export interface UnknownId {
  /** Its place in the list, from 0. */
  index: number
  id: string
  error: string
}

export type BackfillReport = BulkReport & { unknown: UnknownId[] }
export type BackfillDryRunReport = DryRunReport & { unknown: UnknownId[] }

/** Reports objects as their hooks would, behind live edits. The queue is all that it needs to resume. */
export async function backfill(
  context: BulkContext,
  options: BackfillOptions = {},
): Promise<BackfillReport | BackfillDryRunReport> {
  context.repository(HOST)
  const run = new BulkRun(context, 'backfill', options)
  const unknown: UnknownId[] = []
  const names = options.ids ? known(context, run, options.ids, unknown) : unregistered(context, run)
  if (options.dryRun) {
    return { ...(await dryRun(context, names, options, true)), seen: run.row.seen, unknown }
  }

  requireEnabled(context)
  await run.recorded(() => run.enqueueEach(names, { caller: 'host' }))
  return { ...(await outcomeOf(context, run, options)), unknown }
}

/** The repository's listing, without ids that could not be stored. */
export async function* listed(
  context: BulkContext,
  run: BulkRun,
  since?: Date,
): AsyncGenerator<ObjectName> {
  for await (const id of context.scope(HOST).host.listObjects(since)) {
    await run.step()
    const fault = whyNotAnId(id)
    if (fault)
      context.log.error({ object: id.slice(0, 100) }, `A listed id ${fault}, and is passed over`)
    else yield { repository: HOST, id }
  }
}

async function* unregistered(context: BulkContext, run: BulkRun): AsyncGenerator<ObjectName> {
  for await (const names of inBatches(listed(context, run))) {
    const entries = await findObjects(context.ledger.db, names.map(refOf))
    yield* names.filter((name) => entries.get(refOf(name))?.state !== 'registered')
  }
}

/** A mistyped id is reported, not queued: the worker would ask the host for it without end. */
async function* known(
  context: BulkContext,
  run: BulkRun,
  ids: readonly IdOrObject[],
  unknown: UnknownId[],
): AsyncGenerator<ObjectName> {
  const { host } = context.scope(HOST)
  const met = new Set<string>()
  for (const [index, given] of ids.entries()) {
    await run.step(ids.length)
    let id: string
    try {
      id = idOf(given)
    } catch (error) {
      unknown.push({ index, id: JSON.stringify(given) ?? '', error: messageOf(error) })
      continue
    }
    if (met.has(id)) continue
    met.add(id)
    // A host that fails may well know the id: the worker will ask again.
    const answer = await host.getObject(id).catch(() => undefined)
    const isGone =
      answer === 'deleted' &&
      !(await findObject(context.ledger.db, { ref: refOf({ repository: HOST, id }) }))
    if (answer === null || isGone)
      unknown.push({ index, id, error: 'The repository has no such object.' })
    else yield { repository: HOST, id }
  }
}
