import { type Doi, isTestDoi, parseDoi } from '../../../crosswalks/doi.js'
import { DoiError } from '../../../hooks/errors.js'
import { isDuplicateKey } from '../../core/ledger/database.js'
import type { Layout, Row, Table } from './layout.js'
import { ADD_DOI, ADD_SNAPSHOT, isForMinter } from './minter.js'

/** For a query on `{datasets} d`. It gives a row for each DOI in `datasetdoi`, or one for none. */
export const DOI_COLUMNS =
  'd.doi as incolumn, o.doi as intable, o.published, o.recdatecreated as since'
export const DOI_JOIN = 'left join {datasetdoi} o on o.datasetid = d.datasetid'
export type DoiColumn = 'incolumn' | 'intable' | 'published' | 'since'

const LISTED = `
  select doi, coalesce(substring(meta ->> 'publicationYear' from '^[12][0-9][0-9][0-9]$'),
    to_char(recdatecreated at time zone 'UTC', 'YYYY')) as year
  from doi.doimeta where datasetid = :id order by doi`

export interface StoredDoi {
  /** As it is stored, which may be no DOI at all. */
  text: string
  doi: Doi | null
  /** False for a draft, which does not resolve. */
  published: boolean
  /** When it was stored. Where only `doi.doimeta` tells, just a year. */
  since: string
  table: 'datasets' | 'datasetdoi' | 'doimeta'
}

/**
 * The dataset's own comes first: real before test, published before draft, then the newest.
 * Both places count, since a database that was moved to the newer layout may keep the column.
 */
export async function storedDois(
  layout: Layout,
  id: number,
  rows: Row<DoiColumn>[],
): Promise<StoredDoi[]> {
  const stored: StoredDoi[] = []
  const add = (text: string | undefined, facts: Omit<StoredDoi, 'text' | 'doi'>): unknown =>
    text && stored.push({ text, doi: parseDoi(text), ...facts })
  add(rows[0]?.incolumn, { table: 'datasets', published: true, since: '' })
  for (const { intable, published = '1', since = '' } of rows)
    add(intable, { table: 'datasetdoi', published: !/^(?:0|f|false)$/i.test(published), since })
  const listed = layout.minter ? await layout.select<'doi' | 'year'>(LISTED, { id }) : []
  for (const { doi = '', year = '' } of listed) {
    const same = stored.find((each) => each.doi === parseDoi(doi))
    // A column holds no date.
    if (same) same.since ||= year
    else add(doi, { table: 'doimeta', published: true, since: year })
  }
  const rank = (each: StoredDoi): string =>
    [+!isTest(each), +!!each.doi, +each.published, each.since, each.doi].join(' ')
  return stored.sort((a, b) => (rank(a) > rank(b) ? -1 : 1))
}

function isTest({ doi }: StoredDoi): boolean {
  return doi !== null && isTestDoi(doi)
}

async function readDois(layout: Layout, id: number): Promise<StoredDoi[] | null> {
  const rows = await layout.select<DoiColumn>(
    `select ${DOI_COLUMNS} from {datasets} d ${DOI_JOIN} where d.datasetid = :id`,
    { id },
  )
  return rows.length > 0 ? storedDois(layout, id, rows) : null
}

export function noSuchDataset(id: string | number): DoiError {
  return new DoiError('DOI_NEOTOMA_SAVE', `There is no dataset ${id} to write the DOI to.`)
}

/** Stores a DOI that is published, bare, as Neotoma does. Each step can be repeated. */
export async function saveDoi(layout: Layout, id: number, doi: string): Promise<void> {
  await saveWithDataset(layout, id, doi)
  const { minter, rules } = layout
  if (!minter || !isForMinter(doi)) return
  if (rules.doimeta) await layout.run(ADD_DOI, { id, doi })
  if (rules.freeze && minter.canFreeze) await layout.run(ADD_SNAPSHOT, { id })
}

async function saveWithDataset(layout: Layout, id: number, doi: string): Promise<void> {
  const stored = await readDois(layout, id)
  if (!stored) throw noSuchDataset(id)
  const same = stored.find((each) => each.doi === parseDoi(doi))
  if (same) return same.published ? undefined : markPublished(layout, id, same.text)
  const other = stored.find((each) => !isTest(each))
  if (other) {
    throw new DoiError(
      'DOI_NEOTOMA_SAVE',
      `Dataset ${id} has meanwhile been given "${other.text}", which is not overwritten. Store ${doi} for it too, or in that one's place.`,
    )
  }

  if (layout.savesTo === 'datasetdoi') await addRow(layout, id, doi)
  else
    await fillColumn(layout, id, doi, stored.find(({ table }) => table === 'datasets')?.text ?? '')
  if (!(await readDois(layout, id))?.some(({ text }) => text === doi)) {
    throw new DoiError(
      'DOI_NEOTOMA_SAVE',
      `Dataset ${id} does not hold ${doi} after it was written. Check that the column is wide enough, and that nothing else writes to it.`,
    )
  }
}

function quotedNames(layout: Layout, name: Layout['savesTo']): (column?: string) => string {
  const table = layout.tables.get(name) as Table
  return (column) => (column ? (table.columns.get(column)?.name as string) : table.name)
}

/** Only over what was just read, since somebody else may be writing too. */
async function fillColumn(layout: Layout, id: number, doi: string, seen: string): Promise<void> {
  const nameOf = quotedNames(layout, 'datasets')
  const bare = ['\t', '\r', '\n'].reduce(
    (text, space) => `replace(${text}, '${space}', '')`,
    `coalesce(${nameOf('doi')}, '')`,
  )
  await layout.run(
    `update ${nameOf()} set ${nameOf('doi')} = :doi where ${nameOf('datasetid')} = :id and trim(${bare}) = :seen`,
    { id, doi, seen },
  )
}

async function addRow(layout: Layout, id: number, doi: string): Promise<void> {
  const { name, columns } = layout.tables.get('datasetdoi') as Table
  const given: Record<string, string> = { datasetid: ':id', doi: ':doi', published: 'true' }
  const filled = [...columns].flatMap(([key, column]) => {
    const value = key.startsWith('recdate') ? layout.syntax.now(column.type) : given[key]
    return value ? [{ column: column.name, value }] : []
  })
  const list = (part: 'column' | 'value'): string => filled.map((each) => each[part]).join(', ')
  try {
    await layout.run(`insert into ${name} (${list('column')}) values (${list('value')})`, {
      id,
      doi,
    })
  } catch (error) {
    if (!isDuplicateKey(error)) throw error
  }
}

async function markPublished(layout: Layout, id: number, text: string): Promise<void> {
  const nameOf = quotedNames(layout, 'datasetdoi')
  await layout.run(
    `update ${nameOf()} set ${nameOf('published')} = true where ${nameOf('datasetid')} = :id and trim(${nameOf('doi')}) = :text`,
    { id, text },
  )
}
