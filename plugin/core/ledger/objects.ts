import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import type { DoiState } from '../../../hooks/repository.js'
import { storable } from './database.js'
import { type ObjectName, type Ref, refOf } from './ref.js'

/** The code of a pending object that waits for an admin. */
export const HELD = 'DOI_HELD'

/** How an object's latest job ended. */
export interface ObjectEntry extends ObjectName {
  /** Only one that may be shown. */
  doi: Doi | null
  /** Null: it gets no DOI. */
  state: DoiState | null
  code: string | null
  error: string | null
  /** The error, without what is particular to this object. */
  cause: string | null
  warnings: string[]
  /** It came by a hook, a backfill or a sweep at some time. */
  eligible: boolean
  /** It was private when it was last seen. So even its tombstone tells nothing of it. */
  wasPrivate: boolean
  /** `reported` by `onDelete`; `doubted` once a later hook has named it again. */
  deleted: 'reported' | 'doubted' | null
  /** A digest of what related objects' records show of it. */
  linkDigest: string | null
  /** Of all that its record was made from. Null where a sweep must make the record to know. */
  fingerprint: string | null
}

interface ObjectRow extends Omit<
  ObjectEntry,
  'warnings' | 'eligible' | 'wasPrivate' | 'linkDigest'
> {
  ref: Ref
  /** The start of the id in lower case, which an index can search. */
  label: string
  warnings: string
  eligible: number
  withheld: number
  face: string | null
  updated: number | string
}

function entryOf(row: ObjectRow): ObjectEntry {
  return {
    ...row,
    warnings: JSON.parse(row.warnings) as string[],
    eligible: row.eligible === 1,
    wasPrivate: row.withheld === 1,
    linkDigest: row.face,
  }
}

export async function findObject(
  db: Knex,
  where: { ref: Ref } | { doi: Doi },
): Promise<ObjectEntry | null> {
  const row = await db<ObjectRow>('doi_objects').where(where).first()
  return row ? entryOf(row) : null
}

export async function findObjects(db: Knex, refs: Ref[]): Promise<Map<Ref, ObjectEntry>> {
  const rows = await db<ObjectRow>('doi_objects').whereIn('ref', refs)
  return new Map(rows.map((row) => [row.ref, entryOf(row)]))
}

export function labelOf(id: string): string {
  return [...id.toLowerCase()].slice(0, 190).join('')
}

export async function saveObject(db: Knex, entry: ObjectEntry): Promise<void> {
  const { repository, id, doi, state, code, deleted, fingerprint } = entry
  const outcome = {
    ...{ doi, state, code, deleted, fingerprint },
    face: entry.linkDigest,
    error: storable(entry.error),
    cause: storable(entry.cause),
    warnings: JSON.stringify(entry.warnings),
    eligible: Number(entry.eligible),
    withheld: Number(entry.wasPrivate),
    updated: Date.now(),
  }
  await db<ObjectRow>('doi_objects')
    .insert({ ref: refOf(entry), repository, id, label: labelOf(id), ...outcome })
    .onConflict('ref')
    .merge(Object.keys(outcome) as (keyof ObjectRow)[])
}

const PAGE = 500

export interface ObjectFilter {
  /** Null stands for those that get no DOI, and `held` for those that wait for an admin. */
  states: (DoiState | 'held' | null)[]
  cause?: string | undefined
  withDoi?: boolean
  /** When its latest job ended. */
  since?: number
  before?: number
}

const WALKED = [
  'ref',
  'repository',
  'id',
  'doi',
  'state',
  'code',
  'error',
  'cause',
  'deleted',
  'fingerprint',
  'updated',
] as const
export type WalkedObject = Pick<ObjectRow, (typeof WALKED)[number]>

/** Goes through the ledger a page at a time, so that memory does not grow with it. */
export async function* walkObjects(db: Knex, filter: ObjectFilter): AsyncGenerator<WalkedObject> {
  const { states, cause, since = 0, before = Number.MAX_SAFE_INTEGER } = filter
  for (let last = ''; ;) {
    // Filtered here: given the states, a planner may sort all their rows anew for each page.
    const page = await db<ObjectRow>('doi_objects')
      .where('ref', '>', last)
      .orderBy('ref')
      .limit(PAGE)
      .select(...WALKED)
    for (const row of page) {
      const isInTime = Number(row.updated) >= since && Number(row.updated) < before
      const isChosen = states.includes(row.state) || (row.code === HELD && states.includes('held'))
      if (
        isChosen &&
        (row.doi || !filter.withDoi) &&
        isInTime &&
        (cause ?? row.cause) === row.cause
      )
        yield row
      last = row.ref
    }
    if (page.length < PAGE) return
    await nextTurn()
  }
}
