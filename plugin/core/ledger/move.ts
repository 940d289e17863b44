import type { Knex } from 'knex'
import { DoiError } from '../../../hooks/errors.js'
import { withoutStatement } from './database.js'
import { isInUse } from './in-use.js'
import { type Ledger, type LedgerOptions, openLedger } from './ledger.js'
import { advanceSequences } from './sequences.js'

const PAGE = 100
/** Of one insert. MySQL's packets may be as small as 4 MB, and a character takes up to four bytes. */
const MOST_CHARACTERS = 500_000

interface Table {
  name: string
  columns: string[]
  keys: string[]
}

type Row = Record<string, string | number | null>

export interface MoveOptions extends Omit<LedgerOptions, 'knex'> {
  /** Told how many rows have been copied, and then checked. It may throw, to stop the move. */
  onRows?: (done: number, total: number) => void
}

/**
 * Copies a ledger into an empty one, in one transaction that commits only if the copy is right.
 * The source is left as it is. Resolves to the number of rows in each table.
 */
export async function moveLedger(
  source: Ledger,
  options: MoveOptions,
): Promise<Record<string, number>> {
  const tables = await ledgerTables(options)
  if (await isInUse(source))
    throw refusal(
      'The ledger is in use. Stop every server and command that works on it, and try again. After a crash, wait for doi.leaseMs.',
    )
  const counts = await countRows(source.db, tables)
  const total = 2 * Object.values(counts).reduce((sum, count) => sum + count, 0)
  if (total === 0) throw refusal('The ledger is empty. Does doi.database still name the old one?')

  const target = await openLedger({ ...options, knex: undefined }).catch((error: Error) => {
    throw refusal(error.message.replace('in doi.database', 'in the new database'))
  })
  let done = 0
  const count = (rows: Row[]): void => options.onRows?.((done += rows.length), total)
  try {
    await target.db.transaction(async (trx) => {
      const [used] = Object.entries(await countRows(trx, tables)).find(([, rows]) => rows > 0) ?? []
      if (used)
        throw refusal(
          `The new database already holds a ledger: ${used} has rows. Name a database without one.`,
        )
      for (const table of tables) {
        for await (const rows of pages(source.db, table)) {
          for (const batch of bySize(rows)) await trx(table.name).insert(batch)
          count(rows)
        }
      }
      for (const table of tables) await check(source.db, trx, table, count)
      if (target.dialect === 'postgres') await advanceSequences(trx)
    })
    return counts
  } catch (error) {
    if (error instanceof DoiError) throw error
    throw refusal(`Nothing was copied, since a database failed: ${withoutStatement(error)}`)
  } finally {
    await target.close()
  }
}

/** What the migrations make. A list by name would take in a host's own `doi_` tables too. */
async function ledgerTables({ folder, log }: MoveOptions): Promise<Table[]> {
  const address = { dialect: 'sqlite', file: ':memory:' } as const
  const empty = await openLedger({ knex: undefined, address, folder, log })
  const columns = await Promise.resolve(
    empty.db.raw<{ owner: string; name: string; pk: number }[]>(
      `select t.name as owner, c.name, c.pk from sqlite_master t, pragma_table_info(t.name) c
       where t.type = 'table' and t.name glob 'doi_*' and t.name not glob 'doi_migrations*'
       order by t.name, c.pk`,
    ),
  ).finally(() => empty.close())
  return [...new Set(columns.map(({ owner }) => owner))].map((name) => {
    const own = columns.filter(({ owner }) => owner === name)
    const keys = own.filter(({ pk }) => pk > 0).map((column) => column.name)
    if (keys.length === 0) throw new DoiError('DOI_INTERNAL', `${name} has no primary key`)
    return { name, keys, columns: own.map((column) => column.name) }
  })
}

async function countRows(db: Knex, tables: Table[]): Promise<Record<string, number>> {
  const counts: Record<string, number> = {}
  for (const { name } of tables)
    counts[name] = Number((await db(name).count({ count: '*' }))[0]?.count)
  return counts
}

async function* pages(db: Knex, { name, columns, keys }: Table): AsyncGenerator<Row[]> {
  for (let last: Row | undefined; ;) {
    const query = db(name).select(columns).orderBy(keys).limit(PAGE)
    const rows = (await (last ? query.where(after(keys, last)) : query)) as Row[]
    if (rows.length === 0) return
    yield rows
    last = rows.at(-1)
  }
}

/** Spelled out, since MySQL uses no index for `(a, b) > (?, ?)`. */
function after([key = '', ...rest]: string[], last: Row): Knex.QueryCallback {
  const value = last[key] ?? null
  return (rows) => {
    if (rest.length === 0) return void rows.where(key, '>', value)
    rows
      .where(key, '>=', value)
      .where((tie) => void tie.where(key, '>', value).orWhere(after(rest, last)))
  }
}

function* bySize(rows: Row[]): Generator<Row[]> {
  let batch: Row[] = []
  let size = 0
  for (const row of rows) {
    const own = Object.values(row).reduce<number>((sum, value) => sum + String(value).length, 0)
    if (batch.length > 0 && size + own > MOST_CHARACTERS) {
      yield batch
      ;[batch, size] = [[], 0]
    }
    batch.push(row)
    size += own
  }
  yield batch
}

/** Reads the source afresh, so it also finds a change that was made during the copy. */
async function check(
  source: Knex,
  target: Knex,
  table: Table,
  count: (rows: Row[]) => void,
): Promise<void> {
  const { name, columns, keys } = table
  const differs = (): DoiError =>
    refusal(`The copy of ${name} differs from the ledger, and was dropped. Is a server running?`)
  // A driver gives a large integer as a number or as text.
  const textOf = (row: Row): string =>
    JSON.stringify(columns.map((column) => row[column]?.toString() ?? null))
  let checked = 0
  // By key, since two databases may sort text differently.
  for await (const rows of pages(source, table)) {
    const query = target(name).select(columns)
    for (const row of rows) query.orWhere(Object.fromEntries(keys.map((key) => [key, row[key]])))
    const copies = new Set(((await query) as Row[]).map(textOf))
    if (!rows.every((row) => copies.has(textOf(row)))) throw differs()
    checked += rows.length
    count(rows)
  }
  if ((await countRows(target, [table]))[name] !== checked) throw differs()
}

function refusal(message: string): DoiError {
  return new DoiError('DOI_LEDGER', message)
}
