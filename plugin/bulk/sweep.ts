import { findFact, saveFact, settleNote } from '../ledger/facts.js'
import type { Lane } from '../ledger/enqueue.js'
import { findObject, walkObjects } from '../ledger/objects.js'
import { HOST, refOf } from '../ledger/ref.js'
import type { Service } from '../service.js'
import { listed } from './backfill.js'
import { Pass } from './run.js'

/** Its note is when following began; its counter, when the latest whole listing did. */
const POSITION = 'follow position'
/** For a change that commits after its own timestamp, and for a host whose clock is behind. */
const OVERLAP_MS = 120_000

/** Finds what no hook reported: in the repository's listing, and among what the ledger holds. */
export async function sweep(service: Service): Promise<void> {
  const { db } = service.ledger
  const pass = new Pass(service, 'sweep')
  await pass.recorded(async () => {
    // A listing never reports a deletion, and seldom a change of access.
    const states = ['registered', 'hidden', 'private', 'failed'] as const
    for await (const name of walkObjects(db, { states: [...states], before: pass.run.started })) {
      await pass.step()
      if (service.repositories.has(name.repository))
        await pass.enqueue(name, { caller: 'neighbour' })
    }
    if (!service.repositories.get(HOST)?.listObjects) return
    // What is older than following is left to a backfill, which asks before it mints.
    const origin = service.settings.current.followMs ? await followOrigin(service) : undefined
    await queueListed(service, pass, 'backlog', origin)
  })
}

/** Queues what has changed since the stored position, which moves only once a listing is whole. */
export async function follow(service: Service): Promise<void> {
  const { db } = service.ledger
  const now = Date.now()
  const origin = await followOrigin(service)
  const position = (await findFact(db, POSITION))?.counter ?? 0
  await queueListed(
    service,
    new Pass(service, 'sweep'),
    'live',
    Math.max(origin, position - OVERLAP_MS),
  )
  await saveFact(db, POSITION, { counter: now })
}

export async function followOrigin({ ledger }: Service): Promise<number> {
  return Number(await settleNote(ledger.db, POSITION, String(Date.now())))
}

async function queueListed(
  service: Service,
  pass: Pass,
  lane: Lane,
  since: number | undefined,
): Promise<void> {
  for await (const name of listed(
    service,
    pass,
    since === undefined ? undefined : new Date(since),
  )) {
    const entry = await findObject(service.ledger.db, { ref: refOf(name) })
    // One that is known gets a mere look, which does not send a refused record again.
    const isNews = !entry?.eligible || entry.deleted !== null
    const wasJustQueued = lane === 'backlog' && entry?.state
    if (isNews || !wasJustQueued)
      await pass.enqueue(name, { caller: isNews ? 'host' : 'neighbour', lane })
  }
}
