import { randomBytes } from 'node:crypto'
import { neotomaRepository } from 'fastify-doi/repositories'
import t from 'tap'
import { accessOf } from '#hooks/access.js'
import { loadNeotoma } from '../../../fixtures/neotoma/load.js'
import { freshDatabase, knexFor, withKnex } from '../../support/database.js'
import { conversionOf, openNeotoma } from '../../support/neotoma.js'

const SERVER = process.env.FASTIFY_DOI_TEST_DATABASE ?? 'sqlite:'
const dialect = /^(?:sqlite|postgres)/.exec(SERVER)?.[0] ?? 'mysql'

function connect(t, address, config) {
  const knex = knexFor(address, config)
  t.teardown(() => knex.destroy())
  return knex
}

const titleOf = async (repository) =>
  (await conversionOf(repository, '1001')).record.titles[0].title

t.test('a knex with a snake-case mapper reads and writes mixed-case tables', async (t) => {
  const { address, repository, stored } = await openNeotoma(t, { layout: 'older' })
  const camel = (key) => key.replace(/_(.)/g, (_, letter) => letter.toUpperCase())
  const camelKeys = (value) =>
    Array.isArray(value)
      ? value.map(camelKeys)
      : value && typeof value === 'object'
        ? Object.fromEntries(Object.entries(value).map(([key, v]) => [camel(key), camelKeys(v)]))
        : value
  const mapped = neotomaRepository(
    connect(t, address, {
      wrapIdentifier: (name, wrap) => wrap(name.replace(/(?<=[a-z])[A-Z]/g, '_$&').toLowerCase()),
      postProcessResponse: camelKeys,
    }),
  )
  t.strictSame(await conversionOf(mapped, '1001'), await conversionOf(repository, '1001'))
  await mapped.saveDoi('1001', { doi: '10.5072/a' })
  t.strictSame(await stored(1001), ['10.5072/a'])
})

t.test('without the optional tables there is a record, and an embargo stays private', async (t) => {
  const without = `Embargo ExternalContacts ExternalDatabases DatasetDatabases ConstituentDatabases
    Collectors Chronologies DatasetSubmissions Publications PublicationAuthors DatasetPublications
    AnalysisUnits Samples SampleAnalysts SampleAges Data`.split(/\s+/)
  const { knex, repository } = await openNeotoma(t, { without })
  t.equal(await titleOf(repository), 'Hail Lake pollen dataset')
  const isPublic = async (source) => accessOf(await source.getObject('1003'), Date.now()).isPublic
  t.equal(await isPublic(repository), false)
  await knex.raw('alter table datasets drop column embargoid')
  t.equal(await isPublic(neotomaRepository(knex)), true)
})

t.test('the DOI column can be named, and nothing is read while there is none', async (t) => {
  const { knex, repository } = await openNeotoma(t, { without: ['DatasetDOI'] })
  await knex.schema.alterTable('datasets', (table) => table.string('Data_DOI'))
  await t.rejects(repository.getObject('1001'), /no column DOI in Datasets.*doiColumn/)
  await t.rejects(neotomaRepository(knex, { doiColumn: 'x' }).getObject('1001'), /no column x /)

  const named = neotomaRepository(knex, { doiColumn: 'data_doi' })
  await knex('datasets').update({ Data_DOI: ' \r\n' })
  await named.saveDoi('1001', { doi: '10.5072/a' })
  t.strictSame(await knex('datasets').where({ datasetid: 1001 }).pluck('Data_DOI'), ['10.5072/a'])

  await knex.schema.alterTable('datasets', (table) => table.string('doi'))
  t.ok(await repository.getObject('1001'), 'the layout is read again after a failure')
})

t.test('a DOI in the column counts where there is the table too', async (t) => {
  const { knex, repository } = await openNeotoma(t)
  await knex.schema.alterTable('datasets', (table) => table.string('doi'))
  await knex('datasets').where({ datasetid: 1001 }).update({ doi: 'doi:10.21233/OLD' })
  t.equal((await repository.getObject('1001')).doi, 'doi:10.21233/OLD')
})

t.test('a database that is not Neotoma, or lacks a table, is refused by name', async (t) => {
  const knex = connect(t, await freshDatabase())
  await t.rejects(neotomaRepository(knex).getObject('1001'), /has no table Datasets/)
  await knex.schema.createTable('datasets', (table) => table.integer('datasetid'))
  await t.rejects(
    neotomaRepository(knex).getObject('1001'),
    /lacks datasets.collectionunitid.*sites/,
  )
  t.throws(() => neotomaRepository('postgres://'), /needs a knex/)
})

