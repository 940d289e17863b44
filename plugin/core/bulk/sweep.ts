import type { Lane } from '../ledger/enqueue.js'
import { findFact, saveFact, saveNoteIfUnset } from '../ledger/facts.js'
import { findObject, walkObjects } from '../ledger/objects.js'
import { HOST, refOf } from '../ledger/ref.js'
import { listed } from './backfill.js'
import type { BulkContext } from './context.js'
import { BulkRun } from './run.js'

/** Its note is when following began; its counter, when the latest whole listing did. */
const POSITION = 'follow position'
/** For a change that commits after its own timestamp, and for a host whose clock is behind. */
const OVERLAP_MS = 120_000

/** Finds what no hook reported: in the repository's listing, and among what the ledger holds. */
export async function sweep(context: BulkContext): Promise<void> {
  const { db } = context.ledger
  const run = new BulkRun(context, 'sweep')
  await run.recorded(async () => {
    // A listing never reports a deletion, and seldom a change of access.
    const states = ['registered', 'hidden', 'private', 'failed'] as const
    for await (const name of walkObjects(db, { states: [...states], before: run.row.started })) {
      await run.step()
      if (context.repositories.has(name.repository)) await run.enqueue(name, { caller: 'recheck' })
    }
    if (!context.repositories.get(HOST)?.listObjects) return
    // What is older than following is left to a backfill, which asks before it mints.
    const origin = context.settings.current.followMs ? await followOrigin(context) : undefined
    await queueListed(context, run, 'backlog', origin)
  })
}

/** Queues what has changed since the stored position, which moves only once a listing is whole. */
export async function follow(context: BulkContext): Promise<void> {
  const { db } = context.ledger
  const now = Date.now()
  const origin = await followOrigin(context)
  const position = (await findFact(db, POSITION))?.counter ?? 0
  await queueListed(
    context,
    new BulkRun(context, 'sweep'),
    'live',
    Math.max(origin, position - OVERLAP_MS),
  )
  await saveFact(db, POSITION, { counter: now })
}

export async function followOrigin({ ledger }: BulkContext): Promise<number> {
  return Number(await saveNoteIfUnset(ledger.db, POSITION, String(Date.now())))
}

async function queueListed(
  context: BulkContext,
  run: BulkRun,
  lane: Lane,
  since: number | undefined,
): Promise<void> {
  for await (const name of listed(
    context,
    run,
    since === undefined ? undefined : new Date(since),
  )) {
    const entry = await findObject(context.ledger.db, { ref: refOf(name) })
    // One that is known gets a mere recheck, which does not send a refused record again.
    const isNew = !entry?.eligible || entry.deleted !== null
    const wasJustQueued = lane === 'backlog' && entry?.state
    if (isNew || !wasJustQueued)
      await run.enqueue(name, { caller: isNew ? 'host' : 'recheck', lane })
  }
}
