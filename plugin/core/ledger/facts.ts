import type { Knex } from 'knex'
import { storable } from './database.js'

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

/** Takes the counter's next value, at least `floor`, and moves it on by `step`. */
export function takeFromCounter(
  db: Knex,
  name: string,
  floor: number,
  step: number,
): Promise<number> {
  return db.transaction(async (trx) => {
    const counter = trx.raw(
      '(case when doi_facts.counter > ? then doi_facts.counter else ? end) + ?',
      [floor, floor, step],
    )
    await trx('doi_facts')
      .insert({ name, counter: floor + step })
      .onConflict('name')
      .merge({ counter })
    return ((await findFact(trx, name)) as Fact).counter - step
  })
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
