import type { Knex } from 'knex'
import { createTable } from './create-table.js'

export async function up(db: Knex): Promise<void> {
  await createTable(db, 'doi_events', (table) => {
    table.bigIncrements('serial')
    table.string('ref', 40).notNullable().index()
    table.string('repository', 40).notNullable()
    table.text('id').notNullable()
    table.smallint('deleted').notNullable()
  })

  await createTable(db, 'doi_holds', (table) => {
    table.string('ref', 40).primary()
    table.string('repository', 40).notNullable()
    table.text('id').notNullable()
    table.string('reason', 24).notNullable()
    table.string('decision', 16).notNullable()
    table.string('digest', 40).notNullable()
    table.text('details', 'mediumtext').notNullable()
    table.bigint('since').notNullable()
    table.index(['decision', 'reason'])
  })

  await createTable(db, 'doi_brake', (table) => {
    table.string('ref', 40).primary()
    table.bigint('at').notNullable()
  })

  await createTable(db, 'doi_unmatched', (table) => {
    table.string('doi', 255).primary()
  })

  // MySQL commits each DDL statement by itself, so a crash can leave some of them done.
  const add = async (
    name: string,
    column: string,
    define: (table: Knex.AlterTableBuilder, column: string) => unknown,
  ): Promise<void> => {
    if (!(await db.schema.hasColumn(name, column)))
      await db.schema.alterTable(name, (table) => void define(table, column))
  }
  for (const flag of ['unattended', 'replacing', 'crashes'])
    await add('doi_queue', flag, (table, name) => table.smallint(name).notNullable().defaultTo(0))
  await add('doi_queue', 'stamped', (table, name) => table.bigint(name).notNullable().defaultTo(0))
  await add('doi_objects', 'fingerprint', (table, name) => table.text(name, 'mediumtext'))
  await add('doi_registrations', 'uploaded', (table, name) => table.bigint(name))
  await add('doi_registrations', 'formerurl', (table, name) => table.text(name))
  await add('doi_registrations', 'kept', (table, name) => table.text(name, 'mediumtext'))
}
