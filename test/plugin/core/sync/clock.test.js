import t from 'tap'
import { withKnex } from '../../../support/database.js'
import { eventually, isWrite, startHost } from '../../../support/host.js'

const DAY_MS = 86_400_000
const trueNow = Date.now

async function aDayAhead(work) {
  Date.now = () => trueNow() + DAY_MS
  try {
    await work()
  } finally {
    Date.now = trueNow
  }
}

t.test('one request under a wrong clock does not use up the rate budget', async (t) => {
  const { doi, save, repository, reaches } = await startHost(t, { 'doi.rateLimit': '6000' })
  await aDayAhead(() => save('a.1.1'))
  await doi.onInsert(repository.put('b.1.1'))
  t.ok(await reaches('b.1.1', 'registered'))
})

t.test('a pause and a retry that a wrong clock has set end with it', async (t) => {
  const { doi, sandbox, repository, reaches, logs } = await startHost(t)
  await aDayAhead(async () => {
    sandbox.fail({ status: 429, headers: { 'retry-after': '600' }, when: isWrite, times: 1 })
    await doi.onInsert(repository.put('a.1.1'))
    await eventually(async () => (await doi.overview()).queue.retrying === 1)
    await new Promise((resolve) => setTimeout(resolve, 600))
  })
  t.ok(await reaches('a.1.1', 'registered'))
  t.ok(logs.some(({ msg }) => /times in the future/.test(msg)))
})

t.test("so do a dead instance's leases, and the schedules", async (t) => {
  const first = await startHost(t, { 'doi.enabled': 'false' })
  const { repository, database } = first
  await first.doi.onInsert(repository.put('leased.1.1'))
  await first.doi.overview()
  await first.app.close()
  const tomorrow = Date.now() + DAY_MS
  await withKnex(database, async (db) => {
    await db('doi_queue').update({ stamped: tomorrow, lease: tomorrow + 30_000, holder: 'dead' })
    await db('doi_facts').insert([
      { name: 'chore follow', note: String(tomorrow), counter: tomorrow },
      { name: 'follow position', note: '1', counter: tomorrow },
    ])
  })
  repository.put('unhooked.1.1')
  const { reaches } = await first.another({ 'doi.enabled': 'true', 'doi.follow': '1m' })
  t.ok(await reaches('leased.1.1', 'registered'))
  t.ok(await reaches('unhooked.1.1', 'registered'))
})
