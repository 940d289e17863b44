import type { Knex } from 'knex'
import { DoiError } from '../../../hooks/errors.js'
import { type Dialect, dialectOf, rowsOf } from '../../core/ledger/database.js'
import { type SqlSyntax, SQL_SYNTAX } from './dialects.js'
import { findMinter, type Minter } from './minter.js'
import { type RuleOptions, type Rules, rulesOf } from './rules.js'
import { type Kind, REQUIRED, type TableName, TABLES } from './tables.js'

export interface LayoutOptions extends RuleOptions {
  /** The schema (in MySQL, the database) of the tables. Default: the connection's own, or `ndb`. */
  schema?: string | undefined
  /** The column of `Datasets` that takes the DOI. Default: the table `datasetdoi`, else `DOI`. */
  doiColumn?: string | undefined
}

/** A row as text, in which null and blank values are absent. */
export type Row<Column extends string> = Partial<Record<Column, string>>

/** A table as this database spells it. The names are quoted, and the keys are ours. */
export interface Table {
  name: string
  columns: Map<string, { name: string; type: string }>
}

type Tables = Map<string, Table>

/**
 * One database's tables behind the names of `TABLES`, so that each query is written once.
 * All SQL is raw: the host's knex may have a mapper that would respell `DatasetID`.
 */
export class Layout {
  private readonly views = new Map<TableName, string>()
  readonly syntax: SqlSyntax

  private constructor(
    private readonly db: Knex,
    private readonly dialect: Dialect,
    readonly tables: Tables,
    readonly savesTo: 'datasets' | 'datasetdoi',
    /** Only today's Neotoma has one. */
    readonly minter: Minter | undefined,
    readonly rules: Rules,
  ) {
    this.syntax = SQL_SYNTAX[dialect]
  }

  static async detect(db: Knex, options: LayoutOptions): Promise<Layout> {
    const { schema, doiColumn } = options
    const dialect = dialectOf(db)
    const tables = await findTables(db, dialect, schema)
    requireTables(tables)
    const { columns } = tables.get('datasets') as Table
    const column = columns.get(keyOf(doiColumn ?? 'doi'))
    if (column) columns.set('doi', column)
    const hasTable = doiColumn === undefined && tables.get('datasetdoi')?.columns.has('doi')
    // To go on would give a second DOI to datasets whose first stands somewhere else.
    if (!column && !hasTable) {
      throw badLayout(
        `has ${doiColumn === undefined ? 'no table datasetdoi, and ' : ''}no column ${doiColumn ?? 'DOI'} in Datasets. Name the column that holds the DOIs in doi.neotoma.doiColumn (the option doiColumn), or add one`,
      )
    }
    const minter = await findMinter(db)
    const rules = rulesOf(options, minter !== undefined)
    return new Layout(db, dialect, tables, hasTable ? 'datasetdoi' : 'datasets', minter, rules)
  }

  /** Runs a query in which `{datasets}` stands for that table, and `:id` for a bound value. */
  async select<Column extends string>(sql: string, values: Knex.ValueDict): Promise<Row<Column>[]> {
    const expanded = sql.replace(/\{(\w+)\}/g, (_, name: TableName) => this.view(name))
    return rowsOf<object>(await this.db.raw(expanded, values), this.dialect).map(asText)
  }

  async run(sql: string, values: Knex.ValueDict): Promise<void> {
    await this.db.raw(sql, values)
  }

  /** The databases merge such a subquery into the outer one, so that the indexes still serve. */
  private view(name: TableName): string {
    let view = this.views.get(name)
    if (!view) {
      const table = this.tables.get(name)
      const columns = Object.entries<Kind>(TABLES[name]).map(
        ([key, kind]) => `${this.columnExpression(table, key, kind)} as ${this.syntax.quote(key)}`,
      )
      view = `(select ${columns.join(', ')} ${table ? `from ${table.name}` : 'limit 0'})`
      this.views.set(name, view)
    }
    return view
  }

  private columnExpression(table: Table | undefined, key: string, kind: Kind): string {
    const column = table?.columns.get(key)
    if (column && kind === 'time') return this.syntax.time(column.name, column.type)
    if (column && kind !== 'shape') return column.name
    if (this.dialect === 'mysql') return 'null'
    return `cast(${column?.name ?? 'null'} as ${kind === 'key' || kind === 'number' ? 'integer' : 'text'})`
  }
}

function keyOf(name: string): string {
  return name.toLowerCase().replaceAll('_', '')
}

async function findTables(db: Knex, dialect: Dialect, schema: string | undefined): Promise<Tables> {
  const syntax = SQL_SYNTAX[dialect]
  const catalog: unknown = await db.raw(syntax.catalog(!!schema), { schema: schema ?? '' })
  const schemas = new Map<string, Tables>()
  for (const row of rowsOf<object>(catalog, dialect)) {
    const { place = '', relation = '', name = '', type = '' } = asText(row)
    const tables = schemas.get(place) ?? new Map<string, Table>()
    const table: Table = tables.get(relation.toLowerCase()) ?? {
      name: `${syntax.quote(place)}.${syntax.quote(relation)}`,
      columns: new Map(),
    }
    table.columns.set(keyOf(name), { name: syntax.quote(name), type: type.toLowerCase() })
    schemas.set(place, tables.set(relation.toLowerCase(), table))
  }
  const found = [...schemas.values()].find((tables) => tables.has('datasets'))
  if (found) return found
  throw badLayout(
    `has no table Datasets${schema ? ` in the schema "${schema}"` : ''}. Check its address (doi.neotoma.database) and doi.neotoma.schema (the option schema)`,
  )
}

function requireTables(tables: Tables): void {
  const missing = Object.entries(TABLES).flatMap(([name, columns]) => {
    const table = tables.get(name)
    if (!table) return REQUIRED.includes(name as TableName) ? [name] : []
    return Object.entries<Kind>(columns)
      .filter(([key, kind]) => kind === 'key' && !table.columns.has(key))
      .map(([key]) => `${name}.${key}`)
  })
  if (missing.length > 0)
    throw badLayout(`lacks ${missing.join(', ')}. Add what is missing, or let this account read it`)
}

function badLayout(fault: string): DoiError {
  return new DoiError('DOI_NEOTOMA_LAYOUT', `The Neotoma database ${fault}.`)
}

/** Drivers differ on numbers and flags, and a host may have given them parsers of its own. */
function asText(row: object): Row<string> {
  const texts: Row<string> = {}
  for (const [key, value] of Object.entries(row) as [string, string | number | null][]) {
    const text = textOf(value ?? '').trim()
    if (text !== '') texts[key.toLowerCase()] = text
  }
  return texts
}

function textOf(value: string | number | boolean | Buffer): string {
  // MySQL gives a BIT(1) as one byte.
  const flag = Buffer.isBuffer(value) && value.length === 1 && (value[0] as number) < 2
  return String(flag ? value[0] : typeof value === 'boolean' ? Number(value) : value)
}
