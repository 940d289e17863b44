import type { Knex } from 'knex'
import { createTable } from './create-table.js'

export async function up(db: Knex): Promise<void> {
  await createTable(db, 'doi_tasks', (table) => {
    table.string('id', 36).primary()
    table.string('kind', 16).notNullable()
    table.smallint('dry').notNullable()
    table.string('slot', 40).unique()
    table.text('subject').notNullable()
    table.bigint('started').notNullable().index()
    table.bigint('updated').notNullable()
    table.bigint('ended')
    table.text('progress').notNullable()
    table.text('error', 'mediumtext')
    table.text('result', 'mediumtext').notNullable()
  })

  const { dialect } = db.client as Knex.Client
  // The search reads the start of a text as a range, which needs the order of the characters' codes.
  if (dialect === 'postgresql') {
    await db.raw(`alter table doi_objects
      alter column label type varchar(190) collate "C",
      alter column doi type varchar(255) collate "C"`)
  }
  const alter = (change: (table: Knex.AlterTableBuilder) => void): Promise<void> =>
    db.schema.alterTable('doi_objects', change).catch(unlessDone)
  await alter((table) => table.index(['state', 'label']))
  await alter((table) => table.index(['state', 'doi']))
  await alter((table) => table.dropIndex(['label']))
  // For the counts. A large table outgrows InnoDB's default cache, where this index still fits.
  if (dialect === 'mysql')
    await alter((table) => table.index(['ref', 'state'], 'doi_objects_states'))
}

/** MySQL commits each DDL statement by itself, so a crash can leave some of them done. */
function unlessDone(error: { code?: string }): void {
  if (error.code !== 'ER_DUP_KEYNAME' && error.code !== 'ER_CANT_DROP_FIELD_OR_KEY')
    throw error as Error
}
