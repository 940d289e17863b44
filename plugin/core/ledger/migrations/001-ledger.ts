import type { Knex } from 'knex'
import { createTable } from './create-table.js'

// Column names are single words, which a host's snake-case mapper on its knex leaves alone.
// Times are milliseconds since 1970, and flags are 0 or 1: both read the same in every database.
export async function up(db: Knex): Promise<void> {
  await createTable(db, 'doi_queue', (table) => {
    table.string('ref', 40).primary()
    table.string('repository', 40).notNullable()
    table.text('id').notNullable()
    table.integer('revision').notNullable()
    table.integer('reports').notNullable()
    table.smallint('lane').notNullable()
    table.bigint('queued').notNullable()
    table.bigint('due').notNullable()
    table.smallint('caller').notNullable()
    table.smallint('deletion').notNullable()
    table.smallint('resend').notNullable()
    table.smallint('forced').notNullable()
    table.integer('attempts').notNullable().defaultTo(0)
    table.bigint('lease').notNullable().defaultTo(0)
    table.string('holder', 36)
    table.index(['lane', 'due'])
  })

  await createTable(db, 'doi_objects', (table) => {
    table.string('ref', 40).primary()
    table.string('repository', 40).notNullable()
    table.text('id').notNullable()
    table.string('label', 190).notNullable().index()
    table.string('doi', 255).index()
    table.string('state', 16)
    table.string('code', 64)
    table.text('error', 'mediumtext')
    table.string('cause', 190)
    table.text('warnings', 'mediumtext').notNullable()
    table.smallint('eligible').notNullable()
    table.smallint('withheld').notNullable()
    table.string('deleted', 16)
    table.string('face', 40)
    table.bigint('updated').notNullable()
    table.index(['state', 'updated'])
  })

  await createTable(db, 'doi_registrations', (table) => {
    table.string('doi', 255).primary()
    table.string('ref', 40).unique()
    table.string('origin', 16).notNullable()
    table.smallint('shown').notNullable()
    table.string('standing', 16).notNullable()
    table.string('doubt', 16)
    table.text('attempts', 'mediumtext').notNullable()
    table.text('url')
    table.smallint('pinned').notNullable()
    table.text('xml', 'mediumtext')
    table.string('content', 16)
    table.text('edition')
    table.text('refused')
    table.smallint('saved').notNullable()
    table.smallint('told').notNullable()
  })

  await createTable(db, 'doi_ties', (table) => {
    table.string('source', 40).notNullable()
    table.string('target', 40).notNullable().index()
    table.string('relation', 16).notNullable()
    table.text('sourceid').notNullable()
    table.text('targetid').notNullable()
    table.primary(['source', 'target', 'relation'])
  })

  await createTable(db, 'doi_history', (table) => {
    table.bigIncrements('serial')
    table.string('doi', 255).notNullable().index()
    table.string('ref', 40)
    table.bigint('at').notNullable().index()
    table.string('action', 16).notNullable()
    table.smallint('ok').notNullable()
    table.text('url')
    table.text('payload', 'mediumtext')
    table.text('reply', 'mediumtext')
  })

  await createTable(db, 'doi_runs', (table) => {
    table.string('id', 36).primary()
    table.string('kind', 16).notNullable()
    table.bigint('started').notNullable().index()
    table.bigint('updated').notNullable()
    table.bigint('ended')
    table.bigint('seen').notNullable()
    table.bigint('queued').notNullable()
    table.text('result', 'mediumtext')
  })

  await createTable(db, 'doi_facts', (table) => {
    table.string('name', 300).primary()
    table.text('note')
    table.bigint('counter').notNullable().defaultTo(0)
  })
}
