import type { Knex } from 'knex'

export const DEPOSITS_PAGE = 50

export interface DepositRow {
  doi: string
  title: string | null
  owner: string
  status: string
  error: string | null
  files: number
  bytes: number
  created: string
}

type Stored = DepositRow & { description: string }

/** Newest first, and one more than a page. The deposits' own list is closed to the admin token's cookie. */
export async function listDeposits(db: Knex, offset: number): Promise<DepositRow[]> {
  const rows = await db('doi_deposits')
    .orderBy([{ column: 'created', order: 'desc' }, { column: 'id' }])
    .offset(offset)
    .limit(DEPOSITS_PAGE + 1)
    .select<Stored[]>('doi', 'description', 'owner', 'status', 'error', 'files', 'bytes', 'created')
  return rows.map(({ description, ...row }) => ({
    ...row,
    title: (JSON.parse(description) as { titles: { title: string }[] }).titles[0]?.title ?? null,
    bytes: Number(row.bytes),
    created: new Date(Number(row.created)).toISOString(),
  }))
}
