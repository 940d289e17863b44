import type { Knex } from 'knex'
import type { Relation, Tie } from '../../hooks/relations.js'
import { type ObjectName, type Ref, refOf } from './ref.js'

// Ties are stored because a private or deleted object no longer says whose records link to it.

interface TieRow {
  source: Ref
  target: Ref
  relation: Relation
  sourceid: string
  targetid: string
}

export interface Ties {
  outgoing: Tie[]
  /** Other objects' ties to this one; each `id` is the other's. */
  incoming: Tie[]
}

const BATCH = 100

export async function findTies(db: Knex, ref: Ref): Promise<Ties> {
  const rows = await db<TieRow>('doi_ties').where({ source: ref }).orWhere({ target: ref })
  const ties: Ties = { outgoing: [], incoming: [] }
  for (const { source, relation, sourceid, targetid } of rows) {
    if (source === ref) ties.outgoing.push({ relation, id: targetid })
    else ties.incoming.push({ relation, id: sourceid })
  }
  return ties
}

export async function addTies(db: Knex, name: ObjectName, ties: Tie[]): Promise<void> {
  const rows = ties.map((tie) => ({ ...keyOf(name, tie), sourceid: name.id, targetid: tie.id }))
  for (let start = 0; start < rows.length; start += BATCH) {
    await db<TieRow>('doi_ties')
      .insert(rows.slice(start, start + BATCH))
      .onConflict(['source', 'target', 'relation'])
      .ignore()
  }
}

export async function removeTies(db: Knex, name: ObjectName, ties: Tie[]): Promise<void> {
  for (const tie of ties) await db<TieRow>('doi_ties').where(keyOf(name, tie)).delete()
}

function keyOf(
  name: ObjectName,
  { relation, id }: Tie,
): Pick<TieRow, 'source' | 'target' | 'relation'> {
  return { source: refOf(name), target: refOf({ repository: name.repository, id }), relation }
}
