import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Knex } from 'knex'
import type { Core } from '../../../core/feature.js'
import { type Ref, refOf } from '../../../core/ledger/ref.js'
import { filterObjects, type Match, type Position, type SearchFilter } from '../sql/search.js'
import { folded, PART_NAMES } from './entry.js'
import { indexed, type Indexed, refresh } from './refresh.js'

/** Of the index's rows, so that no statement holds SQLite, and with it the host, for long. */
const STRETCH = 10_000
const BATCH = 200

/** The title and URL of each object that is public, however far the background work has come. */
export async function describe(db: Knex, refs: Ref[]): Promise<Map<Ref, Indexed>> {
  const rows: Indexed[] = []
  for (let start = 0; start < refs.length; start += BATCH) {
    const some = (await indexed(db).whereIn('o.ref', refs.slice(start, start + BATCH))) as Indexed[]
    await refresh(db, some)
    rows.push(...some)
  }
  return new Map(rows.map((row) => [row.ref, row]))
}

/** By the ids or DOIs that a report names. */
export async function titlesOf(
  { ledger: { db }, repositories }: Core,
  names: string[],
): Promise<Map<string, string>> {
  const owners = await db('doi_objects')
    .whereIn('doi', names)
    .select<{ doi: string; ref: Ref }[]>('doi', 'ref')
  const candidates = [
    ...owners.map(({ doi, ref }) => [doi, ref] as const),
    ...[...repositories.keys()].flatMap((repository) =>
      names.map((id) => [id, refOf({ repository, id })] as const),
    ),
  ]
  const found = await describe(db, [...new Set(candidates.map(([, ref]) => ref))])
  return new Map(
    candidates.flatMap(([name, ref]) => {
      const title = found.get(ref)?.title
      return title ? [[name, title] as const] : []
    }),
  )
}

/** One page of the objects that have all these words, or warnings. The last indexed come first. */
export async function searchIndex(
  db: Knex,
  filter: SearchFilter & { words: string; warned: boolean },
  limit: number,
  after?: Position,
): Promise<{ matches: Match[]; next: Position | null }> {
  const found: (Match & { serial: number })[] = []
  const terms = folded(filter.words)
    .split(/[\s,]+/)
    .filter(Boolean)
  let below = after ? Math.min(Math.abs(Math.trunc(Number(after[1]))) || 0, 2 ** 53) : 2 ** 53
  while (found.length <= limit) {
    const top = await db('doi_index')
      .where('serial', '<', below)
      .orderBy('serial', 'desc')
      .first<{ serial: number | string } | undefined>('serial')
    if (!top) break
    const floor = Number(top.serial) - STRETCH
    const query = db('doi_index').whereBetween('serial', [floor, Number(top.serial)])
    if (filter.warned) query.where({ warned: 1 })
    for (const term of terms)
      query.whereRaw("words like ? escape '!'", [`%${term.replace(/[!%_]/g, '!$&')}%`])
    const rows = await query
      .orderBy('serial', 'desc')
      .limit(BATCH)
      .select<{ serial: number | string; ref: Ref }[]>('serial', 'ref')
    const objects = await filterObjects(
      db,
      rows.map(({ ref }) => ref),
      filter,
    )
    for (const { serial, ref } of rows) {
      const match = objects.get(ref)
      if (match) found.push({ ...match, serial: Number(serial) })
    }
    below = rows.length === BATCH ? Number(rows.at(-1)?.serial) : floor
    await nextTurn()
  }
  const last = found.length > limit && found[limit - 1]
  return { matches: found.slice(0, limit), next: last ? [0, String(last.serial), ''] : null }
}

/** Of the DOIs that are published for public objects. */
export interface Statistics {
  total: number
  /** How many were published in each month, counted from the year 0. */
  months: Map<number, number>
  /** How many records have each part. */
  parts: [name: string, count: number][]
}

export async function statisticsOf(db: Knex): Promise<Statistics> {
  const rows = await db('doi_index')
    .whereNotNull('parts')
    .groupBy('parts', 'month')
    .select('parts', 'month')
    .count<{ parts: number; month: number | null; count: number | string }[]>({ count: '*' })
  const sum = (some: typeof rows): number => some.reduce((all, { count }) => all + Number(count), 0)
  const months = new Map<number, number>()
  for (const { month, count } of rows)
    if (month !== null) months.set(month, (months.get(month) ?? 0) + Number(count))
  return {
    total: sum(rows),
    months,
    parts: PART_NAMES.map((name, place) => [
      name,
      sum(rows.filter(({ parts }) => parts & (1 << place))),
    ]),
  }
}
