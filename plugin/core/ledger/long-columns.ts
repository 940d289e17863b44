import type { Knex } from 'knex'
import { textInTurns } from '../large-text.js'
import { dialectOf } from './database.js'

/** SQLite would decode megabytes in one go with the rest of the statement, so it is asked for bytes. */
export function longColumn(db: Knex, name: string): Knex.Raw | string {
  return dialectOf(db) === 'sqlite' ? db.raw('cast(?? as blob) as ??', [name, name]) : name
}

export async function textOfColumn(value: unknown): Promise<string | null> {
  return value instanceof Uint8Array ? textInTurns(value) : (value as string | null)
}
