import t from 'tap'
import { findHistory } from '../../../support/history.js'
import { withKnex } from '../../../support/database.js'
import { eventually, isWrite, startHost } from '../../../support/host.js'
import { PRIVATE } from '../../../support/memory-repository.js'
import { dataciteXml } from '../../../support/registrars.js'

/** Counts the listings, and so the sweeps. */
function countListings(repository) {
  const counter = { count: 0 }
  const { listObjects } = repository
  repository.listObjects = (options) => (counter.count++, listObjects.call(repository, options))
  return counter
}

t.test(
  'a sweep finds the insert, edit, access change and deletion that no hook reported',
  async (t) => {
    const { doi, save, repository, sandbox, reaches } = await startHost(t)
    for (const id of ['edited.1.1', 'closed.1.1', 'gone.1.1']) await save(id)
    repository.put('new.1.1')
    repository.put('edited.1.1', { title: 'Edited' })
    repository.put('closed.1.1', { accessPolicy: PRIVATE })
    repository.objects.set('gone.1.1', 'deleted')
    await doi.reload({ 'doi.sweep': 'daily' })
    await reaches('new.1.1', 'registered')
    await reaches('closed.1.1', 'hidden')
    await reaches('gone.1.1', 'hidden')
    t.ok(await eventually(() => /Edited/.test(sandbox.record('10.5072/fk2/edited.1.1').xml)))
  },
)

t.test('a sweep leaves a refusal parked until its object changes', async (t) => {
  const { doi, save, repository, sandbox, reaches } = await startHost(t)
  sandbox.fail({ status: 403, body: 'error: forbidden', when: isWrite, times: 1 })
  await save('a.1.1')
  sandbox.clearRequests()
  const listings = countListings(repository)
  await doi.reload({ 'doi.sweep': '50ms' })
  await eventually(() => listings.count >= 2)
  await doi.flush()
  t.strictSame(sandbox.requests, [])
  t.match(await doi.status('a.1.1'), { state: 'failed', error: /forbidden/ })
  repository.put('a.1.1', { title: 'Changed' })
  await reaches('a.1.1', 'registered')
})

t.test('instances share one schedule, which a restart does not move', async (t) => {
  const first = await startHost(t, { 'doi.sweep': 'daily', 'doi.enabled': 'false' })
  const listings = countListings(first.repository)
  first.repository.put('a.1.1')
  await Promise.all([
    first.another({ 'doi.enabled': 'true' }),
    first.doi.reload({ 'doi.enabled': true }),
  ])
  await first.reaches('a.1.1', 'registered')
  // Its periodic check shows that the third instance has looked at its chores.
  const third = await first.another({ 'doi.enabled': 'true', 'doi.verify': 'daily' })
  third.sandbox.clearRequests()
  await eventually(() => third.sandbox.requests.length > 0)
  t.equal(listings.count, 1)
})

t.test('following starts from now, and catches up after a stop', async (t) => {
  const { app, doi, repository, sandbox, reaches, another } = await startHost(t, {
    'doi.follow': '50ms',
    'doi.sweep': '50ms',
  })
  repository.put('old.1.1')
  repository.modified.set('old.1.1', new Date(Date.now() - 60_000))
  await reaches(repository.put('new.1.1'), 'registered')
  t.equal(await doi.status('old.1.1'), null)
  await app.close()
  repository.put('meanwhile.1.1')
  await (await another({ 'doi.sweep': 'off' })).reaches('meanwhile.1.1', 'registered')
  t.equal(sandbox.records().length, 2)
})

t.test('old history is pruned, apart from what was taken over', async (t) => {
  const { app, save, sandbox, database, another } = await startHost(t, { 'doi.history.days': '0' })
  const doi = '10.5072/fk2old'
  sandbox.seed({ doi, url: 'https://old.example.org/a', xml: dataciteXml() })
  await save(`doi:${doi}`)
  await withKnex(database, (db) => db('doi_history').update({ at: Date.now() - 31 * 86_400_000 }))
  await save(`doi:${doi}`, { title: 'Recent' })
  await app.close()
  await another({ 'doi.history.days': '30' })
  const history = () => withKnex(database, (db) => findHistory(db, doi))
  await eventually(async () => (await history()).length === 2)
  t.match(await history(), [{ payload: /Recent/ }, { action: 'takeover' }])
})

t.test('closing does not wait out a listing that hangs', async (t) => {
  const { app, doi, repository } = await startHost(t)
  const listing = new Promise((asked) => {
    repository.listObjects = () => ({
      [Symbol.asyncIterator]: () => ({ next: () => new Promise(asked) }),
    })
  })
  await doi.reload({ 'doi.sweep': 'daily' })
  await listing
  await t.resolves(app.close())
})
