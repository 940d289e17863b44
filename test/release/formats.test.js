import { cpSync, readdirSync, readFileSync } from 'node:fs'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { findHistory } from '../support/history.js'
import { freshDatabase, withKnex } from '../support/database.js'
import { startDeposits, storageIn } from '../support/deposits.js'
import { startSmtp } from '../support/smtp.js'
import { FIXTURE_SETTINGS, fixtureRepository, schemaOf } from './fixture-repository.js'

const migration = (name) => import(`#plugin/core/ledger/migrations/${name}.js`)

function migrateTo(db, names) {
  const migrationSource = {
    getMigrations: async () => names,
    getMigrationName: (name) => name,
    getMigration: async (name) => ({ ...(await migration(name)), down() {} }),
  }
  return db.migrate.latest({ migrationSource, tableName: 'doi_migrations' })
}

for (const version of readdirSync('fixtures/releases')) {
  const folder = `fixtures/releases/${version}`
  const { reserved, deposits, ledger, registrar } = JSON.parse(readFileSync(`${folder}/state.json`))

  t.test(`the migrations of format ${version} still make the tables that they made`, async (t) => {
    const schema = await withKnex('sqlite::memory:', (db) =>
      migrateTo(db, ledger.migrations).then(() => schemaOf(db)),
    )
    t.strictSame(schema, ledger.schema)
  })

  t.test(`a ledger and deposits of format ${version} open whole`, async (t) => {
    const database = await freshDatabase()
    await withKnex(database, async (db) => {
      await migrateTo(db, ledger.migrations)
      for (const [table, rows] of Object.entries(ledger.rows)) {
        // The database counts these itself, and PostgreSQL would not count on from given ones.
        for (const row of rows)
          await db(table).insert(
            Object.fromEntries(Object.entries(row).filter(([column]) => column !== 'serial')),
          )
      }
    })
    const sandbox = await startSandbox()
    t.teardown(() => sandbox.close())
    for (const record of registrar) sandbox.seed(record)
    const storage = storageIn(t, 'folder')
    cpSync(`${folder}/deposits`, storage.root, { recursive: true })
    const smtp = await startSmtp(t)
    const repository = fixtureRepository()
    const { doi, ada, as, app } = await startDeposits(
      t,
      'folder',
      { ...FIXTURE_SETTINGS, ...smtp.properties },
      { database, sandbox, storage, options: { repository } },
    )
    await doi.flush()

    const states = {
      'doi:10.5072/FK2V1': 'registered',
      'doi:10.5072/FK2ALL': 'registered',
      'Naïve 🌊': 'registered',
      'hidden.1.1': 'hidden',
      'deleted.1.1': 'hidden',
      'embargoed.1.1': 'private',
      'broken.1.1': 'failed',
      'in-doubt': 'registered',
      'queued.1.1': 'registered',
      [reserved]: 'reserved',
    }
    for (const [id, state] of Object.entries(states)) t.match(await doi.status(id), { state }, id)
    t.equal(sandbox.records().length, registrar.length + 1, 'only the queued object got a new DOI')
    const held = version === '1' ? [] : [{ id: 'reused.1.1', reason: 'different-work' }]
    t.strictSame(
      (await doi.held()).map(({ id, reason }) => ({ id, reason })),
      held,
    )
    t.match(await doi.verify(), { checked: 9 + held.length, drifted: { length: 0 } })
    t.match((await doi.overview()).queue, { depth: 0, scheduled: 1 })
    t.match(await doi.preview('doi:10.5072/FK2OLD'), { url: 'https://old.example.org/a' })
    t.match((await withKnex(database, (db) => findHistory(db, '10.5072/fk2old'))).at(-1), {
      action: 'takeover',
      payload: /Soil cores/,
    })
    t.match(await app.inject('/doi/landing/10.5072/fk2/deleted.1.1'), {
      statusCode: 410,
      body: /Tide pool census/,
    })
    t.ok(await smtp.received('staff@example.org', 5), 'the mail that was waiting is sent')

    t.match(await ada.show(deposits.minted), { status: 'minted' })
    t.equal((await as(null).get(deposits.minted, 'raw/b.csv')).body, 'raw/b.csv')
    await ada.mint(deposits.draft)
    t.match(await ada.reaches(deposits.draft, 'minted'), { doi: `10.5072/fk2${deposits.draft}` })
  })
}
