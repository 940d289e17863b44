import { statSync } from 'node:fs'
import { setImmediate as nextTurn } from 'node:timers/promises'
import t from 'tap'
import { connect } from '#plugin/core/ledger/database.js'
import { groupCommits } from '#plugin/core/ledger/group-commit.js'
import { WriteAheadLog } from '#plugin/core/ledger/write-ahead-log.js'
import { knexFor, scratchFolder } from '../../../support/database.js'
import { eventually } from '../../../support/host.js'

const [NORMAL, FULL] = [1, 2]

async function open(t, file = 'a.sqlite') {
  const db = connect({ dialect: 'sqlite', file }, scratchFolder(), console)
  await db.raw('create table notes (id integer primary key)')
  const log = await WriteAheadLog.of(db)
  t.teardown(() => Promise.all([log?.close(), db.destroy()]))
  return { db, log }
}
const add = (id) => (db) =>
  db('notes')
    .insert({ id })
    .then(() => id)
const safetyOf = async (db) => (await db.raw('select * from pragma_synchronous'))[0].synchronous

t.test('a change resolves only once the log is on the disk', async (t) => {
  const { db, log } = await open(t)
  const sync = log.sync.bind(log)
  let letSync
  log.sync = () => new Promise((resolve) => (letSync = resolve)).then(sync)
  let result
  const done = groupCommits(db, log)(add(1), true).then((id) => (result = id))
  await eventually(() => letSync)
  t.strictSame(await db('notes').pluck('id'), [1], 'others use the connection meanwhile')
  await nextTurn()
  t.equal(result, undefined)
  letSync()
  t.equal(await done, 1)

  log.sync = () => Promise.reject(new Error('The disk has gone'))
  await t.rejects(groupCommits(db, log)(add(2), true), /The disk has gone/)
})

t.test('a change that fails spoils no other, and leaves a hook as durable as ever', async (t) => {
  const { db, log } = await open(t)
  const commit = groupCommits(db, log)
  t.equal(await commit(safetyOf, true), NORMAL)
  const results = await Promise.allSettled([1, 1, 2].map((id) => commit(add(id), true)))
  t.match(results, [{ value: 1 }, { reason: /UNIQUE/ }, { value: 2 }])
  t.strictSame(await db('notes').pluck('id'), [1, 2])
  t.equal(await safetyOf(db), FULL)
})

t.test('where the log cannot be opened, SQLite itself takes it to the disk', async (t) => {
  const { db, log } = await open(t)
  const { path } = log
  log.path += '.missing'
  await db.raw('pragma user_version = 7')
  t.equal(await groupCommits(db, log)(add(1), true), 1)
  for (let count = 0; count < 2; count++) {
    const before = statSync(path).size
    await log.sync()
    t.ok(statSync(path).size > before, 'a commit was written')
  }
  t.strictSame(await db.raw('select * from pragma_user_version'), [{ user_version: 7 }])
})

t.test('a new connection has a new log, and that one is taken to the disk', async (t) => {
  const { db, log } = await open(t)
  const commit = groupCommits(db, log)
  await commit(add(1), true)
  await db.destroy()
  db.initialize()
  await commit(add(2), true)
  t.has(await log.opened.file.stat(), { ino: statSync(log.path).ino, nlink: 1 })
})

t.test("another process's lock is waited for once", async (t) => {
  const { db, log } = await open(t)
  await db.raw('pragma busy_timeout = 1')
  const other = knexFor(`sqlite:${log.path.replace(/-wal$/, '')}`)
  t.teardown(() => other.destroy())
  await other.raw('begin immediate')
  let tries = 0
  const commit = groupCommits(db, log)
  await t.rejects(
    commit((trx) => (tries++, add(1)(trx)), true),
    { code: 'SQLITE_BUSY' },
  )
  t.equal(tries, 1)
})

t.test('a database in memory has no log', async (t) => {
  const { db, log } = await open(t, ':memory:')
  t.equal(log, undefined)
  t.equal(await groupCommits(db, log)(add(1), false), 1)
})
