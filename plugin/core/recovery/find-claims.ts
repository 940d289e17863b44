import { setImmediate as nextTurn } from 'node:timers/promises'
import { pMapIterable } from 'p-map'
import { wasPublished } from '../../../hooks/step.js'
import { idsAt } from '../../../hooks/target.js'
import { listed } from '../bulk/backfill.js'
import { walkObjects } from '../ledger/objects.js'
import { HOST, refOf } from '../ledger/ref.js'
import { findRegistration } from '../ledger/registrations.js'
import { noteClaimAt, noteClaims } from './claims.js'
import type { Recovery } from './recovery.js'

/** From the cheapest evidence to the dearest, for as long as some DOI has no claim. */
export async function findClaims(recovery: Recovery): Promise<void> {
  const { context, scratch } = recovery
  const { concurrency } = context.settings.current
  const askAll = async (byRecord: boolean): Promise<void> => {
    const ask = async (id: string): Promise<void> => {
      if (byRecord && (await isSettled(recovery, id))) return
      const seriesId = await noteClaims(context.scope(HOST), scratch, id, byRecord)
      if (seriesId && !byRecord) await noteClaims(context.scope(HOST), scratch, seriesId, false)
    }
    const asking = pMapIterable(objectIds(recovery), ask, { concurrency })[Symbol.asyncIterator]()
    while (!(await asking.next()).done);
  }

  if (await scratch.hasUnclaimed()) await askAll(false)
  for await (const page of scratch.pages('open')) {
    for (const { doi, copy } of page) {
      if ((await scratch.findClaims({ doi }))[0]?.isProven) continue
      const scope = context.scope(HOST)
      for (const id of idsAt(copy?.url ?? '', doi, scope.settings))
        await noteClaimAt(scope, scratch, id, doi)
    }
    await nextTurn()
  }
  if (await scratch.hasUnclaimed()) await askAll(true)
}

async function isSettled({ context, scratch }: Recovery, id: string): Promise<boolean> {
  if ((await scratch.findClaims({ id })).length > 0) return true
  const known = await findRegistration(context.ledger.db, {
    ref: refOf({ repository: HOST, id }),
  })
  return known !== null && wasPublished(known)
}

/** Those that the host lists, and those that hooks have named, which it may not list. */
async function* objectIds({ context, bulk }: Recovery): AsyncGenerator<string> {
  if (context.repository(HOST).listObjects)
    for await (const { id } of listed(context, bulk)) yield id
  for await (const { repository, id } of walkObjects(context.ledger.db, {
    states: ['private', 'pending', 'failed', null],
  }))
    if (repository === HOST) yield id
}
