import type { Knex } from 'knex'

/**
 * MySQL commits each DDL statement by itself, so a crash can leave a table without its indexes.
 * Such a table is still empty, and is made anew. Released migrations call this: keep what it does.
 */
export async function createTable(
  db: Knex,
  name: string,
  columns: (table: Knex.CreateTableBuilder) => void,
): Promise<void> {
  if ((await db.schema.hasTable(name)) && !(await db(name).first())) await db.schema.dropTable(name)
  await db.schema.createTable(name, (table) => {
    if ((db.client as Knex.Client).dialect === 'mysql') {
      table.engine('InnoDB')
      table.charset('utf8mb4')
      table.collate('utf8mb4_bin')
    }
    columns(table)
  })
}
