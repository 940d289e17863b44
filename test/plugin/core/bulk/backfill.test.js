import t from 'tap'
import { isWrite, startHost } from '../../../support/host.js'
import { PRIVATE } from '../../../support/memory-repository.js'
import { dataciteXml } from '../../../support/registrars.js'

const ASSIGN = { 'doi.assign': 'true', 'doi.suffix': 'random' }

function fill(repository, count) {
  for (let n = 0; n < count; n++) repository.put(`o${n}`)
  repository.put('secret', { accessPolicy: PRIVATE })
  repository.put('broken', { metadata: '<eml' })
}

t.test('a backfill gives every public object a DOI, and does no harm run twice', async (t) => {
  const { doi, repository, sandbox } = await startHost(t, ASSIGN)
  fill(repository, 20)
  const progress = []
  t.match(await doi.backfill({ onProgress: (step) => progress.push(step) }), {
    seen: 22,
    queued: 22,
    states: { registered: 20, private: 1, failed: 1 },
    failures: [{ id: 'broken', error: /line 1/ }],
    remaining: 0,
  })
  t.match(progress.at(-1), { phase: 'sending', done: 22, total: 22 })
  t.equal(repository.savedDois.length, 20)
  t.match(await doi.backfill(), { seen: 22, queued: 2 })
  t.equal(sandbox.requests.length, 20)
})

t.test('progress does not go back when other work joins the backlog', async (t) => {
  const { doi, repository, sandbox } = await startHost(t, { ...ASSIGN, 'doi.concurrency': '1' })
  for (const id of 'abcdefgh') repository.put(id)
  sandbox.latencyMs = 150
  const counts = []
  let other
  const onProgress = ({ phase, done }) => {
    if (phase !== 'sending') return
    counts.push(done)
    if (done > 0)
      other ??= doi.backfill({
        ids: [...'stuvwxyz'].map((id) => repository.put(id)),
        until: 'queued',
      })
  }
  await doi.backfill({ onProgress })
  await other
  t.ok(counts.length > 2)
  t.strictSame(
    counts,
    counts.toSorted((one, next) => one - next),
  )
})

t.test('a dry run counts and lists, and leaves no trace, even while disabled', async (t) => {
  const { doi, repository, sandbox } = await startHost(t, { ...ASSIGN, 'doi.enabled': 'false' })
  fill(repository, 3)
  for (const id of ['Smith.1.1', 'smith.1.1']) repository.put(id)
  repository.put('doi:10.5072/FK2OLD', { title: 'Ours' })
  sandbox.seed({
    doi: '10.5072/fk2old',
    url: 'https://old.example.org/a',
    xml: dataciteXml({ title: 'Theirs' }),
  })
  const plan = await doi.backfill({ dryRun: true })
  t.match(plan, {
    seen: 8,
    actions: { register: 4, takeover: 1, nothing: 1, fail: 2 },
    failures: [{ id: 'broken' }, { id: 'smith.1.1', error: /also claimed by Smith\.1\.1/ }],
    changes: [{ doi: '10.5072/fk2old', action: 'takeover' }],
  })
  const differences = Object.fromEntries(
    plan.changes[0].differences.map((each) => [each.property, each]),
  )
  t.match(differences.titles, { before: [{ title: 'Theirs' }], after: [{ title: 'Ours' }] })
  t.equal(differences.url, undefined, 'the URL would be kept')
  t.strictSame(sandbox.requests.filter(isWrite), [])
  t.strictSame(Object.values((await doi.overview()).counts), [0, 0, 0, 0, 0, 0])
  await t.rejects(doi.backfill(), { code: 'DOI_DISABLED' })
})

t.test(
  'a dry run shows the loose elements of an old EZID record, and the overview a setback',
  async (t) => {
    const { doi, repository, sandbox, save } = await startHost(t)
    const elements = { 'datacite.title': 'Old' }
    sandbox.seed({
      doi: repository.put('doi:10.5072/fk2old'),
      url: 'https://old.example.org/',
      elements,
    })
    const { changes } = await doi.backfill({ dryRun: true })
    t.strictSame(changes[0].differences[0], {
      property: 'datacite.title',
      before: ['Old'],
      after: [],
    })
    sandbox.fail({ status: 500 })
    await save('a.1.1')
    t.match(await doi.overview(), { setback: /^a\.1\.1: .*500/ })
  },
)

t.test('a list is backfilled alone, and its unknown ids are reported, not queued', async (t) => {
  const { doi, repository, sandbox } = await startHost(t, ASSIGN)
  fill(repository, 3)
  const report = await doi.backfill({ ids: ['o1', 'typo', 'o1', '', 'o2'] })
  t.match(report, { queued: 2, unknown: [{ index: 1, id: 'typo' }, { index: 3 }] })
  t.equal(sandbox.records().length, 2)
  t.equal(await doi.status('typo'), null)
  repository.listObjects = undefined
  await t.rejects(doi.backfill(), { message: /no listObjects/ })
})

