import type { Knex } from 'knex'
import { slotOf } from './files.js'

// A row is an upload that was begun or announced, and has not finished.

interface Row {
  deposit: string
  slot: string
  path: string
}

const TABLE = 'doi_deposit_uploads'
/** For one deposit. More would tell its author nothing new. */
const MOST_ROWS = 10_000

export async function addUnfinished(db: Knex, deposit: string, paths: string[]): Promise<void> {
  if (paths.length === 0 || (await countUnfinished(db, deposit)) >= MOST_ROWS) return
  const rows = paths.map((path) => ({ deposit, slot: slotOf(path), path }))
  await db<Row>(TABLE).insert(rows).onConflict(['deposit', 'slot']).ignore()
}

/** Without a path, all of the deposit's. */
export async function deleteUnfinished(db: Knex, deposit: string, path?: string): Promise<void> {
  await db<Row>(TABLE)
    .where({ deposit, ...(path && { slot: slotOf(path) }) })
    .delete()
}

export async function listUnfinished(
  db: Knex,
  deposit: string,
  limit: number,
): Promise<{ total: number; paths: string[] }> {
  const rows = await db<Row>(TABLE).where({ deposit }).orderBy('path').limit(limit)
  return { total: await countUnfinished(db, deposit), paths: rows.map(({ path }) => path) }
}

async function countUnfinished(db: Knex, deposit: string): Promise<number> {
  const [counted] = await db<Row>(TABLE).where({ deposit }).count({ total: '*' })
  return Number(counted?.total)
}