/** A connection whose own schema is empty, and the name of the one that has the tables. */
const ELSEWHERE = {
  async sqlite(t) {
    const knex = connect(t, 'sqlite::memory:')
    await knex.raw('attach ? as ndb', [(await openNeotoma(t)).address.slice('sqlite:'.length)])
    return { knex, schema: 'ndb' }
  },
  async mysql(t) {
    const schema = new URL((await openNeotoma(t)).address).pathname.slice(1)
    return { knex: connect(t, SERVER), schema }
  },
  // A whole database, since other tests must not see a schema called ndb.
  async postgres(t) {
    const name = `doi_test_${randomBytes(6).toString('hex')}`
    await withKnex(SERVER, (server) => server.raw(`create database ${name}`))
    const knex = knexFor(Object.assign(new URL(SERVER), { pathname: name }).href)
    t.teardown(async () => {
      await knex.destroy()
      await withKnex(SERVER, (server) => server.raw(`drop database ${name}`))
    })
    await knex.raw('create schema ndb')
    await loadNeotoma(knex, { schema: 'ndb' })
    return { knex, schema: 'ndb' }
  },
}

t.test('the tables are found in the schema ndb, or in one that is named', async (t) => {
  const { knex, schema } = await ELSEWHERE[dialect](t)
  const found = neotomaRepository(knex, schema === 'ndb' ? {} : { schema })
  await found.saveDoi('1001', { doi: '10.5072/a' })
  t.strictSame(await knex(`${schema}.datasetdoi`).pluck('doi'), ['10.5072/a'])
  t.equal(await titleOf(neotomaRepository(knex, { schema })), 'Hail Lake pollen dataset')
  await t.rejects(titleOf(neotomaRepository(knex, { schema: 'x' })), /in the schema "x"/)
})

t.test("dates do not shift with the process's or the session's time zone", async (t) => {
  const { address, knex, repository } = await openNeotoma(t)
  const everything = (source) =>
    Promise.all(
      ['1001', '1002', '1003', '1005'].flatMap((id) => [
        source.getObject(id),
        source.getMetadata(id),
      ]),
    )
  process.env.TZ = 'UTC'
  const expected = await everything(repository)
  t.match(expected, { 3: { created: '2020-12-31' }, 7: { created: '2021-01-01' } })

  const inZone = (offset) => {
    const statement = {
      mysql: `set time_zone = '${offset}'`,
      postgres: `set time zone interval '${offset}' hour to minute`,
    }[dialect]
    const afterCreate = (connection, done) => connection.query(statement, (error) => done(error))
    return connect(t, address, statement && { pool: { min: 0, afterCreate } })
  }
  const agreesEverywhere = async () => {
    for (const [zone, offset] of Object.entries({
      'Pacific/Tongatapu': '+13:00',
      'Pacific/Pago_Pago': '-11:00',
    })) {
      process.env.TZ = zone
      t.strictSame(await everything(neotomaRepository(inZone(offset))), expected, zone)
    }
  }
  await agreesEverywhere()

  // Columns that hold an instant, which a session shows in its own zone.
  await inZone('+00:00').raw(
    {
      sqlite: 'update datasets set recdatecreated = unixepoch(recdatecreated) * 1000',
      mysql: 'alter table datasets modify recdatecreated timestamp null',
      postgres: 'alter table datasets alter recdatecreated type timestamptz',
    }[dialect],
  )
  await agreesEverywhere()

  await neotomaRepository(inZone('+13:00')).saveDoi('1001', { doi: '10.5072/a' })
  const soon = new Date(Date.now() + 600_000).toISOString().slice(0, 19).replace('T', ' ')
  t.strictSame(await knex('datasetdoi').where('recdatecreated', '<', soon).pluck('doi'), [
    '10.5072/a',
  ])
})

const skip = dialect === 'mysql' && 'PostGIS has no counterpart in a MySQL copy'
t.test('a site takes its extent from geog, without PostGIS', { skip }, async (t) => {
  const { knex } = await openNeotoma(t)
  await knex.schema.alterTable('sites', (table) => table.text('geog'))
  const placeOf = async (geog) => {
    await knex('sites').update({ geog })
    const { record } = await conversionOf(neotomaRepository(knex), '1001')
    const [{ geoLocationPoint, geoLocationBox }] = record.geoLocations
    return Object.values(geoLocationPoint ?? geoLocationBox)
  }
  const doubles = (...values) => Buffer.from(Float64Array.from(values).buffer).toString('hex')
  const ring = (w, e) =>
    `0103000020E61000000100000005000000${doubles(w, 1, w, 2, e, 2, e, 1, w, 1)}`
  t.strictSame(await placeOf('0101000020E6100000000000000000F03F0000000000000040'), [1, 2])
  t.strictSame(await placeOf(`0102000020E610000002000000${doubles(5, 1, 5, 2)}`), [5, 5, 1, 2])
  t.strictSame(await placeOf(ring(-3.5, 4)), [-3.5, 4, 1, 2])
  t.strictSame(await placeOf(ring(179, -178)), [179, -178, 1, 2])
  for (const unreadable of [null, 'POINT(1 2)', ring(1, 2).slice(0, 60)])
    t.strictSame(await placeOf(unreadable), [-129.01667, 60.03333])
})
