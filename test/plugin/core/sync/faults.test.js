import t from 'tap'
import { freshDatabase, withKnex } from '../../../support/database.js'
import { eventually, isWrite, REGISTRAR_NAMES, startHost } from '../../../support/host.js'
import { eml, PRIVATE, PUBLIC } from '../../../support/memory-repository.js'

const ID = 'doi:10.5072/FK2ABC'
const DOI = '10.5072/fk2abc'
const NO_RETRY = { 'doi.retry.initialMs': '600000', 'doi.retry.maxMs': '600000' }
const LOSE_ONE_REPLY = { mode: 'lose-reply', times: 1, when: isWrite }

t.test('an edit during a send is not lost', async (t) => {
  const { doi, sandbox, repository } = await startHost(t)
  const send = sandbox.hold(isWrite)
  await doi.onInsert(repository.put(ID, { title: 'First' }))
  await send.arrived
  await doi.onUpdate(repository.put(ID, { title: 'Second' }))
  // This moves the event into the queue, where it meets the running job's row.
  await doi.overview()
  send.release()
  await doi.flush()
  t.match(sandbox.record(DOI).xml, /Second/)
})

t.test('an unchanged object costs no request, unless the last outcome is unknown', async (t) => {
  const { save, sandbox } = await startHost(t, NO_RETRY)
  await save(ID, { title: 'First' })
  sandbox.clearRequests()
  await save(ID)
  t.equal(sandbox.requests.length, 0)

  sandbox.fail(LOSE_ONE_REPLY)
  t.match(await save(ID, { title: 'Second' }), { state: 'pending' })
  t.match(sandbox.record(DOI).xml, /Second/)
  t.match(await save(ID, { title: 'First' }), { state: 'registered' })
  t.match(sandbox.record(DOI).xml, /First/)
})

for (const name of REGISTRAR_NAMES) {
  const settings = {
    ...NO_RETRY,
    'doi.registrar': name,
    'doi.assign': 'true',
    'doi.suffix': 'random',
  }
  const published = (sandbox) => sandbox.records().filter(({ state }) => state === 'published')

  t.test(`${name}: a creation whose reply was lost is recognised as ours`, async (t) => {
    const { save, sandbox, repository } = await startHost(t, settings)
    sandbox.fail(LOSE_ONE_REPLY)
    t.match(await save('a', { title: 'First' }), { doi: null, state: 'pending' })
    const { doi } = await save('a', { title: 'Second' })
    t.match(sandbox.records(), [{ doi, state: 'published', xml: /Second/ }])
    t.equal(sandbox.records().length, 1)
    t.equal(repository.savedDois.length, 1)
  })

  t.test(
    `${name}: a creation whose reply was lost is hidden if the object turns private`,
    async (t) => {
      const { save, sandbox } = await startHost(t, settings)
      sandbox.fail({
        ...LOSE_ONE_REPLY,
        when: (request) => isWrite(request) && !request.path.startsWith('/metadata'),
      })
      await save('a')
      t.equal(published(sandbox).length, 1)
      t.match(await save('a', { accessPolicy: PRIVATE }), { state: 'hidden' })
      t.equal(published(sandbox).length, 0)
    },
  )

  t.test(
    `${name}: a hide or a restore whose reply was lost is undone when the object changes back`,
    async (t) => {
      const { save, sandbox } = await startHost(t, settings)
      const { doi } = await save('a')
      sandbox.fail(LOSE_ONE_REPLY)
      await save('a', { accessPolicy: PRIVATE })
      t.equal(sandbox.record(doi).state, 'hidden')
      await save('a', { accessPolicy: PUBLIC })
      t.equal(sandbox.record(doi).state, 'published')

      await save('a', { accessPolicy: PRIVATE })
      sandbox.fail(LOSE_ONE_REPLY)
      await save('a', { accessPolicy: PUBLIC })
      t.equal(sandbox.record(doi).state, 'published')
      await save('a', { accessPolicy: PRIVATE })
      t.equal(sandbox.record(doi).state, 'hidden')
    },
  )

  t.test(
    `${name}: a wrong password pauses sending, parks nothing and is never shown`,
    async (t) => {
      const password = 'wrong-Pa55word'
      const { doi, save, sandbox, logs, reaches } = await startHost(t, {
        ...settings,
        'doi.password': password,
      })
      const statuses = [await save('a')]
      const requests = sandbox.requests.length
      statuses.push(await save('b'), await save('c'))
      for (const status of statuses) t.match(status, { state: 'pending', error: /doi\.password/ })
      t.equal(sandbox.requests.length, requests, 'the others were not even tried')
      const refusal = await doi.generateIdentifier('DOI').catch((error) => error)
      t.equal(refusal.kind, 'credentials')
      const token = Buffer.from(`apitest:${password}`).toString('base64')
      t.notMatch(
        JSON.stringify([statuses, logs, refusal, refusal.stack]),
        new RegExp(`${password}|${token}`),
      )

      await doi.reload({ 'doi.password': 'apitest' })
      for (const id of ['a', 'b', 'c']) await reaches(id, 'registered')
    },
  )
}

