import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import type { Registration } from '../../../hooks/step.js'
import { turnIfLarge } from '../large-text.js'
import { changedRows, dialectOf, storable } from './database.js'
import { longColumn, textOfColumn } from './long-columns.js'
import { heldRow, type Job } from './queue.js'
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
  uploaded: number | string | null
  formerurl: string | null
  kept: string | null
}

const SHORT_COLUMNS = [
  ...['doi', 'ref', 'origin', 'url', 'content', 'standing', 'doubt', 'attempts', 'edition'],
  ...['refused', 'shown', 'pinned', 'saved', 'told', 'uploaded', 'formerurl', 'kept'],
]

export async function findRegistration(
  db: Knex,
  where: { ref: Ref } | { doi: Doi },
): Promise<Owned | null> {
  const found = await ('ref' in where
    ? findRegistrations(db, 'ref', [where.ref])
    : findRegistrations(db, 'doi', [where.doi]))
  return found[0] ?? null
}

export async function findRegistrations(
  db: Knex,
  column: 'ref' | 'doi',
  keys: string[],
): Promise<Owned[]> {
  const rows: Row[] = await db('doi_registrations')
    .whereIn(column, keys)
    .select(...SHORT_COLUMNS, longColumn(db, 'xml'))
  const found: Owned[] = []
  for (const row of rows) {
    row.xml = await textOfColumn(row.xml)
    await turnIfLarge(row.xml)
    found.push(ownedOf(row))
  }
  return found
}

function ownedOf(row: Row): Owned {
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
    savedInHost: row.saved > 0,
    savedTwice: row.saved > 1,
    uploaded: row.uploaded === null ? null : Number(row.uploaded),
    inheritedUrl: row.formerurl,
    kept: JSON.parse(row.kept ?? 'null') as Owned['kept'],
    announced: row.told === 1,
  }
}

// Given a job, each change below is made only while this instance holds that job. It resolves to
// false where it changed nothing.

/** Rejects with a duplicate key if the DOI, or the object, is in the table. */
export async function insertRegistration(
  db: Knex,
  known: Registration,
  ref: Ref | null,
  job?: Job,
): Promise<boolean> {
  const row = { doi: known.doi, ref, ...columns(known) }
  if (!job)
    return db<Row>('doi_registrations')
      .insert(row)
      .then(() => true)
  const names = Object.keys(row)
  const values = db.raw(names.map(() => '?').join(), Object.values(row))
  const { sql, bindings } = heldRow(db, job).select(values).toSQL()
  const reply: unknown = await db.raw(
    `insert into doi_registrations (${names.join()}) ${sql}`,
    bindings,
  )
  return changedRows(reply, dialectOf(db)) > 0
}

/** Gives a job's object a DOI that was reserved ahead of it, unless another has it. */
export async function claimReservation(db: Knex, doi: Doi, job: Job): Promise<boolean> {
  return (await rowOf(db, doi, job).whereNull('ref').update({ ref: job.ref })) > 0
}

/** Writes what differs from `before`, which spares the database a large record. */
export async function updateRegistration(
  db: Knex,
  before: Registration,
  after: Registration,
  job?: Job,
): Promise<boolean> {
  // What is kept may have megabytes, and seldom changes.
  const unchanged = before.kept === after.kept && { kept: null }
  const old: Record<string, unknown> = columns({ ...before, ...unchanged })
  const changes = Object.entries(columns({ ...after, ...unchanged })).filter(
    ([name, value]) => value !== old[name],
  )
  if (changes.length === 0) return true
  return (await rowOf(db, after.doi, job).update(Object.fromEntries(changes))) > 0
}

export async function deleteRegistration(db: Knex, doi: Doi, job?: Job): Promise<boolean> {
  return (await rowOf(db, doi, job).delete()) > 0
}

function rowOf(db: Knex, doi: Doi, job: Job | undefined): Knex.QueryBuilder<Row> {
  const row = db<Row>('doi_registrations').where({ doi })
  return job ? row.whereExists(heldRow(db, job).select('holder')) : row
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
    saved: known.savedTwice ? 2 : Number(known.savedInHost),
    uploaded: known.uploaded,
    formerurl: storable(known.inheritedUrl),
    kept: known.kept && JSON.stringify(known.kept),
    told: Number(known.announced),
  }
}
