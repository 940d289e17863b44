import type { Knex } from 'knex'
import { createTable } from './create-table.js'

export async function up(db: Knex): Promise<void> {
  await createTable(db, 'doi_deposits', (table) => {
    table.string('id', 40).primary()
    table.string('doi', 255).notNullable()
    table.text('owner').notNullable()
    table.string('account', 40).notNullable().index()
    table.string('status', 24).notNullable().index()
    table.text('description', 'mediumtext').notNullable()
    table.text('terms')
    table.integer('files').notNullable()
    table.bigint('bytes').notNullable()
    table.text('error', 'mediumtext')
    table.smallint('retrying').notNullable()
    table.text('intent')
    table.bigint('due').index()
    table.bigint('lease').notNullable().defaultTo(0)
    table.string('holder', 36)
    table.bigint('created').notNullable()
  })

  await createTable(db, 'doi_deposit_files', (table) => {
    table.string('deposit', 40).notNullable()
    table.string('slot', 40).notNullable()
    table.string('parent', 40).notNullable()
    table.string('path', 1000).notNullable()
    table.bigint('size')
    table.string('checksum', 64)
    table.primary(['deposit', 'slot'])
    table.index(['deposit', 'parent'])
  })

  await createTable(db, 'doi_deposit_history', (table) => {
    table.bigIncrements('serial')
    table.string('deposit', 40).notNullable().index()
    table.bigint('at').notNullable()
    table.string('status', 24).notNullable()
    table.text('error', 'mediumtext')
  })
}
