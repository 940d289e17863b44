import type { Knex } from 'knex'
import type { Doi } from '../../crosswalks/doi.js'
import type { DoiState } from '../../hooks/repository.js'
import { storable } from './database.js'
import { type ObjectName, type Ref, refOf } from './ref.js'

/** How the latest look at an object ended. */
export interface ObjectEntry extends ObjectName {
  /** Only one that may be shown. */
  doi: Doi | null
  /** Null: it gets no DOI. */
  state: DoiState | null
  code: string | null
  error: string | null
  warnings: string[]
  /** It came by a hook, a backfill or a sweep at some time. */
  eligible: boolean
  /** It was private when it was last seen. So even its tombstone tells nothing of it. */
  withheld: boolean
  /** `reported` by `onDelete`; `doubted` once a later hook has named the object again. */
  deleted: 'reported' | 'doubted' | null
  /** A digest of what its neighbours' records can see of it. */
  face: string | null
}

interface ObjectRow extends Omit<ObjectEntry, 'warnings' | 'eligible' | 'withheld'> {
  ref: Ref
  warnings: string
  eligible: number
  withheld: number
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
    withheld: row.withheld === 1,
  }
}

export async function saveObject(db: Knex, entry: ObjectEntry): Promise<void> {
  const { repository, id, doi, state, code, deleted, face } = entry
  const outcome = {
    ...{ doi, state, code, deleted, face },
    error: storable(entry.error),
    warnings: JSON.stringify(entry.warnings),
    eligible: Number(entry.eligible),
    withheld: Number(entry.withheld),
    updated: Date.now(),
  }
  await db<ObjectRow>('doi_objects')
    .insert({ ref: refOf(entry), repository, id, ...outcome })
    .onConflict('ref')
    .merge(Object.keys(outcome) as (keyof ObjectRow)[])
}
