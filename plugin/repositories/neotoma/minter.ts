import type { Knex } from 'knex'
import { isTestDoi, parseDoi } from '../../../crosswalks/doi.js'
import { DoiError } from '../../../hooks/errors.js'
import { dialectOf } from '../../core/ledger/database.js'

// pg_catalog, since information_schema would hide a `doimeta` that this account may not read.
const PARTS = `
  with tables as (
    select n.nspname || '.' || c.relname as name, has_schema_privilege(n.oid, 'usage')
      and has_table_privilege(c.oid, 'select') as readable, has_table_privilege(c.oid, 'insert') as writable
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where (n.nspname, c.relname) in (('doi', 'doimeta'), ('doi', 'frozen'), ('ap', 'gadm')))
  select name, readable::int, writable::int from tables
  union all
  select 'doi.doifreeze', has_function_privilege(p.oid, 'execute')::int, 0
  from pg_proc p join pg_namespace n on n.oid = p.pronamespace
  where n.nspname = 'doi' and p.proname = 'doifreeze' and p.pronargs = 1
    and p.proargtypes[0] = 'integer[]'::regtype
  union all
  select 'postgis ' || extnamespace::regnamespace::text, 1, 0 from pg_extension where extname = 'postgis'`

/** What today's Neotoma has beside its tables of data, as far as this account may use it. */
export interface Minter {
  canAddDois: boolean
  canReadSnapshots: boolean
  canFreeze: boolean
  /** The quoted schema of PostGIS, where that and the table of places are both there. */
  postgis: string | undefined
}

/** Undefined where there is no `doi.doimeta`. */
export async function findMinter(db: Knex): Promise<Minter | undefined> {
  if (dialectOf(db) !== 'postgres') return undefined
  const { rows } = await db.raw<{ rows: { name: string; readable: 0 | 1; writable: 0 | 1 }[] }>(
    PARTS,
  )
  const part = (name: string): (typeof rows)[number] | undefined =>
    rows.find((row) => row.name.startsWith(name))
  const may = (right: 'readable' | 'writable', name: string): boolean =>
    Number(part(name)?.[right]) === 1
  if (!part('doi.doimeta')) return undefined
  // To go on could give a second DOI to a dataset whose first stands only there.
  if (!may('readable', 'doi.doimeta')) {
    throw new DoiError(
      'DOI_NEOTOMA_LAYOUT',
      'The Neotoma database has doi.doimeta, which this account may not read. Grant it usage of that schema, and select and insert on the table.',
    )
  }
  const canReadSnapshots = may('readable', 'doi.frozen')
  return {
    canAddDois: may('writable', 'doi.doimeta'),
    canReadSnapshots,
    canFreeze:
      canReadSnapshots && may('writable', 'doi.frozen') && may('readable', 'doi.doifreeze'),
    postgis: may('readable', 'ap.gadm')
      ? part('postgis ')?.name.slice('postgis '.length)
      : undefined,
  }
}

/** The minter would take a rehearsal's DOI for the dataset's own, and its snapshot for the cited one. */
export function isForMinter(text: string): boolean {
  const doi = parseDoi(text)
  return doi !== null && !isTestDoi(doi)
}

export const ADD_DOI = `
  insert into doi.doimeta (doi, datasetid) select cast(:doi as text), cast(:id as integer)
  where not exists (select 1 from doi.doimeta where lower(doi) = lower(:doi) and datasetid = :id)`

/** The table has no unique key. The function gives no row for a dataset without a chronology. */
export const ADD_SNAPSHOT = `
  insert into doi.frozen (datasetid, download)
  select datasetid, record from doi.doifreeze(array[cast(:id as integer)])
  where not exists (select 1 from doi.frozen where datasetid = :id) limit 1`

/** For a query with `:id`. */
export const SNAPSHOT_SIZE = `(
  select octet_length(cast(download as text)) from doi.frozen where datasetid = :id
  order by recdatecreated desc nulls last limit 1)`
