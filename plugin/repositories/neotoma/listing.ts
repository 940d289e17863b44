import type { Layout } from './layout.js'

const PAGE = 500

const changed = (alias: string): string =>
  `coalesce(${alias}.recdatemodified, ${alias}.recdatecreated) >= :since`

const changedIn = (table: string): string =>
  `exists (select 1 from {${table}} t where t.datasetid = d.datasetid and ${changed('t')})`

// Not `data`: its millions of rows have no index on that column.
const CHANGED = [
  changed('d'),
  `exists (select 1 from {collectionunits} u join {sites} s on s.siteid = u.siteid
     where u.collectionunitid = d.collectionunitid and (${changed('u')} or ${changed('s')}))`,
  ...['datasetpis', 'datasetsubmissions', 'datasetpublications', 'samples'].map(changedIn),
].join(' or ')

/** The next ids. A page is a query of its own, so no connection is held between two. */
export async function idsAfter(layout: Layout, after: number, since?: Date): Promise<number[]> {
  // A new DOI brings a snapshot, and so a size.
  const changes = layout.minter ? `${CHANGED} or ${changedIn('datasetdoi')}` : CHANGED
  const rows = await layout.select<'datasetid'>(
    `select d.datasetid from {datasets} d
     where d.datasetid > :after ${since ? `and (${changes})` : ''}
     order by d.datasetid limit ${PAGE}`,
    { after, since: since?.toISOString().slice(0, 19).replace('T', ' ') ?? '' },
  )
  return rows.map(({ datasetid }) => Number(datasetid))
}
