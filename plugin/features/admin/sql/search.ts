import type { Knex } from 'knex'
import type { DoiState } from '../../../../hooks/repository.js'
import { CALLERS } from '../../../core/ledger/enqueue.js'
import { labelOf } from '../../../core/ledger/objects.js'
import type { Ref } from '../../../core/ledger/ref.js'

export interface SearchFilter {
  state?: DoiState | undefined
  /** Of a group of failures. */
  cause?: string | undefined
  /** How the DOI may start, in lower case, or else the id, in any case. */
  starts?: { dois: string[]; ids: string[] } | undefined
}

/** A DOI that was reserved ahead of its object has neither repository nor id. */
export interface Match {
  repository: string | null
  id: string | null
  doi: string | null
  updated: number | string | null
}

/** Where a page ended: in which segment, and at which values of that segment's order. */
export type Position = [segment: number, key: string, ref: string]

/** One stretch of one index. A search is a sequence of segments, which share no match. */
interface Segment {
  rows: Knex.QueryBuilder
  /** The column that it is ordered by, and the one that breaks ties. */
  order: [key: string, ref: string]
}

/** What needs an admin comes first. */
const STATES: DoiState[] = [
  'failed',
  'pending',
  'registered',
  'hidden',
  'private',
  'reserved',
  'excluded',
]
const NEWEST_FIRST = 'o.updated'
const LAST_CHARACTER = '\u{10FFFF}'

/** One page. Only the queue is ever scanned: it has no index for text. */
export async function searchLedger(
  db: Knex,
  filter: SearchFilter,
  limit: number,
  after?: Position,
): Promise<{ matches: Match[]; next: Position | null }> {
  const found: { match: Match; position: Position }[] = []
  for (const [segment, { rows, order }] of segmentsOf(db, filter).entries()) {
    if (found.length > limit) break
    if (after && segment < after[0]) continue
    const [key, ref] = order
    const [direction, beyond] = key === NEWEST_FIRST ? ['desc', '<'] : ['asc', '>']
    if (segment === after?.[0]) {
      const value = key === NEWEST_FIRST ? Math.trunc(Number(after[1])) || 0 : after[1]
      rows
        .where(key, `${beyond}=`, value)
        .where((tie) => void tie.where(key, beyond, value).orWhere(ref, beyond, after[2]))
    }
    for (const column of new Set(order)) rows.orderBy(column, direction)
    const page = (await rows
      .select(`${key} as key`, `${ref} as ref`)
      .limit(limit + 1 - found.length)) as (Match & { key: string | number; ref: string })[]
    for (const { key, ref, ...match } of page)
      found.push({ match, position: [segment, String(key), ref] })
  }
  return {
    matches: found.slice(0, limit).map(({ match }) => match),
    next: (found.length > limit && found[limit - 1]?.position) || null,
  }
}

/** Those of some objects that are not private, and that pass the filter. */
export async function filterObjects(
  db: Knex,
  refs: Ref[],
  { state, cause, starts }: SearchFilter,
): Promise<Map<Ref, Match>> {
  if (refs.length === 0) return new Map()
  const query = db('doi_objects as o')
    .leftJoin('doi_queue as q', 'q.ref', 'o.ref')
    .whereIn('o.ref', refs)
    .where({ 'o.withheld': 0, 'o.deleted': null })
    .select('o.ref', 'o.repository', 'o.id', 'o.doi', 'o.updated')
  if (state) {
    const shown = `case when q.caller > ${CALLERS.recheck} then 'pending' else o.state end`
    query.whereRaw(`${shown} = ?`, [state])
  }
  if (cause !== undefined) query.where({ 'o.state': 'failed', 'o.cause': cause })
  if (starts) {
    query.where((text) => {
      text.where(startsWith('o.id', starts.ids)).orWhere(inRanges('o.doi', starts.dois))
    })
  }
  return new Map(((await query) as (Match & { ref: Ref })[]).map((row) => [row.ref, row]))
}

