import { DoiError } from '../../hooks/errors.js'
import { idOf } from '../../hooks/events.js'
import type { IdOrObject } from '../../hooks/repository.js'
import { findObject, type ObjectFilter, walkObjects } from '../ledger/objects.js'
import { findQueued } from '../ledger/queue.js'
import { HOST, type ObjectName, refOf } from '../ledger/ref.js'
import type { Service } from '../service.js'
import { findNamed } from '../sync/status.js'
import { type BulkReport, outcomeOf, type SendOptions } from './outcome.js'
import { type Rehearsal, type RehearsalOptions, rehearse } from './rehearsal.js'
import { Pass, requireEnabled } from './run.js'

export interface ResyncOptions extends SendOptions, RehearsalOptions {
  /** Ids or DOIs. Without them: every registered DOI. */
  ids?: readonly IdOrObject[]
  /** Show the differences, and write nothing. */
  dryRun?: boolean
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
  service: Service,
  options: ResyncOptions = {},
): Promise<BulkReport | Rehearsal> {
  const pass = new Pass(service, 'resync', options)
  const names = await chosen(service, pass, options.ids, { states: ['registered'] })
  if (options.dryRun) return { ...(await rehearse(service, names, options)), seen: pass.run.seen }
  requireEnabled(service)
  await pass.recorded(async () => {
    for await (const name of names) await pass.enqueue(name, { caller: 'admin' })
  })
  return outcomeOf(service, pass, options)
}

/** Queues what is parked. Without a choice, whatever waits for its next attempt is tried now too. */
export async function retryFailed(
  service: Service,
  options: RetryFailedOptions = {},
): Promise<BulkReport> {
  const { ids, cause, force = false } = options
  requireEnabled(service)
  if (force && !ids)
    throw new DoiError('DOI_BAD_OPTION', 'force overrules a safeguard, so it needs the ids or DOIs')
  const pass = new Pass(service, 'retry', options)
  const names = await chosen(service, pass, ids, { states: ['failed'], cause })
  await (ids || cause ? service.registry.line.pause.probeNow() : service.worker.tryAfresh())
  await pass.recorded(async () => {
    for await (const name of names) await pass.enqueue(name, { caller: 'admin', forced: force })
  })
  return outcomeOf(service, pass, options)
}

/** The object in the ledger that an id or a DOI names. */
export async function findListed(
  { ledger: { db } }: Service,
  idOrDoi: IdOrObject,
): Promise<ObjectName> {
  const name = await findNamed(db, HOST, idOf(idOrDoi))
  const ref = refOf(name)
  if ((await findQueued(db, ref)) ?? (await findObject(db, { ref }))) return name
  throw new DoiError(
    'DOI_NOT_FOUND',
    `${name.id} is not in the ledger. Report it by a hook or a backfill.`,
  )
}

/** The named objects, all checked before any is touched, or else those that match the filter. */
export async function chosen(
  service: Service,
  pass: Pass,
  ids: readonly IdOrObject[] | undefined,
  filter: ObjectFilter,
): Promise<AsyncIterable<ObjectName>> {
  const named: ObjectName[] = []
  for (const id of ids ?? []) named.push(await findListed(service, id))
  return (async function* () {
    for await (const { repository, id } of ids ? named : walkObjects(service.ledger.db, filter)) {
      await pass.step(ids?.length)
      yield { repository, id }
    }
  })()
}
