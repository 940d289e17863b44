import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Knex } from 'knex'
import type { Doi } from '../../crosswalks/doi.js'
import { storable } from './database.js'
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
  at: Date
}

interface HistoryRow extends Omit<HistoryEntry, 'ok'> {
  serial: number | string
  ref: Ref | null
  at: number | string
  ok: number
}

export async function addHistory(db: Knex, ref: Ref | null, entry: HistoryEntry): Promise<void> {
  await db<HistoryRow>('doi_history').insert({
    ref,
    doi: entry.doi,
    at: Date.now(),
    action: entry.action,
    ok: Number(entry.ok),
    url: storable(entry.url ?? null),
    payload: storable(entry.payload ?? null),
    reply: storable(entry.reply),
  })
}

/** Newest first. */
export async function findHistory(db: Knex, doi: Doi): Promise<StoredHistoryEntry[]> {
  const rows = await db<HistoryRow>('doi_history').where({ doi }).orderBy('serial', 'desc')
  return rows.map(({ action, at, ok, url, payload, reply }) => {
    return { doi, action, at: new Date(Number(at)), ok: ok === 1, url, payload, reply }
  })
}

/** Keeps what an earlier system had registered, which exists nowhere else. */
export async function pruneHistory(db: Knex, before: number): Promise<void> {
  for (;;) {
    const old = await db<HistoryRow>('doi_history')
      .where('at', '<', before)
      .whereNot('action', 'takeover')
      .limit(500)
      .pluck('serial')
    if (old.length === 0) return
    await db<HistoryRow>('doi_history').whereIn('serial', old).delete()
    await nextTurn()
  }
}
