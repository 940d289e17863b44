import { setImmediate as nextTurn } from 'node:timers/promises'
import t from 'tap'
import { connect } from '#plugin/core/ledger/database.js'
import { groupCommits } from '#plugin/core/ledger/group-commit.js'
import { WriteAheadLog } from '#plugin/core/ledger/write-ahead-log.js'
import { scratchFolder } from '../../../support/database.js'
import { eventually } from '../../../support/host.js'

const [NORMAL, FULL] = [1, 2]

async function open(t, file = 'a.sqlite') {
  const db = connect({ dialect: 'sqlite', file }, scratchFolder(), console)
  t.teardown(() => db.destroy())
  await db.raw('create table notes (id integer primary key)')
  return { db, log: await WriteAheadLog.of(db) }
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

t.test('a database in memory has no log', async (t) => {
  const { db, log } = await open(t, ':memory:')
  t.equal(log, undefined)
  t.equal(await groupCommits(db, log)(add(1), false), 1)
})
