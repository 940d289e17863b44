import type { Knex } from 'knex'
import { createTable } from './create-table.js'

const TEXT_COLUMNS = {
  doi_deposits: ['email', 'withdrawal', 'review'],
  doi_deposit_history: ['action', 'actor', 'reason'],
  doi_outbox: ['content'],
}

export async function up(db: Knex): Promise<void> {
  for (const [name, columns] of Object.entries(TEXT_COLUMNS)) {
    for (const column of columns) {
      // MySQL commits each DDL statement by itself, so a crash can leave some of them done.
      if (!(await db.schema.hasColumn(name, column)))
        await db.schema.alterTable(name, (table) => table.text(column))
    }
  }

  await createTable(db, 'doi_deposit_uploads', (table) => {
    table.string('deposit', 40).notNullable()
    table.string('slot', 40).notNullable()
    table.string('path', 1000).notNullable()
    table.primary(['deposit', 'slot'])
  })
}
