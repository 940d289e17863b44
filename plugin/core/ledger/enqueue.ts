import type { Knex } from 'knex'
import { dialectOf } from './database.js'
import { type ObjectName, refOf } from './ref.js'

/** Live edits go ahead of the backlog. */
export const LANES = { live: 0, backlog: 1 } as const
export type Lane = keyof typeof LANES

/**
 * Who asks for the job: the plugin's own `recheck` (for a related object, a timer or a sweep), an
 * `admin`, or the `host` by a hook or a listing.
 * Only the host's word makes an object eligible for a new DOI, or brings it back from deletion.
 */
export const CALLERS = { recheck: 0, admin: 1, host: 2 } as const
export type Caller = keyof typeof CALLERS

/** `followed`: something else was reported after the deletion, so the object may be back. */
export const DELETIONS = { none: 0, latest: 1, followed: 2 } as const

/** Why an object is queued. */
export interface Reason {
  lane?: Lane
  caller: Caller
  deletion?: keyof typeof DELETIONS
  /** The registrar may hold something other than what the ledger says. */
  resend?: boolean
  /** An admin overrules the guards on a record that is not, or no longer, in our hands. */
  forced?: boolean
  /** No person and no hook has asked for it: a sweep, a follow or a scheduled repair. */
  unattended?: boolean
  /** Our record replaces all that a takeover has kept. */
  replace?: boolean
}

export type Entry = ObjectName & Reason

/** Within SQLite's limit on the values of one statement. */
export const BATCH = 200

/**
 * Queues up to `BATCH` objects with one statement. A row that exists gets a new revision, by which a
 * worker that holds it knows to go round again. `reports` counts only the revisions that bring more
 * than a recheck. No host's transaction may run this: its hooks write to `doi_events`.
 */
export async function enqueueAll(db: Knex, entries: Entry[]): Promise<void> {
  if (entries.length === 0) return
  const dialect = dialectOf(db)
  const [least, greatest] = dialect === 'sqlite' ? ['min', 'max'] : ['least', 'greatest']
  const old = (column: string): string => (dialect === 'mysql' ? column : `doi_queue.${column}`)
  const fresh = (column: string): string =>
    dialect === 'mysql' ? `values(${column})` : `excluded.${column}`
  const keep = (pick: string) => (column: string) =>
    `${column} = ${pick}(${old(column)}, ${fresh(column)})`

  const now = Date.now()
  // In the order of their keys, so that two batches do not deadlock.
  const rows = [...new Map(entries.map((entry) => [refOf(entry), entry]))]
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([ref, entry]) => [
      ...[ref, entry.repository, entry.id, 1],
      Number(entry.caller !== 'recheck' || !!entry.resend),
      ...[LANES[entry.lane ?? 'live'], now, now, now, CALLERS[entry.caller]],
      DELETIONS[entry.deletion ?? 'none'],
      ...[entry.resend, entry.forced, entry.unattended, entry.replace].map((on) => Number(!!on)),
    ])
  const upsert = `insert into doi_queue (ref, repository, id, revision, reports,
    lane, queued, due, stamped, caller, deletion, resend, forced, unattended, replacing)
    values ${rows.map((row) => `(${row.map(() => '?').join()})`).join()}
    ${dialect === 'mysql' ? 'on duplicate key update' : 'on conflict (ref) do update set'}
    revision = ${old('revision')} + 1,
    reports = ${old('reports')} + ${fresh('reports')},
    attempts = case when ${fresh('caller')} = ${CALLERS.recheck} then ${old('attempts')} else 0 end,
    deletion = case
      when ${fresh('deletion')} > 0 then ${fresh('deletion')}
      when ${fresh('caller')} = ${CALLERS.host} and ${old('deletion')} > 0 then ${DELETIONS.followed}
      else ${old('deletion')} end,
    ${['lane', 'queued', 'due', 'unattended'].map(keep(least)).join(', ')},
    ${['caller', 'resend', 'forced', 'replacing', 'stamped'].map(keep(greatest)).join(', ')}`
  await db.raw(upsert.replace(/\s+/g, ' '), rows.flat())
}
