import { spawn } from 'node:child_process'
import { once } from 'node:events'
import t from 'tap'
import { withKnex } from '../../../support/database.js'
import { eventually, isWrite, propertiesFor, startHost } from '../../../support/host.js'
import { PRIVATE } from '../../../support/memory-repository.js'

const ID = 'doi:10.5072/FK2ABC'
const RANDOM = { 'doi.assign': 'true', 'doi.suffix': 'random' }

/** Starts a host in another process, and kills it while the registrar holds its first write. */
async function killDuringSend(t, { sandbox, database }, id, fields) {
  const properties = propertiesFor(sandbox, database, { ...RANDOM, 'doi.leaseMs': '300' })
  const send = sandbox.hold(isWrite)
  const child = spawn(
    process.execPath,
    ['test/support/host-process.js', JSON.stringify({ properties, id, fields })],
    { stdio: 'inherit' },
  )
  t.teardown(() => void child.kill('SIGKILL'))
  const request = await send.arrived
  child.kill('SIGKILL')
  await once(child, 'exit')
  send.release()
  await eventually(() => sandbox.records().length > 0 && request)
}

t.test(
  'after kill -9 during a creation, the object has one DOI with its latest metadata',
  async (t) => {
    const host = await startHost(t, { ...RANDOM, 'doi.enabled': 'false' })
    await killDuringSend(t, host, 'a', { title: 'Before' })
    host.repository.put('a', { title: 'After' })
    await host.doi.reload({ 'doi.enabled': true })
    await host.doi.flush()
    const { doi } = await host.doi.status('a')
    t.equal(host.sandbox.records().length, 1)
    t.match(host.sandbox.record(doi), { state: 'published', xml: /After/ })
  },
)

t.test('after kill -9 during a creation, the DOI of an object now private is hidden', async (t) => {
  const host = await startHost(t, { 'doi.enabled': 'false' })
  await killDuringSend(t, host, ID)
  host.repository.put(ID, { accessPolicy: PRIVATE })
  await host.doi.reload({ 'doi.enabled': true })
  await host.doi.flush()
  t.equal(host.sandbox.record(ID).state, 'hidden')
})

t.test('a write that lands after its lease was lost is put right', async (t) => {
  const first = await startHost(t, { 'doi.concurrency': '1', 'doi.leaseMs': '600000' })
  const { sandbox, repository } = first
  await first.save(ID, { title: 'Zero' })
  const stale = sandbox.hold(isWrite)
  await first.doi.onUpdate(repository.put(ID, { title: 'Stale' }))
  await stale.arrived
  await withKnex(first.database, (db) => db('doi_queue').update({ lease: 1 }))
  await (await first.another()).save(ID, { title: 'Latest' })
  t.match(sandbox.record(ID).xml, /Latest/)
  sandbox.clearRequests()
  stale.release()
  await eventually(() => sandbox.requests.length > 0)
  await first.doi.flush()
  t.match(sandbox.record(ID).xml, /Latest/)
})

t.test('a slow send keeps its lease', async (t) => {
  const first = await startHost(t, { 'doi.leaseMs': '900' })
  const lease = () =>
    withKnex(first.database, async (db) => Number((await db('doi_queue').first()).lease))
  const send = first.sandbox.hold(isWrite)
  await first.doi.onInsert(first.repository.put(ID))
  await send.arrived
  const atFirst = await lease()
  t.ok(await eventually(async () => (await lease()) > atFirst))
  send.release()
})

t.test('closing finishes what is in flight', async (t) => {
  const { app, doi, repository, sandbox, another } = await startHost(t)
  const send = sandbox.hold(isWrite)
  await doi.onInsert(repository.put(ID))
  await send.arrived
  const closed = app.close()
  setTimeout(send.release, 50)
  await closed
  const later = await another({ 'doi.enabled': 'false' })
  t.match(await later.doi.status(ID), { state: 'registered' })
})

t.test('closing hands back a send that hangs, and ends a wait', async (t) => {
  const { app, doi, repository, sandbox, another } = await startHost(t, { 'doi.leaseMs': '600000' })
  sandbox.fail({ mode: 'hang', when: isWrite, times: 1 })
  const waiting = doi.onInsert(repository.put(ID), { wait: 600_000 })
  await eventually(() => sandbox.requests.some(isWrite))
  await app.close()
  t.match(await waiting, { state: 'pending' })
  await (await another()).doi.flush()
  t.equal(sandbox.record(ID).state, 'published')
})

t.test('an object that keeps killing the process is parked, and the others go on', async (t) => {
  const host = await startHost(t, { 'doi.enabled': 'false' })
  const { doi, repository, sandbox, database } = host
  const ids = ['fatal.1.1', 'a.1.1', 'b.1.1']
  for (const id of ids) await doi.onInsert(repository.put(id))
  const properties = propertiesFor(sandbox, database, { 'doi.leaseMs': '400' })
  const config = JSON.stringify({ properties, ids, fatal: ids[0] })
  let deaths = 0
  while (
    deaths < 9 &&
    (await once(spawn(process.execPath, ['test/support/dying-host.js', config]), 'exit'))[1]
  )
    deaths++
  t.equal(deaths, 4)
  t.match(await doi.status(ids[0]), { state: 'failed', willRetry: false, error: /process died/ })
  for (const id of ids.slice(1)) t.match(await doi.status(id), { state: 'registered' })
  await doi.reload({ 'doi.enabled': true })
  t.match(
    await doi.retry(ids[0], { wait: 20_000 }),
    { state: 'registered' },
    'until an admin retries it',
  )
})
