import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import type { Registration } from '../../../hooks/step.js'
import { storable } from './database.js'
import type { Ref } from './ref.js'

// The table's two unique keys, doi and ref, are what makes it "one object, one DOI".

export interface Owned extends Registration {
  /** Null for a DOI that was reserved ahead of its object. */
  ref: Ref | null
}

interface Row extends Pick<Owned, 'doi' | 'ref' | 'origin' | 'url' | 'xml' | 'content'> {
  standing: Registration['registrarState']
  doubt: Registration['unconfirmedWrite']
  attempts: string
  edition: string
  refused: string
  shown: number
  pinned: number
  saved: number
  told: number
}

export async function findRegistration(
  db: Knex,
  where: { ref: Ref } | { doi: Doi },
): Promise<Owned | null> {
  const row = await db<Row>('doi_registrations').where(where).first()
  if (!row) return null
  const { doi, ref, origin, url, xml, content } = row
  return {
    ...{ doi, ref, origin, url, xml, content },
    registrarState: row.standing,
    unconfirmedWrite: row.doubt,
    attempts: JSON.parse(row.attempts) as Owned['attempts'],
    contentVersion: JSON.parse(row.edition) as Owned['contentVersion'],
    refused: JSON.parse(row.refused) as Owned['refused'],
    disclosed: row.shown === 1,
    urlInherited: row.pinned === 1,
    savedInHost: row.saved === 1,
    announced: row.told === 1,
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
    standing: known.registrarState,
    doubt: known.unconfirmedWrite,
    content: known.content,
    attempts: JSON.stringify(known.attempts),
    edition: JSON.stringify(known.contentVersion),
    refused: JSON.stringify(known.refused),
    url: storable(known.url),
    xml: storable(known.xml),
    shown: Number(known.disclosed),
    pinned: Number(known.urlInherited),
    saved: Number(known.savedInHost),
    told: Number(known.announced),
  }
}
