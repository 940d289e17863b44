import { setImmediate as nextTurn } from 'node:timers/promises'
import pMap, { pMapSkip } from 'p-map'
import { latestPlausibleTime } from '../clock.js'
import type { Entry, Lane } from '../ledger/enqueue.js'
import { findFact, saveFact, saveNoteIfUnset } from '../ledger/facts.js'
import { findObjects, type ObjectEntry, type ObjectFilter, walkObjects } from '../ledger/objects.js'
import { HOST, refOf } from '../ledger/ref.js'
import { isUnchanged } from '../sync/fingerprint.js'
import { listed } from './backfill.js'
import { inBatches } from './batches.js'
import type { BulkContext } from './context.js'
import { BulkRun, closingError } from './run.js'

/** Its note is when following began; its counter, when the latest whole listing did. */
const POSITION = 'follow position'
/** For a change that commits after its own timestamp, and for a host whose clock is behind. */
const OVERLAP_MS = 120_000

const SWEPT: NonNullable<ObjectFilter['states']> = [
  'registered',
  'hidden',
  'private',
  'failed',
  'excluded',
  'held',
]

/** Finds what no hook reported: in the repository's listing, and among what the ledger holds. */
export async function sweep(context: BulkContext): Promise<void> {
  const { db } = context.ledger
  const run = new BulkRun(context, 'sweep')
  await run.recorded(async () => {
    // Only under an owner does a reserved DOI have a record to keep up to date.
    const reserved = context.repositories.get(HOST)?.doiOwner?.() ? (['reserved'] as const) : []
    // A listing never reports a deletion, and seldom a change of access.
    const known = walkObjects(db, { states: [...SWEPT, ...reserved], before: run.row.started })
    for await (const entries of inBatches(known)) {
      for (let count = 0; count < entries.length; count++) await run.step()
      const ours = entries.filter(({ repository }) => context.repositories.has(repository))
      await run.enqueue(await rechecks(context, ours, 'backlog'))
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
  const stored = (await findFact(db, POSITION))?.counter ?? 0
  // Nobody knows when a listing was made whose clock was ahead, so all since the origin is listed.
  const position = stored > latestPlausibleTime() ? 0 : stored
  await queueListed(
    context,
    new BulkRun(context, 'sweep'),
    'live',
    Math.max(origin, position - OVERLAP_MS),
  )
  await saveFact(db, POSITION, { counter: now })
}

export async function followOrigin({ ledger }: BulkContext): Promise<number> {
  const origin = Number(await saveNoteIfUnset(ledger.db, POSITION, String(Date.now())))
  if (origin <= latestPlausibleTime()) return origin
  const present = Date.now() - OVERLAP_MS
  await saveFact(ledger.db, POSITION, { note: String(present) })
  return present
}

/** For those that may have changed. A recheck does not send a refused record again. */
async function rechecks(
  context: BulkContext,
  entries: Pick<ObjectEntry, 'repository' | 'id' | 'fingerprint' | 'deleted'>[],
  lane: Lane,
): Promise<Entry[]> {
  return pMap(
    entries,
    async ({ repository, ...entry }) => {
      if (context.stopped) throw closingError()
      // A host that answers at once must still get its own turns.
      await nextTurn()
      if (await isUnchanged(context.scope(repository), entry)) return pMapSkip
      return { repository, id: entry.id, caller: 'recheck', lane, unattended: true } as const
    },
    { concurrency: context.settings.current.concurrency },
  )
}

async function queueListed(
  context: BulkContext,
  run: BulkRun,
  lane: Lane,
  since: number | undefined,
): Promise<void> {
  const listing = listed(context, run, since === undefined ? undefined : new Date(since))
  for await (const names of inBatches(listing)) {
    const entries = await findObjects(context.ledger.db, names.map(refOf))
    const isNew = (entry: ObjectEntry | undefined): boolean =>
      !entry?.eligible || entry.deleted !== null
    const fresh = names.filter((name) => isNew(entries.get(refOf(name))))
    // A sweep has just been through those that have a state.
    const known = [...entries.values()].filter(
      (entry) => !isNew(entry) && !(lane === 'backlog' && entry.state),
    )
    await run.enqueue([
      ...fresh.map((name) => ({ ...name, caller: 'host', lane, unattended: true }) as const),
      ...(await rechecks(context, known, lane)),
    ])
  }
}
