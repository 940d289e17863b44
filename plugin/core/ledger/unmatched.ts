import type { Knex } from 'knex'
import type { Doi } from '../../../crosswalks/doi.js'

/** Notes DOIs of the account that belong to no object, and that an admin has accepted as such. */
export async function acceptUnmatched(db: Knex, dois: Doi[]): Promise<void> {
  if (dois.length === 0) return
  await db('doi_unmatched')
    .insert(dois.map((doi) => ({ doi })))
    .onConflict('doi')
    .ignore()
}

/** Those of the DOIs that the ledger neither holds nor has accepted as unmatched. */
export async function findLacking(db: Knex, dois: Doi[]): Promise<Doi[]> {
  const among = (table: string): Knex.QueryBuilder => db(table).select('doi').whereIn('doi', dois)
  const rows = (await among('doi_registrations').unionAll(among('doi_unmatched'))) as { doi: Doi }[]
  const known = new Set(rows.map(({ doi }) => doi))
  return dois.filter((doi) => !known.has(doi))
}