t.test('an outage is survived across a restart', async (t) => {
  const { app, doi, repository, sandbox, another } = await startHost(t)
  sandbox.fail({ mode: 'reset' })
  const ids = ['a.1.1', 'b.1.1', 'c.1.1', 'd.1.1', 'e.1.1', 'f.1.1']
  for (const id of ids) await doi.onInsert(repository.put(id))
  await doi.flush()
  t.match(await doi.status('f.1.1'), { state: 'pending', error: /failed/ })
  await app.close()

  sandbox.heal()
  await (await another()).doi.flush()
  t.strictSame(
    sandbox.records().map(({ state }) => state),
    ids.map(() => 'published'),
  )
})

t.test('during an outage a few probes go out, not the whole queue', async (t) => {
  const { doi, repository, sandbox } = await startHost(t, {
    'doi.retry.initialMs': '100',
    'doi.retry.maxMs': '200',
  })
  await doi.reload({ 'doi.enabled': false })
  for (let n = 0; n < 40; n++) await doi.onInsert(repository.put(`a.${n}.1`))
  sandbox.fail({ status: 502, body: '<html>Bad Gateway</html>' })
  await doi.reload({ 'doi.enabled': true })
  await doi.flush()
  t.ok(sandbox.requests.length <= 7, `${sandbox.requests.length} requests before the pause`)

  const before = sandbox.requests.length
  await eventually(() => sandbox.requests.length >= before + 3)
  const [first, second, third] = sandbox.requests.slice(before).map(({ at }) => at)
  t.ok(second - first >= 75 && third - second >= 75, 'the probes go one at a time, a pause apart')
  sandbox.heal()
  await eventually(() => sandbox.records().length === 40)
})

t.test('one DOI that always fails holds up no other', async (t) => {
  const { save, sandbox } = await startHost(t)
  sandbox.fail({ status: 500, when: ({ path }) => /poison/i.test(path) })
  await save('poison.1.1')
  await eventually(() => sandbox.requests.length >= 5)
  t.match(await save('fine.1.1'), { state: 'registered' })
})

t.test('Retry-After is honoured by every instance', async (t) => {
  const first = await startHost(t)
  first.sandbox.fail({ status: 429, headers: { 'retry-after': '1' }, times: 1 })
  await first.save('a.1.1')
  const second = await first.another()
  await second.save('b.1.1')
  await second.reaches('a.1.1', 'registered')
  await second.reaches('b.1.1', 'registered')
  const [throttled, next] = first.sandbox.requests
  t.ok(next.at - throttled.at >= 1000)
})

t.test(
  'no more requests are in flight than doi.concurrency, and none follows a Retry-After',
  async (t) => {
    const { doi, repository, sandbox } = await startHost(t, {
      'doi.enabled': 'false',
      'doi.concurrency': '2',
    })
    for (let n = 0; n < 6; n++) await doi.onInsert(repository.put(`a.${n}.1`))
    const held = [sandbox.hold(), sandbox.hold()]
    await doi.reload({ 'doi.enabled': true })
    await Promise.all(held.map(({ arrived }) => arrived))
    await eventually(() => repository.metadataReads.length === 3)
    sandbox.fail({ status: 429, headers: { 'retry-after': '60' } })
    for (const { release } of held) release()
    await doi.flush()
    t.equal(sandbox.requests.length, 2)
  },
)

