import type { Knex } from 'knex'
import type { Doi } from '../../crosswalks/doi.js'
import type { Registration } from '../../hooks/step.js'
import { storable } from './database.js'
import type { Ref } from './ref.js'

// The table's two unique keys, doi and ref, are what makes it "one object, one DOI".

export interface Owned extends Registration {
  /** Null for a DOI that was reserved ahead of its object. */
  ref: Ref | null
}

type Flag = 'shown' | 'pinned' | 'saved' | 'told'
type Json = 'attempts' | 'edition' | 'refused'
type Row = Omit<Owned, Flag | Json> & Record<Flag, number> & Record<Json, string>

export async function findRegistration(
  db: Knex,
  where: { ref: Ref } | { doi: Doi },
): Promise<Owned | null> {
  const row = await db<Row>('doi_registrations').where(where).first()
  if (!row) return null
  return {
    ...row,
    attempts: JSON.parse(row.attempts) as Owned['attempts'],
    edition: JSON.parse(row.edition) as Owned['edition'],
    refused: JSON.parse(row.refused) as Owned['refused'],
    shown: row.shown === 1,
    pinned: row.pinned === 1,
    saved: row.saved === 1,
    told: row.told === 1,
  }
}

/** Rejects with a duplicate key if the DOI, or the object, is in the table. */
export async function insertRegistration(
  db: Knex,
  known: Registration,
  ref: Ref | null,
): Promise<void> {
  await db<Row>('doi_registrations').insert({ doi: known.doi, ref, ...columns(known) })
}

/** Gives an object a DOI that was reserved ahead of it. False if another has it. */
export async function claimReservation(db: Knex, doi: Doi, ref: Ref): Promise<boolean> {
  return (await db<Row>('doi_registrations').where({ doi }).whereNull('ref').update({ ref })) > 0
}

/** Writes what differs from `before`, which spares the database a large record. */
export async function updateRegistration(
  db: Knex,
  before: Registration,
  after: Registration,
): Promise<void> {
  const old: Record<string, unknown> = columns(before)
  const changes = Object.entries(columns(after)).filter(([name, value]) => value !== old[name])
  if (changes.length === 0) return
  await db('doi_registrations').where({ doi: after.doi }).update(Object.fromEntries(changes))
}

export async function deleteRegistration(db: Knex, doi: Doi): Promise<void> {
  await db<Row>('doi_registrations').where({ doi }).delete()
}

function columns(known: Registration): Omit<Row, 'doi' | 'ref'> {
  return {
    origin: known.origin,
    standing: known.standing,
    doubt: known.doubt,
    content: known.content,
    attempts: JSON.stringify(known.attempts),
    edition: JSON.stringify(known.edition),
    refused: JSON.stringify(known.refused),
    url: storable(known.url),
    xml: storable(known.xml),
    shown: Number(known.shown),
    pinned: Number(known.pinned),
    saved: Number(known.saved),
    told: Number(known.told),
  }
}
