import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import type { DoiState } from '../../../hooks/repository.js'
import { storable } from './database.js'
import { type ObjectName, type Ref, refOf } from './ref.js'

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

export async function findObject(
  db: Knex,
  where: { ref: Ref } | { doi: Doi },
): Promise<ObjectEntry | null> {
  const row = await db<ObjectRow>('doi_objects').where(where).first()
  if (!row) return null
  return {
    ...row,
    warnings: JSON.parse(row.warnings) as string[],
    eligible: row.eligible === 1,
    wasPrivate: row.withheld === 1,
    linkDigest: row.face,
  }
}

export function labelOf(id: string): string {
  return [...id.toLowerCase()].slice(0, 190).join('')
}

export async function saveObject(db: Knex, entry: ObjectEntry): Promise<void> {
  const { repository, id, doi, state, code, deleted } = entry
  const outcome = {
    ...{ doi, state, code, deleted },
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
  states: DoiState[]
  cause?: string | undefined
  /** When its latest job ended. */
  since?: number
  before?: number
}

export type WalkedObject = Pick<ObjectRow, 'ref' | 'repository' | 'id' | 'doi' | 'error' | 'cause'>

/** Goes through the ledger a page at a time, so that memory does not grow with it. */
export async function* walkObjects(db: Knex, filter: ObjectFilter): AsyncGenerator<WalkedObject> {
  const { states, cause, since = 0, before = Number.MAX_SAFE_INTEGER } = filter
  for (let last = ''; ;) {
    // Filtered here: given the states, a planner may sort all their rows anew for each page.
    const page = await db<ObjectRow>('doi_objects')
      .where('ref', '>', last)
      .orderBy('ref')
      .limit(PAGE)
      .select('ref', 'repository', 'id', 'doi', 'error', 'state', 'cause', 'updated')
    for (const row of page) {
      const isInTime = Number(row.updated) >= since && Number(row.updated) < before
      if (row.state && states.includes(row.state) && isInTime && (cause ?? row.cause) === row.cause)
        yield row
      last = row.ref
    }
    if (page.length < PAGE) return
    await nextTurn()
  }
}
