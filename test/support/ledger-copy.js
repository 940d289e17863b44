import { withKnex } from './scratch-database.js'

const TABLES = ['events', 'queue', 'objects', 'registrations', 'ties', 'history', 'holds', 'facts']

/** The rows that say how each DOI stands, as a backup would hold them. */
export function backUp(database) {
  return withKnex(database, async (db) => {
    const rows = {}
    for (const table of TABLES) rows[table] = await db(`doi_${table}`)
    return rows
  })
}

/** Without a backup, the ledger is lost. */
export function restore(database, rows = {}) {
  return withKnex(database, async (db) => {
    for (const table of TABLES) {
      await db(`doi_${table}`).delete()
      for (const row of rows[table] ?? []) await db(`doi_${table}`).insert(row)
    }
  })
}
