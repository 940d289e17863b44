import { renameSync } from 'node:fs'
import t from 'tap'
import { isDuplicateKey, withoutStatement } from '#plugin/core/ledger/database.js'
import { openLedger } from '#plugin/core/ledger/ledger.js'
import { scratchFolder } from '../../../support/database.js'

const LARGE = { isLarge: true }

async function open(t, file = 'a.sqlite', folder = scratchFolder(), log = console) {
  const address = { dialect: 'sqlite', file }
  const ledger = await openLedger({ address, folder, log })
  t.teardown(() => ledger.close())
  await ledger.db.raw('create table notes (id integer primary key, text)')
  // Only the first connection has this, so it tells the two apart.
  await ledger.db.raw('create temporary table own (id)')
  return ledger
}
const isOnThread = (db) => db('sqlite_temp_master').then((tables) => tables.length === 0)

t.test('a large change is made on another thread, whole and durably', async (t) => {
  const ledger = await open(t)
  const text = '潮é😀'.repeat(500_000)
  const inside = await ledger.transact(async (trx) => {
    await trx('notes').insert({ id: 1, text })
    const [{ synchronous }] = await trx.raw('select * from pragma_synchronous')
    const changed = await trx('notes').where({ id: 1 }).update({ id: 2 })
    return { isApart: await isOnThread(trx), synchronous, changed }
  }, LARGE)
  t.strictSame(inside, { isApart: true, synchronous: 2, changed: 1 })
  t.ok((await ledger.db('notes').where({ id: 2 }).first()).text === text)
  t.equal(await ledger.transact(isOnThread), false)
})

t.test("a large change that fails is undone, and its error keeps SQLite's code", async (t) => {
  const ledger = await open(t)
  const twice = async (db) => {
    for (const text of ['a', 'b']) await db('notes').insert({ id: 1, text })
  }
  const error = await ledger.write(twice, LARGE).catch((thrown) => thrown)
  t.equal(error.code, 'SQLITE_CONSTRAINT_PRIMARYKEY')
  t.ok(isDuplicateKey(error))
  t.equal(withoutStatement(error), 'UNIQUE constraint failed: notes.id')
  t.strictSame(await ledger.db('notes'), [])
  t.strictSame(await ledger.write((db) => db('notes').insert({ id: 1 }), LARGE), [1])
})

t.test('a hook during a large change waits for it, and does not fail', async (t) => {
  const ledger = await open(t)
  let hook
  await ledger.transact(async (trx) => {
    await trx('notes').insert({ id: 1 })
    hook = ledger.report({ repository: 'host', id: 'a' }, false)
    for (let id = 2; id < 20; id++) await trx('notes').insert({ id })
  }, LARGE)
  await hook
  t.strictSame(await ledger.db('doi_events').pluck('id'), ['a'])
})

t.test('counts go to the other thread once the file is large', async (t) => {
  const ledger = await open(t)
  t.equal(await isOnThread(await ledger.forScans()), false)
  await ledger.db.raw('insert into notes values (1, zeroblob(70000000))')
  const db = await ledger.forScans()
  t.equal(await isOnThread(db), true)
  await ledger.db('notes').insert({ id: 2 })
  t.strictSame(await db('notes').count({ count: '*' }), [{ count: 2 }])
})

t.test('where the thread cannot start, that is said once, and the change is made', async (t) => {
  const [folder, said] = [scratchFolder(), []]
  const log = {
    debug() {},
    warn: (message) => said.push(message),
    error: (message) => said.push(message),
  }
  const ledger = await open(t, 'a.sqlite', folder, log)
  renameSync(folder, `${folder}-moved`)
  for (const id of [1, 2]) await ledger.write((db) => db('notes').insert({ id }), LARGE)
  t.strictSame(await ledger.db('notes').pluck('id'), [1, 2])
  t.match(said, { length: 1, 0: /second connection failed.*directory does not exist/ })
})

t.test('a ledger in memory has its one connection for everything', async (t) => {
  const ledger = await open(t, ':memory:')
  t.equal(await ledger.transact(isOnThread, LARGE), false)
})

t.test('a failure that is no statement keeps all its words', async (t) => {
  t.equal(withoutStatement(new Error('The disk - /data - is full')), 'The disk - /data - is full')
})
