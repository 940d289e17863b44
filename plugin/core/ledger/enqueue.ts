import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'
import { type Dialect, rowsOf } from './database.js'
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
  deleted?: boolean
  /** The registrar may hold something other than what the ledger says. */
  resend?: boolean
  /** An admin overrules the guards on a record that is not, or no longer, in our hands. */
  forced?: boolean
}

export type Enqueue = (db: Knex, name: ObjectName, reason: Reason) => Promise<Doi | null>

/**
 * Makes the function that queues one object and gives its DOI, if the ledger has one. It is all
 * that a hook costs, so it is one write, spelled once. A row that exists gets a new revision,
 * by which a worker that holds it knows to go round again. `reports` counts only the revisions
 * that bring more than a recheck.
 */
export function enqueueFor(dialect: Dialect): Enqueue {
  const [least, greatest] = dialect === 'sqlite' ? ['min', 'max'] : ['least', 'greatest']
  const old = (column: string): string => (dialect === 'mysql' ? column : `doi_queue.${column}`)
  const fresh = (column: string): string =>
    dialect === 'mysql' ? `values(${column})` : `excluded.${column}`
  const keep = (pick: string) => (column: string) =>
    `${column} = ${pick}(${old(column)}, ${fresh(column)})`

  const upsert = `insert into doi_queue
    (ref, repository, id, revision, reports, lane, queued, due, caller, deletion, resend, forced)
    values (?, ?, ?, 1, ?, ?, ?, ?, ?, ?, ?, ?)
    ${dialect === 'mysql' ? 'on duplicate key update' : 'on conflict (ref) do update set'}
    revision = ${old('revision')} + 1,
    reports = ${old('reports')} + ${fresh('reports')},
    attempts = case when ${fresh('caller')} = ${CALLERS.recheck} then ${old('attempts')} else 0 end,
    deletion = case
      when ${fresh('deletion')} = ${DELETIONS.latest} then ${DELETIONS.latest}
      when ${fresh('caller')} = ${CALLERS.host} and ${old('deletion')} > 0 then ${DELETIONS.followed}
      else ${old('deletion')} end,
    ${['lane', 'queued', 'due'].map(keep(least)).join(', ')},
    ${['caller', 'resend', 'forced'].map(keep(greatest)).join(', ')}`.replace(/\s+/g, ' ')
  const lookup = 'select doi from doi_objects where ref = ?'
  const upsertAndLookup = `${upsert} returning (${lookup}) as doi`

  return async (db, name, reason) => {
    const ref = refOf(name)
    const now = Date.now()
    const flags = [reason.deleted, reason.resend, reason.forced].map((on) => (on ? 1 : 0))
    const values = [
      ref,
      name.repository,
      name.id,
      reason.caller !== 'recheck' || reason.resend ? 1 : 0,
      LANES[reason.lane ?? 'live'],
      now,
      now,
      CALLERS[reason.caller],
      ...flags,
    ]
    // MariaDB has `returning`, but a read inside a write takes locks, and deadlocks with the worker.
    const reply: unknown =
      dialect === 'mysql'
        ? (await Promise.all([db.raw<unknown>(upsert, values), db.raw<unknown>(lookup, [ref])]))[1]
        : await db.raw(upsertAndLookup, [...values, ref])
    return rowsOf<{ doi: Doi | null }>(reply, dialect)[0]?.doi ?? null
  }
}
