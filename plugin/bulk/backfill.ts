import { messageOf } from '../../hooks/errors.js'
import { idOf, whyNotAnId } from '../../hooks/events.js'
import type { IdOrObject } from '../../hooks/repository.js'
import { findObject } from '../ledger/objects.js'
import { HOST, type ObjectName, refOf } from '../ledger/ref.js'
import type { Service } from '../service.js'
import { type BulkReport, outcomeOf, type SendOptions } from './outcome.js'
import { type Rehearsal, type RehearsalOptions, rehearse } from './rehearsal.js'
import { Pass, requireEnabled } from './run.js'

export interface BackfillOptions extends SendOptions, RehearsalOptions {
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
export type BackfillRehearsal = Rehearsal & { unknown: UnknownId[] }

/** Reports objects as their hooks would, behind live edits. The queue is all that it needs to resume. */
export async function backfill(
  service: Service,
  options: BackfillOptions = {},
): Promise<BackfillReport | BackfillRehearsal> {
  service.repository(HOST)
  const pass = new Pass(service, 'backfill', options)
  const unknown: UnknownId[] = []
  const names = options.ids
    ? known(service, pass, options.ids, unknown)
    : unregistered(service, pass)
  if (options.dryRun) {
    return { ...(await rehearse(service, names, options, true)), seen: pass.run.seen, unknown }
  }

  requireEnabled(service)
  await pass.recorded(async () => {
    for await (const name of names) await pass.enqueue(name, { caller: 'host' })
  })
  return { ...(await outcomeOf(service, pass, options)), unknown }
}

/** The repository's listing, without ids that could not be stored. */
export async function* listed(
  service: Service,
  pass: Pass,
  since?: Date,
): AsyncGenerator<ObjectName> {
  for await (const id of service.worker.scope(HOST).host.listObjects(since)) {
    await pass.step()
    const fault = whyNotAnId(id)
    if (fault)
      service.log.error({ object: id.slice(0, 100) }, `A listed id ${fault}, and is passed over`)
    else yield { repository: HOST, id }
  }
}

async function* unregistered(service: Service, pass: Pass): AsyncGenerator<ObjectName> {
  for await (const name of listed(service, pass)) {
    const entry = await findObject(service.ledger.db, { ref: refOf(name) })
    if (entry?.state !== 'registered') yield name
  }
}

/** A mistyped id is reported, not queued: the worker would ask the host for it without end. */
async function* known(
  service: Service,
  pass: Pass,
  ids: readonly IdOrObject[],
  unknown: UnknownId[],
): AsyncGenerator<ObjectName> {
  const { host } = service.worker.scope(HOST)
  const met = new Set<string>()
  for (const [index, given] of ids.entries()) {
    await pass.step(ids.length)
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
      !(await findObject(service.ledger.db, { ref: refOf({ repository: HOST, id }) }))
    if (answer === null || isGone)
      unknown.push({ index, id, error: 'The repository has no such object.' })
    else yield { repository: HOST, id }
  }
}
