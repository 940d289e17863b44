import type { Knex } from 'knex'
import { dialectOf, rowsOf, storable } from './database.js'

/** Something that all instances must agree on: a pause, the rate budget, a sequence. */
export interface Fact {
  note: string | null
  counter: number
}

interface FactRow {
  name: string
  note: string | null
  counter: number | string
}

export async function findFact(db: Knex, name: string): Promise<Fact | null> {
  const row = await db<FactRow>('doi_facts').where({ name }).first()
  return row ? { note: row.note, counter: Number(row.counter) } : null
}

export async function saveFact(db: Knex, name: string, fact: Partial<Fact>): Promise<void> {
  const row = { name, ...fact, ...(fact.note && { note: storable(fact.note) }) }
  await db<FactRow>('doi_facts').insert(row).onConflict('name').merge()
}

/** Sets a note unless one is set, and gives the one that stands. */
export async function saveNoteIfUnset(
  db: Knex,
  name: string,
  note: string,
): Promise<string | null> {
  await db<FactRow>('doi_facts').insert({ name, note }).onConflict('name').ignore()
  return (await findFact(db, name))?.note ?? null
}

/**
 * Takes the counter's next value, at least `floor`, and moves it on by `step`. A counter beyond
 * `ceiling` starts again from the floor. It is one statement, so a frozen instance holds no lock.
 */
export async function takeFromCounter(
  db: Knex,
  name: string,
  floor: number,
  step: number,
  ceiling = Number.MAX_SAFE_INTEGER,
): Promise<number> {
  const dialect = dialectOf(db)
  const insert = 'insert into doi_facts (name, counter) values'
  const next = '(case when doi_facts.counter between ? and ? then doi_facts.counter else ? end) + ?'
  const reply: unknown = await db.raw(
    dialect === 'mysql'
      ? `${insert} (?, last_insert_id(?)) on duplicate key update counter = last_insert_id(${next})`
      : `${insert} (?, ?) on conflict (name) do update set counter = ${next} returning counter`,
    [name, floor + step, floor, ceiling, floor, step],
  )
  const counter =
    dialect === 'mysql'
      ? (reply as [{ insertId: number }])[0].insertId
      : rowsOf<FactRow>(reply, dialect)[0]?.counter
  return Number(counter) - step
}

/** Replaces a fact only if its counter is still the given one. */
export async function swapFact(
  db: Knex,
  name: string,
  counter: number,
  fact: Partial<Fact>,
): Promise<boolean> {
  return (await db<FactRow>('doi_facts').where({ name, counter }).update(fact)) > 0
}
