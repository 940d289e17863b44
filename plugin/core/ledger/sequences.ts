import type { Knex } from 'knex'

/**
 * Rows that were copied into PostgreSQL leave their table's sequence behind them, and each insert
 * would then fail. The other databases move their counters by themselves.
 */
export async function advanceSequences(db: Knex): Promise<void> {
  const { rows } = await db.raw<{ rows: { name: string; sequence: string | null }[] }>(
    `select table_name as name, pg_get_serial_sequence(quote_ident(table_name), 'serial') as sequence
     from information_schema.columns
     where table_schema = current_schema() and table_name like 'doi\\_%' and column_name = 'serial'`,
  )
  for (const { name, sequence } of rows) {
    if (!sequence) continue
    await db.raw(
      `select setval(?, max(serial)) from ??
       having max(serial) > coalesce(pg_sequence_last_value(?), 0)`,
      [sequence, name, sequence],
    )
  }
}