t.test('two instances share one rate budget', async (t) => {
  const first = await startHost(t, { 'doi.rateLimit': '1200' })
  const second = await first.another()
  const start = Date.now()
  for (let n = 0; n < 10; n++)
    await [first, second][n % 2].doi.onInsert(first.repository.put(`a.${n}.1`))
  await Promise.all([first.doi.flush(), second.doi.flush()])
  t.equal(first.sandbox.requests.length, 20)
  t.ok(
    first.sandbox.requests.every(({ at }, index) => at >= start + index * 50 - 2),
    'none came before its turn',
  )
})

t.test(
  'a refusal is parked with its words until the object changes or an admin retries',
  async (t) => {
    const { doi, save, sandbox } = await startHost(t)
    const refusal = {
      status: 400,
      body: 'error: bad request - no such shoulder',
      when: isWrite,
      times: 1,
    }
    sandbox.fail(refusal)
    t.match(await save(ID), { doi: DOI, state: 'failed', error: /no such shoulder/ })
    await save('other.1.1')
    t.equal(sandbox.record(DOI), undefined)
    t.strictSame(await doi.retry(DOI, { wait: 30_000 }), { doi: DOI, state: 'registered' })
    t.strictSame(await doi.status(ID), { doi: DOI, state: 'registered', warnings: [] })
    await t.rejects(doi.retry('nobody'), { code: 'DOI_NOT_FOUND' })
  },
)

t.test("MDS's 403, which may be an outage, is tried a few times and then parked", async (t) => {
  const { save, sandbox, reaches } = await startHost(t, { 'doi.registrar': 'datacite-mds' })
  await save(ID)
  sandbox.clearRequests()
  sandbox.fail({ status: 403, body: 'Access is denied' })
  await save(ID, { title: 'Edited' })
  t.match(await reaches(ID, 'failed'), { error: /Access is denied/ })
  t.equal(sandbox.requests.filter(isWrite).length, 5)
})

t.test(
  'broken metadata parks one DOI with the line and the cause, and keeps its record',
  async (t) => {
    const { save, sandbox } = await startHost(t)
    await save(ID, { title: 'Good' })
    const metadata = eml('Broken').replace('</title>', '</titel>')
    t.match(await save(ID, { metadata }), { doi: DOI, state: 'failed', error: /line 3/ })
    t.match(sandbox.record(DOI), { state: 'published', xml: /Good/ })
    t.match(await save('other.1.1'), { state: 'registered' })
    t.match(await save(ID, { accessPolicy: PRIVATE }), { state: 'hidden' })
    t.match(await save(ID, { accessPolicy: PUBLIC, title: 'Mended' }), { state: 'registered' })
  },
)

t.test('missing metadata is retried, and never replaced by fallbacks', async (t) => {
  const { save, sandbox, repository, reaches } = await startHost(t)
  t.match(await save(ID, { metadata: null }), { error: /getMetadata.*null/ })
  t.strictSame(sandbox.requests, [])
  repository.put(ID, { title: 'Late' })
  await reaches(ID, 'registered')
})

t.test('a DOI that vanished at the registrar is created again', async (t) => {
  const { save, sandbox } = await startHost(t)
  await save(ID)
  sandbox.remove(DOI)
  await save(ID, { title: 'Edited' })
  t.match(sandbox.record(DOI), { state: 'published', xml: /Edited/ })
})

t.test('many DOIs that always fail do not keep the backlog paused', async (t) => {
  const { doi, repository, sandbox, reaches } = await startHost(t, {
    'doi.retry.initialMs': '5',
    'doi.retry.maxMs': '20',
  })
  sandbox.fail({ status: 500, when: ({ path }) => /poison/i.test(path) })
  for (let n = 0; n < 20; n++) await doi.onInsert(repository.put(`poison.${n}.1`))
  await doi.backfill({ ids: [repository.put('fine.1.1')], until: 'queued' })
  t.ok(await reaches('fine.1.1', 'registered'))
})

t.test("a failure of the ledger is told in the database's words, without the record", async (t) => {
  const database = await freshDatabase()
  const { save } = await startHost(t, NO_RETRY, { database })
  await withKnex(database, (db) => db.schema.dropTable('doi_history'))
  const { error } = await save(ID)
  t.match(error, /doi_history/)
  t.notMatch(error, /insert|Tide pool/)
})
