import type { Knex } from 'knex'
import type { Relation, RelationKind } from '../../../hooks/relations.js'
import { type ObjectName, type Ref, refOf } from './ref.js'

// Relations are stored because a private or deleted object no longer says whose records link to it.

interface RelationRow {
  source: Ref
  target: Ref
  relation: RelationKind
  sourceid: string
  targetid: string
}

export interface StoredRelations {
  outgoing: Relation[]
  /** Other objects' relations to this one; each `id` is the other's. */
  incoming: Relation[]
}

const BATCH = 100

export async function findRelations(db: Knex, ref: Ref): Promise<StoredRelations> {
  return (await findAllRelations(db, [ref])).get(ref) as StoredRelations
}

export async function findAllRelations(db: Knex, refs: Ref[]): Promise<Map<Ref, StoredRelations>> {
  const found = new Map<Ref, StoredRelations>(
    refs.map((ref) => [ref, { outgoing: [], incoming: [] }]),
  )
  const rows = await db<RelationRow>('doi_ties').whereIn('source', refs).orWhereIn('target', refs)
  for (const { source, target, relation: kind, sourceid, targetid } of rows) {
    found.get(source)?.outgoing.push({ kind, id: targetid })
    if (target !== source) found.get(target)?.incoming.push({ kind, id: sourceid })
  }
  return found
}

export async function addRelations(
  db: Knex,
  name: ObjectName,
  relations: Relation[],
): Promise<void> {
  const rows = relations.map((relation) => ({
    ...keyOf(name, relation),
    sourceid: name.id,
    targetid: relation.id,
  }))
  for (let start = 0; start < rows.length; start += BATCH) {
    await db<RelationRow>('doi_ties')
      .insert(rows.slice(start, start + BATCH))
      .onConflict(['source', 'target', 'relation'])
      .ignore()
  }
}

export async function removeRelations(
  db: Knex,
  name: ObjectName,
  relations: Relation[],
): Promise<void> {
  for (const relation of relations)
    await db<RelationRow>('doi_ties').where(keyOf(name, relation)).delete()
}

function keyOf(
  name: ObjectName,
  { kind, id }: Relation,
): Pick<RelationRow, 'source' | 'target' | 'relation'> {
  return { source: refOf(name), target: refOf({ repository: name.repository, id }), relation: kind }
}
