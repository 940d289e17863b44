import type { Knex } from 'knex'
import { createTable } from './create-table.js'

export async function up(db: Knex): Promise<void> {
  await createTable(db, 'doi_index', (table) => {
    table.bigIncrements('serial')
    table.string('ref', 40).notNullable().unique()
    table.bigint('stamp').notNullable()
    table.smallint('warned').notNullable()
    table.integer('month')
    table.integer('parts')
    table.text('words').notNullable()
    table.text('title')
    table.text('url')
    table.index(['parts', 'month'])
  })

  // MySQL commits each DDL statement by itself, so a crash can leave some of them done.
  if (!(await db.schema.hasColumn('doi_queue', 'run')))
    await db.schema.alterTable('doi_queue', (table) => void table.string('run', 36))
  if (!(await db.schema.hasColumn('doi_tasks', 'cancelled'))) {
    await db.schema.alterTable(
      'doi_tasks',
      (table) => void table.smallint('cancelled').notNullable().defaultTo(0),
    )
  }
}
