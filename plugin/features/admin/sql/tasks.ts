import type { Knex } from 'knex'
import { isDuplicateKey, storable } from '../../../core/ledger/database.js'
import { RUN_SILENCE_MS, type RunKind } from '../../../core/ledger/runs.js'

/** Bulk work that an admin started over HTTP, kept so that any instance can report on it. */
export interface Task {
  id: string
  kind: RunKind
  dry: boolean
  /** Who started it. */
  subject: string
  started: number
  /** Renewed while it goes on. */
  updated: number
  ended: number | null
  progress: unknown
  error: string | null
  /** An admin has asked for that. Only `cancelTask` writes it. */
  cancelled?: boolean
}

interface Row extends Omit<Task, 'dry' | 'progress' | 'cancelled'> {
  dry: number
  cancelled?: number
  /** Unique, and null once the task is over: the database lets one task at a time have it. */
  slot: string | null
  progress: string
  result: string
}

const tasks = (db: Knex): Knex.QueryBuilder<Row, Row[]> => db<Row, Row[]>('doi_tasks')
const SUMMARY = [
  'id',
  'kind',
  'dry',
  'subject',
  'started',
  'updated',
  'ended',
  'progress',
  'error',
  'cancelled',
] as const

/** Resolves to the id of the task that has the slot: this one's, unless another is going on. */
export async function insertTask(db: Knex, task: Task, slot: string): Promise<string> {
  for (;;) {
    const holder = await tasks(db).where({ slot }).first('id', 'updated')
    if (holder && Number(holder.updated) > Date.now() - RUN_SILENCE_MS) return holder.id
    if (holder) await tasks(db).where(holder).update({ slot: null })
    try {
      await tasks(db).insert({ ...columns(task), slot, result: 'null' })
      return task.id
    } catch (error) {
      if (!isDuplicateKey(error)) throw error
    }
  }
}

export async function updateTask(db: Knex, task: Task, result: unknown = null): Promise<void> {
  const end = task.ended !== null && { slot: null, result: JSON.stringify(result) }
  const { id, ...changes } = columns(task)
  await tasks(db)
    .where({ id })
    .update({ ...changes, ...end })
}

/** Newest first. */
export async function findTasks(
  db: Knex,
  limit: number,
  where: { id?: string; kind?: RunKind } = {},
): Promise<Task[]> {
  const rows = await tasks(db)
    .where(where)
    .orderBy('started', 'desc')
    .limit(limit)
    .select(...SUMMARY)
  return rows.map((row) => ({
    ...row,
    dry: row.dry === 1,
    cancelled: row.cancelled === 1,
    started: Number(row.started),
    updated: Number(row.updated),
    ended: row.ended === null ? null : Number(row.ended),
    progress: JSON.parse(row.progress) as unknown,
  }))
}

export async function cancelTask(db: Knex, id: string): Promise<void> {
  await tasks(db).where({ id, ended: null }).update({ cancelled: 1 })
}

export async function findTaskResult(db: Knex, id: string): Promise<unknown> {
  return JSON.parse((await tasks(db).where({ id }).first('result'))?.result ?? 'null')
}

export async function pruneTasks(db: Knex, before: number): Promise<void> {
  await tasks(db).where('started', '<', before).where('updated', '<', before).delete()
}

function columns(task: Omit<Task, 'cancelled'>): Omit<Row, 'slot' | 'result'> {
  return {
    ...task,
    dry: Number(task.dry),
    subject: storable(task.subject),
    updated: Date.now(),
    progress: JSON.stringify(task.progress),
    error: storable(task.error),
  }
}