function segmentsOf(db: Knex, filter: SearchFilter): Segment[] {
  const { state, cause } = filter
  const states = (cause === undefined ? STATES : ['failed' as const]).filter(
    (each) => (state ?? each) === each,
  )
  const hasQueued = state === 'pending' || (!state && cause === undefined)
  const hasUnclaimed = (state ?? 'reserved') === 'reserved' && cause === undefined
  return [
    ...states.flatMap((each) => finishedSegments(db, each, filter)),
    ...(hasQueued ? [queuedSegment(db, filter)] : []),
    ...(hasUnclaimed ? [unclaimedSegment(db, filter)] : []),
  ]
}

/** The objects whose latest job ended in that state. */
function finishedSegments(
  db: Knex,
  settled: DoiState,
  { state, cause, starts }: SearchFilter,
): Segment[] {
  const objects = (): Knex.QueryBuilder => {
    const rows = db('doi_objects as o')
      .select('o.repository', 'o.id', 'o.doi', 'o.updated')
      .where('o.state', settled)
    if (cause !== undefined) rows.where('o.cause', cause)
    // Whatever has been reported anew is pending. As a value, so that no planner makes it a join.
    if (state && state !== 'pending') {
      const caller = db('doi_queue as q').select('q.caller').where('q.ref', db.ref('o.ref'))
      rows.whereRaw('coalesce(?, 0) <= ?', [caller, CALLERS.recheck])
    }
    return rows
  }
  if (!starts) return [{ rows: objects(), order: [NEWEST_FIRST, 'o.ref'] }]

  const byDoi = starts.dois.map((start): Segment => {
    return { rows: objects().where(inRanges('o.doi', [start])), order: ['o.doi', 'o.ref'] }
  })
  const byId = starts.ids.map((start): Segment => {
    const label = labelOf(start)
    const rows = objects()
      .where(inRanges('o.label', [label]))
      .where((rest) => void rest.whereNull('o.doi').orWhereNot(inRanges('o.doi', starts.dois)))
    if (label !== start.toLowerCase()) rows.where(startsWith('o.id', [start]))
    return { rows, order: ['o.label', 'o.ref'] }
  })
  return [...byDoi, ...byId]
}

/** The objects that are pending by their place in the queue, and that no other segment has. */
function queuedSegment(db: Knex, { state, cause, starts }: SearchFilter): Segment {
  const rows = db('doi_queue as q')
    .leftJoin('doi_objects as o', 'o.ref', 'q.ref')
    .select('q.repository', 'q.id', 'o.doi', 'q.queued as updated')
    .where('q.caller', '>', CALLERS.recheck)
    .where((rest) => {
      rest.whereNull('o.state')
      if (state) rest.orWhereNot('o.state', 'pending')
    })
  if (cause !== undefined) rows.where({ 'o.state': 'failed', 'o.cause': cause })
  if (starts) {
    rows.where((text) => {
      text.where(startsWith('q.id', starts.ids))
      if (state) text.orWhere(inRanges('o.doi', starts.dois))
    })
  }
  return { rows, order: ['q.ref', 'q.ref'] }
}

function unclaimedSegment(db: Knex, { starts }: SearchFilter): Segment {
  const nothing = ['repository', 'id', 'updated'].map((name) => db.raw('null as ??', [name]))
  const rows = db('doi_registrations as r')
    .select('r.doi', ...nothing)
    .whereNull('r.ref')
  if (starts) rows.where(startsWith('r.doi', starts.dois))
  return { rows, order: ['r.doi', 'r.doi'] }
}

/** For an indexed column in lower case. SQLite would use no index for `like`. */
function inRanges(column: string, starts: string[]): Knex.QueryCallback {
  return (rows) => {
    for (const start of starts) rows.orWhereBetween(column, [start, start + LAST_CHARACTER])
  }
}

function startsWith(column: string, starts: string[]): Knex.QueryCallback {
  return (rows) => {
    for (const start of starts) {
      const pattern = `${start.replace(/[!%_]/g, '!$&')}%`
      rows.orWhereRaw("lower(??) like lower(?) escape '!'", [column, pattern])
    }
  }
}
