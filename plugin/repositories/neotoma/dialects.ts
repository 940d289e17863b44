import type { Dialect } from '../../core/ledger/database.js'

/** What differs between the databases. `type` is a column's, in lower case. */
export interface SqlSyntax {
  quote(name: string): string
  /** Gives `place`, `relation`, `name` and `type` of each column in a schema, or in `:schema`. */
  catalog(hasSchema: boolean): string
  /** A column as `YYYY-MM-DD[ HH:MM:SS]`, so that no driver or session gives it a time zone. */
  time(column: string, type: string): string
  /** The present, for a column that holds UTC. */
  now(type: string): string
}

const doubleQuoted = (name: string): string => `"${name.replaceAll('"', '""')}"`

// Each catalog puts the likeliest schema first.

const postgres: SqlSyntax = {
  quote: doubleQuoted,
  // information_schema would hide a column that we may not read, and with it an embargo.
  catalog: (hasSchema) => `
    select n.nspname as place, c.relname as relation, a.attname as name,
      format_type(a.atttypid, null) as type
    from pg_attribute a
    join pg_class c on c.oid = a.attrelid and c.relkind in ('r', 'p', 'v', 'm', 'f')
    join pg_namespace n on n.oid = c.relnamespace
    where a.attnum > 0 and not a.attisdropped
      and ${hasSchema ? 'n.nspname = :schema' : "(n.nspname = any (current_schemas(false)) or n.nspname = 'ndb')"}
    order by n.nspname = 'public', array_position(current_schemas(false), n.nspname)`,
  time(column, type) {
    if (!/^(?:date|timestamp)/.test(type)) return `cast(${column} as text)`
    const bare = type.includes('with time')
      ? `${column} at time zone 'UTC'`
      : `cast(${column} as timestamp)`
    return `to_char(${bare}, 'YYYY-MM-DD HH24:MI:SS')`
  },
  now: (type) => (type.includes('with time') ? 'now()' : "now() at time zone 'UTC'"),
}

const mysql: SqlSyntax = {
  quote: (name) => `\`${name.replaceAll('`', '``')}\``,
  catalog: (hasSchema) => `
    select table_schema as place, table_name as relation, column_name as name, data_type as type
    from information_schema.columns
    where table_schema = ${hasSchema ? ':schema' : "coalesce(database(), 'ndb')"}`,
  time: (column, type) =>
    type === 'timestamp'
      ? `cast(timestamp('1970-01-01') + interval nullif(unix_timestamp(${column}), 0) second as char)`
      : `cast(${column} as char)`,
  now: (type) => (type === 'timestamp' ? 'now()' : 'utc_timestamp()'),
}

const sqlite: SqlSyntax = {
  quote: doubleQuoted,
  catalog: (hasSchema) => `
    select t.schema as place, t.name as relation, c.name as name, c.type as type
    from pragma_table_list t, pragma_table_info(t.name, t.schema) c
    where t.schema in (${hasSchema ? ':schema' : "'main', 'ndb'"}) and t.type in ('table', 'view')
    order by t.schema`,
  // knex stores a Date as milliseconds. A smaller number is in some other unit, and is not guessed at.
  time: (column) => `
    case when typeof(${column}) in ('integer', 'real') and ${column} >= 1e11
    then datetime(${column} / 1000, 'unixepoch') else cast(${column} as text) end`,
  now: () => "datetime('now')",
}

export const SQL_SYNTAX: Record<Dialect, SqlSyntax> = { postgres, mysql, sqlite }