t.test('a live edit goes ahead of the backlog', async (t) => {
  const { doi, repository, sandbox } = await startHost(t, { ...ASSIGN, 'doi.concurrency': '1' })
  fill(repository, 10)
  const first = sandbox.hold()
  await doi.backfill({ until: 'queued' })
  await first.arrived
  await doi.onInsert(repository.put('live', { title: 'Urgent' }))
  await doi.onUpdate(repository.put('o9', { title: 'Promoted' }))
  t.match(await doi.overview(), { counts: { pending: 13 }, queue: { depth: 13, backlog: 11 } })
  first.release()
  await doi.flush()
  t.match(
    sandbox.requests.slice(1, 3).map(({ body }) => /Urgent|Promoted/.test(body)),
    [true, true],
  )
})

t.test('a backfill can sit out an outage, but not a wrong password', async (t) => {
  const { doi, repository, sandbox } = await startHost(t, { ...ASSIGN, 'doi.password': 'wrong' })
  fill(repository, 10)
  t.match(await doi.backfill({ until: 'settled' }), {
    paused: /doi\.password/,
    states: { registered: 0 },
  })
  sandbox.fail({ times: 8 })
  await doi.reload({ 'doi.password': 'apitest' })
  t.match(await doi.backfill({ until: 'settled' }), { remaining: 0 })
  t.equal(sandbox.records().length, 10)
})

t.test(
  'a listing that fails or hangs ends the backfill with the cause, and keeps what it queued',
  async (t) => {
    const { doi, repository, reaches } = await startHost(t, ASSIGN)
    repository.listObjects = async function* () {
      yield repository.put('a')
      throw new Error('cursor lost')
    }
    await t.rejects(doi.backfill(), { message: /listObjects\(\) failed: cursor lost/ })
    await reaches('a', 'registered')
    await doi.reload({ 'doi.timeoutMs': 50 })
    repository.listObjects = () => ({
      [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}) }),
    })
    await t.rejects(doi.backfill(), { message: /no answer in 50 ms/ })
  },
)

t.test('resync shows what a changed setting would change, and then sends it', async (t) => {
  const { doi, save, sandbox } = await startHost(t)
  await save('a.1.1')
  await save('b.1.1', { url: 'https://own.example.org/b' })
  await doi.reload({ 'doi.url.metadata': 'https://new.example.org/<IDENTIFIER>' })
  sandbox.clearRequests()
  t.match(await doi.resync({ dryRun: true }), {
    actions: { update: 1, nothing: 1 },
    changes: [
      { id: 'a.1.1', differences: [{ property: 'url', after: ['https://new.example.org/a.1.1'] }] },
    ],
  })
  t.equal(sandbox.requests.length, 0)
  await doi.resync()
  t.equal(sandbox.requests.length, 1)
  t.equal(sandbox.record('10.5072/fk2/a.1.1').url, 'https://new.example.org/a.1.1')
  await t.rejects(doi.resync({ ids: ['a.1.1', 'typo'] }), {
    code: 'DOI_NOT_FOUND',
    message: /typo/,
  })
})

t.test('failures are grouped by cause, and retried by group', async (t) => {
  const { doi, save, sandbox } = await startHost(t)
  sandbox.fail({ status: 403, body: 'error: forbidden', when: isWrite })
  for (const id of ['a.1.1', 'B.1.1', 'doi:10.5072/FK2C']) await save(id)
  await save('d.1.1', { metadata: '<eml' })
  await save('e.1.1', { metadata: '\n\n<eml' })
  const { failures, counts } = await doi.overview()
  t.equal(counts.failed, 5)
  t.match(failures, [{ count: 3, cause: /forbidden/, code: 'DOI_REGISTRAR_REFUSED' }, { count: 2 }])
  sandbox.heal()
  t.match(await doi.retryFailed({ cause: failures[0].cause }), {
    queued: 3,
    states: { registered: 3 },
  })
  t.match(await doi.retryFailed(), { queued: 2, states: { failed: 2 } })
  await t.rejects(doi.retryFailed({ force: true }), { message: /needs the ids/ })
})

t.test('a dry run foresees the series DOI and the restore that the run makes', async (t) => {
  const { doi, save, repository } = await startHost(t)
  await save('gone.1.1')
  await doi.onDelete('gone.1.1', { wait: 30_000 })
  for (const id of ['v1', 'v2']) repository.put(id, { seriesId: 'doi:10.5072/fk2all' })
  t.match(await doi.backfill({ dryRun: true }), { actions: { register: 1, restore: 1 } })
  t.match(await doi.backfill(), { states: { registered: 2 } })
})

t.test('a misspelt option is refused, not taken for a real run of everything', async (t) => {
  const { doi, repository, sandbox } = await startHost(t, ASSIGN)
  fill(repository, 1)
  await t.rejects(doi.backfill({ dryrun: true }), {
    code: 'DOI_BAD_OPTION',
    message: /Did you mean dryRun/,
  })
  await t.rejects(doi.backfill(['o0']), { message: /expected an object of options/ })
  await t.rejects(doi.backfill({ ids: 'o0' }), { message: /ids must be an array/ })
  await t.rejects(doi.resync({ until: 'done' }), { message: /one of queued, due, settled/ })
  t.strictSame(sandbox.requests, [])
  repository.listObjects = async () => ['o0']
  t.match(await doi.backfill(), { queued: 1 })
})
