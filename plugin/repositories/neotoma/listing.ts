import type { Layout } from './layout.js'

const PAGE = 500

const changed = (alias: string): string =>
  `coalesce(${alias}.recdatemodified, ${alias}.recdatecreated) >= :since`

// Not `data`: its millions of rows have no index on that column.
const CHANGED = [
  changed('d'),
  `exists (select 1 from {collectionunits} u join {sites} s on s.siteid = u.siteid
     where u.collectionunitid = d.collectionunitid and (${changed('u')} or ${changed('s')}))`,
  ...['datasetpis', 'datasetsubmissions', 'datasetpublications', 'samples'].map(
    (table) =>
      `exists (select 1 from {${table}} t where t.datasetid = d.datasetid and ${changed('t')})`,
  ),
].join(' or ')

/** The next ids. A page is a query of its own, so no connection is held between two. */
export async function idsAfter(layout: Layout, after: number, since?: Date): Promise<number[]> {
  const rows = await layout.select<'datasetid'>(
    `select d.datasetid from {datasets} d
     where d.datasetid > :after ${since ? `and (${CHANGED})` : ''}
     order by d.datasetid limit ${PAGE}`,
    { after, since: since?.toISOString().slice(0, 19).replace('T', ' ') ?? '' },
  )
  return rows.map(({ datasetid }) => Number(datasetid))
}
