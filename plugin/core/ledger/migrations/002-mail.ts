import type { Knex } from 'knex'
import { createTable } from './create-table.js'

export async function up(db: Knex): Promise<void> {
  await createTable(db, 'doi_outbox', (table) => {
    table.bigIncrements('serial')
    table.string('kind', 16).notNullable()
    table.string('address', 254).notNullable()
    table.text('name')
    table.string('repository', 40).notNullable()
    table.text('id').notNullable()
    table.string('doi', 255)
    table.string('awaits', 16).index()
    table.bigint('queued').notNullable()
    table.bigint('due').notNullable().index()
    table.integer('attempts').notNullable().defaultTo(0)
    table.string('batch', 36)
    table.index(['address', 'kind'])
    table.index(['batch', 'serial'])
  })

  await createTable(db, 'doi_outbox_lease', (table) => {
    table.smallint('slot').primary()
    table.string('holder', 36).notNullable()
    table.bigint('lease').notNullable()
  })
}
