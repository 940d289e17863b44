import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'
import type { Knex } from 'knex'
import type { Doi } from '../../../../crosswalks/doi.js'
import type { PartialRecord } from '../../../../crosswalks/record/record.js'
import { wasPublished } from '../../../../hooks/step.js'
import type { Core } from '../../../core/feature.js'
import { retryingDeadlocks, storable } from '../../../core/ledger/database.js'
import { findFact, saveFact } from '../../../core/ledger/facts.js'
import { findEarlier } from '../../../core/ledger/history.js'
import { findHolds } from '../../../core/ledger/holds.js'
import { HELD } from '../../../core/ledger/objects.js'
import type { Ref } from '../../../core/ledger/ref.js'
import { findRegistrations, type Owned } from '../../../core/ledger/registrations.js'
import { recordIn } from '../../../core/sync/registrar-copy.js'
import { STATES } from '../schemas.js'
import { partsOf, titleAndWords } from './entry.js'

const BATCH = 50
/** A job's time is taken before it commits, and on its own instance's clock. */
const OVERLAP_MS = 10_000
const FACT = 'index position'

/** An object, and what the index has of it. */
export interface Indexed {
  ref: Ref
  state: string | null
  code: string | null
  withheld: number
  deleted: string | null
  warnings: string
  updated: number | string
  /** The object's `updated` when it was indexed. */
  stamp: number | string | null
  month: number | null
  title: string | null
  url: string | null
}

export function indexed(db: Knex): Knex.QueryBuilder {
  return db('doi_objects as o')
    .leftJoin('doi_index as i', 'i.ref', 'o.ref')
    .select('o.ref', 'o.state', 'o.code', 'o.withheld', 'o.deleted', 'o.warnings', 'o.updated')
    .select('i.stamp', 'i.month', 'i.title', 'i.url')
}

/** Indexes every object whose job has ended since the last time. A stop loses little. */
export async function indexChanges(core: Core): Promise<void> {
  const { db } = core.ledger
  const saved = (await findFact(db, FACT))?.note ?? '{}'
  const positions = JSON.parse(saved) as Record<string, number>
  const save = (): Promise<void> => saveFact(db, FACT, { note: JSON.stringify(positions) })
  for (const state of [...STATES, 'excluded', null]) {
    const settled = Date.now() - OVERLAP_MS
    const stored = positions[String(state)] ?? 0
    // One in the future was set by a wrong clock.
    let last = { updated: stored > Date.now() ? 0 : stored, ref: '' }
    for (let isFull = true; isFull && !core.stopped;) {
      const began = performance.now()
      const { updated, ref } = last
      const rows = (await indexed(db)
        .where('o.state', state)
        .where('o.updated', '>=', updated)
        .where((tie) => void tie.where('o.updated', '>', updated).orWhere('o.ref', '>', ref))
        .orderBy(['o.updated', 'o.ref'])
        .limit(BATCH)) as Indexed[]
      const end = rows.at(-1)
      if (!end) break
      await refresh(db, rows)
      last = { updated: Number(end.updated), ref: end.ref }
      positions[String(state)] = Math.min(last.updated + 1, settled)
      isFull = rows.length === BATCH
      if (!isFull) break
      // More may share that time.
      positions[String(state)] = Math.min(last.updated, settled)
      await save()
      // The host's own work comes first.
      await sleep(Math.min(performance.now() - began, 1000))
    }
  }
  if (JSON.stringify(positions) !== saved) await save()
}

/** Brings the index up to date for these objects, and their `title` and `url` with it. */
export async function refresh(db: Knex, rows: Indexed[]): Promise<void> {
  const isKept = ({ state, withheld, deleted }: Indexed): boolean =>
    state !== null && withheld === 0 && deleted === null
  const gone = rows.filter((row) => !isKept(row) && row.stamp !== null)
  for (const row of gone) Object.assign(row, { title: null, url: null })
  if (gone.length > 0)
    await retryingDeadlocks(() =>
      db('doi_index')
        .whereIn(
          'ref',
          gone.map(({ ref }) => ref),
        )
        .delete(),
    )

  const stale = rows
    .filter((row) => isKept(row) && Number(row.stamp) !== Number(row.updated))
    .sort((one, other) => (one.ref < other.ref ? -1 : 1))
  if (stale.length === 0) return
  const registrations = await findRegistrations(
    db,
    'ref',
    stale.map(({ ref }) => ref),
  )
  const months = await firstMonths(
    db,
    registrations.map(({ doi }) => doi),
  )
  const entries: object[] = []
  for (const row of stale) {
    const known = registrations.find(({ ref }) => ref === row.ref)
    const record = await recordOf(db, row, known)
    const { title, words } = titleAndWords(record)
    const url = known && wasPublished(known) && known.registrarState !== 'hidden' ? known.url : null
    Object.assign(row, { title, url })
    entries.push({
      ...{ ref: row.ref, stamp: row.updated, title: storable(title), words: storable(words), url },
      warned: Number(row.warnings !== '[]'),
      month: row.month ?? (known && months.get(known.doi)) ?? null,
      parts: known?.registrarState === 'published' ? partsOf(record) : null,
    })
    await nextTurn()
  }
  await retryingDeadlocks(() => db('doi_index').insert(entries).onConflict('ref').merge())
}

/** The registered record, or else the one that is held or was refused. */
async function recordOf(
  db: Knex,
  { ref, state, code }: Indexed,
  known: Owned | undefined,
): Promise<Partial<PartialRecord>> {
  // The plugin hides only what is private or deleted.
  if (known?.registrarState === 'hidden') return {}
  if (known?.xml) return recordIn(known.xml)
  if (code === HELD) {
    const { differences = [] } = (await findHolds(db, [ref])).get(ref) ?? {}
    return Object.fromEntries(differences.map(({ property, after }) => [property, after]))
  }
  if (!known || state !== 'failed') return {}
  return recordIn(await findEarlier(db, known.doi, Number.MAX_SAFE_INTEGER, 'payload'))
}

/** When the plugin published each, in months since the year 0, where the history still tells. */
async function firstMonths(db: Knex, dois: Doi[]): Promise<Map<Doi, number>> {
  const rows = await db('doi_history')
    .whereIn('doi', dois)
    .where({ ok: 1 })
    .groupBy('doi', 'action')
    .select('doi', 'action')
    .min<{ doi: Doi; action: string; at: number | string }[]>({ at: 'at' })
  const months = new Map<Doi, number>()
  for (const doi of dois) {
    const first = (action: string): number | string | undefined =>
      rows.find((row) => row.doi === doi && row.action === action)?.at
    const at = first('create') ?? (first('reserve') && first('update'))
    const date = new Date(Number(at))
    if (at) months.set(doi, date.getUTCFullYear() * 12 + date.getUTCMonth())
  }
  return months
}
