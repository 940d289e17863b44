import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import { storable } from './database.js'
import type { Ledger } from './ledger.js'
import { longColumn, textOfColumn } from './long-columns.js'
import type { Ref } from './ref.js'

/** One dealing with the registrar. */
export interface HistoryEntry {
  doi: Doi
  /** `takeover` holds an earlier system's record, as it was before our first write. */
  action: 'reserve' | 'create' | 'update' | 'hide' | 'read' | 'takeover'
  ok: boolean
  url?: string | null | undefined
  /** The XML that was sent, or found. */
  payload?: string | null | undefined
  /** The registrar's words. */
  reply: string | null
}

export interface StoredHistoryEntry extends HistoryEntry {
  serial: number
  at: Date
}

interface HistoryRow extends Omit<HistoryEntry, 'ok'> {
  serial: number | string
  ref: Ref | null
  at: number | string
  ok: number
}

export async function addHistory(
  db: Knex,
  ref: Ref | null,
  ...entries: HistoryEntry[]
): Promise<void> {
  const rows = entries.map((entry) => ({
    ref,
    doi: entry.doi,
    at: Date.now(),
    action: entry.action,
    ok: Number(entry.ok),
    url: storable(entry.url ?? null),
    payload: storable(entry.payload ?? null),
    reply: storable(entry.reply),
  }))
  if (rows.length > 0) await db<HistoryRow>('doi_history').insert(rows)
}

/** Newest first. `before` is a serial. Each is read when it is asked for, since it may be large. */
export async function* readHistory(
  db: Knex,
  doi: Doi,
  before = Number.MAX_SAFE_INTEGER,
): AsyncGenerator<StoredHistoryEntry> {
  const columns = ['serial', 'action', 'at', 'ok', 'url']
  const texts = [longColumn(db, 'payload'), longColumn(db, 'reply')]
  for (let serial = before; ;) {
    await nextTurn()
    const row: HistoryRow | undefined = await earlier(db, doi, serial).first(...columns, ...texts)
    if (!row) return
    serial = Number(row.serial)
    const [payload, reply] = [await textOfColumn(row.payload), await textOfColumn(row.reply)]
    const { action, at, ok, url } = row
    yield { doi, action, serial, at: new Date(Number(at)), ok: ok === 1, url, payload, reply }
  }
}

/** The latest URL or record before that serial. An entry holds only those that it dealt with. */
export async function findEarlier(
  db: Knex,
  doi: Doi,
  before: number,
  column: 'url' | 'payload',
): Promise<string | null> {
  const row: HistoryRow | undefined = await earlier(db, doi, before)
    .whereNotNull(column)
    .first(longColumn(db, column))
  return row ? textOfColumn(row[column]) : null
}

function earlier(db: Knex, doi: Doi, before: number): Knex.QueryBuilder<HistoryRow, HistoryRow[]> {
  return db<HistoryRow, HistoryRow[]>('doi_history')
    .where({ doi })
    .where('serial', '<', before)
    .orderBy('serial', 'desc')
}

/** Keeps what an earlier system had registered, which exists nowhere else. */
export async function pruneHistory(ledger: Ledger, before: number): Promise<void> {
  for (;;) {
    const old = await ledger
      .db<HistoryRow>('doi_history')
      .where('at', '<', before)
      .whereNot('action', 'takeover')
      .limit(200)
      .pluck('serial')
    if (old.length === 0) return
    // Any of them may hold a large record.
    await ledger.write((db) => db('doi_history').whereIn('serial', old).delete(), { isLarge: true })
    await nextTurn()
  }
}
