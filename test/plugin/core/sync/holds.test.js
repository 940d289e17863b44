import t from 'tap'
import { withKnex } from '../../../support/database.js'
import { eventually, isWrite, REGISTRAR_NAMES, startHost } from '../../../support/host.js'
import { eml, MemoryRepository, PRIVATE, PUBLIC } from '../../../support/memory-repository.js'
import { sweepOnce } from '../../../support/sweep.js'

const NEW = { 'doi.assign': 'true', 'doi.suffix': 'random' }
const ids = (count) => Array.from({ length: count }, (_, n) => `o${n}`)
const published = ({ sandbox }) => sandbox.records().filter(({ state }) => state === 'published')

async function startWith(t, count, settings) {
  const host = await startHost(t, { ...NEW, ...settings })
  for (const id of ids(count)) host.repository.put(id, { title: `Data ${id}` })
  await host.doi.backfill()
  return host
}

t.test('a sweep hides no more DOIs in an hour than the brake allows', async (t) => {
  const host = await startWith(t, 24)
  const { app, doi, repository, logs } = host
  for (const id of ids(24)) repository.put(id, { accessPolicy: undefined })
  await sweepOnce(host)
  const held = await doi.held()
  t.equal(published(host).length, 4)
  t.match(held, { length: 4, 0: { reason: 'mass-change', action: 'hide', title: /^Data o/ } })
  t.strictSame(held[0].differences, [
    { property: 'state', before: ['published'], after: ['hidden'] },
  ])
  t.match(await doi.status(held[0].id), {
    state: 'pending',
    held: { reason: 'mass-change', message: /limit of 20/ },
  })
  t.match(await doi.overview(), { held: { 'mass-change': 4 }, queue: { depth: 0 } })
  t.ok(logs.some(({ level, msg }) => level === 40 && /waits for an admin/.test(msg)))
  t.equal(
    (await app.inject(`/doi/landing/${held[0].doi}`)).statusCode,
    410,
    'its page closes at once',
  )

  await doi.reload({ 'doi.brake': '100' })
  await sweepOnce(host)
  t.equal(published(host).length, 4, 'what waits does not slip through later')

  const [hooked, mended, approved, rejected] = held.map(({ id }) => id)
  await doi.onSystemMetadataChange(hooked, { wait: 20_000 })
  t.match(await doi.status(hooked), { state: 'hidden' }, 'a hook is never held')
  repository.put(mended, { accessPolicy: PUBLIC })
  await doi.reject({ ids: [rejected] })
  await sweepOnce(host)
  t.match(await doi.status(mended), { state: 'registered', held: undefined }, 'its cause has gone')
  t.match(await doi.status(rejected), { state: 'registered', warnings: [/rejected/] })
  t.match(await doi.held(), { length: 1, 0: { id: approved } })
  t.match(await doi.approve({ reason: 'mass-change' }), { queued: 1, states: { hidden: 1 } })
  t.strictSame(await doi.held(), [])
  await t.rejects(doi.approve({ ids: [approved] }), {
    code: 'DOI_NOT_FOUND',
    message: /is not held/,
  })
  await t.rejects(doi.approve({ reason: 'mass' }), { message: /reason must be one of/ })
})

t.test('the brake counts citations and targets, and no other change', async (t) => {
  const host = await startWith(t, 4, { 'doi.brake': '0' })
  const { doi, repository } = host
  repository.put('o0', { title: 'Renamed' })
  repository.put('o1', { url: 'https://elsewhere.example.org/1' })
  repository.put('o2', {
    metadata: eml('Data o2').replace('</dataset>', '<abstract>More</abstract></dataset>'),
  })
  repository.put('o3', { accessPolicy: [{ ...PUBLIC[0], until: '2020-01-01' }] })
  await sweepOnce(host)
  const held = (await doi.held()).sort((a, b) => a.id.localeCompare(b.id))
  t.match(held, [
    {
      id: 'o0',
      message: /citation/,
      differences: [{ property: 'titles', after: [{ title: 'Renamed' }] }],
    },
    { id: 'o1', message: /repoint/, differences: [{ property: 'url' }] },
  ])
  t.equal(held.length, 2)
  t.match(await doi.status('o3'), { state: 'hidden' }, 'the host gave the end of that lease itself')
  await doi.resync()
  t.strictSame(await doi.held(), [], "a resync is the admin's own word")
  t.match(
    published(host)
      .map(({ xml }) => xml)
      .join(),
    /Renamed/,
  )
})

t.test('a copy of a site repoints no DOI to itself', async (t) => {
  const host = await startWith(t, 3)
  const { doi, sandbox } = host
  sandbox.clearRequests()
  await doi.reload({ 'doi.nodeUrl': 'https://staging.example.org/mn' })
  await sweepOnce(host)
  t.strictSame(sandbox.requests, [])
  t.match(await doi.held({ reason: 'mass-change' }), { length: 3, 0: { message: /staging/ } })
  await doi.reject()
  await doi.recover()
  await host.save('newer', { obsoletes: 'o0' })
  t.equal(
    published(host).filter(({ url }) => url.includes('staging')).length,
    1,
    'nor by recover, or by a hook on a relative',
  )
  await doi.reload({ 'doi.brake': 'off' })
  await sweepOnce(host)
  await doi.flush()
  t.ok(
    published(host).every(({ url }) => url.includes('staging')),
    'unless the brake is off',
  )
})

t.test('a scheduled repair is braked too, and leaves no mark while it waits', async (t) => {
  const host = await startWith(t, 1, { 'doi.brake': '0' })
  const { doi, sandbox } = host
  const [record] = sandbox.records()
  sandbox.seed({ ...record, url: 'https://vandal.example.org/' })
  await doi.reload({ 'doi.verify': '1h', 'doi.verify.repair': 'true' })
  t.match(await eventually(async () => (await doi.held())[0]), { action: 'repair' })
  await sweepOnce(host)
  t.match(await doi.verify(), { drifted: { length: 1 } })
  await doi.reject()
  await sweepOnce(host)
  await doi.approve({ ids: [record.doi] })
  t.equal(sandbox.record(record.doi).url, record.url)
})

t.test('an id that is given out again does not take the DOI to another work', async (t) => {
  const { doi, save, sandbox } = await startHost(t, NEW)
  const first = await save('7', { title: 'Tides' })
  const other = eml('Moths').replace('Varnhagen', 'Okoro')
  await save('7', { title: 'Tides of the bay', dateUploaded: '2023-01-01' })
  await save('7', { metadata: other })
  t.match(
    sandbox.record(first.doi).xml,
    /Moths/,
    'an edit that keeps the date, or a creator, is sent',
  )

  const reused = { dateUploaded: '2024-01-01', title: 'Lichens' }
  t.match(await save('7', reused), { state: 'pending', held: { reason: 'different-work' } })
  t.match(await doi.preview('7'), { held: { reason: 'different-work' } })
  await doi.resync()
  await doi.reject({ reason: 'different-work' })
  t.match(await save('7'), { state: 'registered', warnings: [/rejected/] }, 'it is not asked again')
  t.match(await save('7', { title: 'Lichens of the bay' }), { held: {} }, 'until it changes')
  t.match(sandbox.record(first.doi).xml, /Moths/)
  await doi.approve({ ids: [first.doi] })
  t.match(sandbox.record(first.doi).xml, /Lichens of the bay/)
})

t.test(
  'a data object, and a DOI whose upload date is not on record, are guarded too',
  async (t) => {
    const { save, database } = await startHost(t, NEW)
    await save('file', { formatId: 'text/csv' })
    t.match(await save('file', { dateUploaded: '2024-01-01', rightsHolder: 'Another' }), {
      held: { reason: 'different-work' },
    })
    await save('old')
    await withKnex(database, (db) => db('doi_registrations').update({ uploaded: null }))
    t.match(await save('old', { metadata: eml('Moths').replace('Varnhagen', 'Okoro') }), {
      held: { reason: 'different-work' },
    })
  },
)

t.test('under review, nothing is reserved or sent before an admin approves', async (t) => {
  const { doi, save, sandbox, repository } = await startHost(t, {
    'doi.assign': 'true',
    'doi.review': 'all',
  })
  t.strictSame(await doi.onInsert(repository.put('a'), { wait: 20_000 }), {
    doi: null,
    state: 'pending',
  })
  for (const id of ['b', 'c', 'doi:10.5072/FK2OWN']) await save(id)
  t.strictSame(sandbox.requests.filter(isWrite), [])
  t.match(await doi.held({ reason: 'review' }), {
    length: 4,
    0: { action: 'register', title: 'Tide pool census' },
  })

  repository.put('a', { title: 'As it is then' })
  repository.put('b', { accessPolicy: PRIVATE })
  await doi.reject({ ids: ['c'] })
  t.match(await save('c'), { doi: null, state: 'excluded', reason: /rejected/ })
  await doi.approve()
  t.match(sandbox.record((await doi.status('a')).doi).xml, /As it is then/)
  t.match(await doi.status('b'), { state: 'private' }, 'approval does not open the gate')
  t.equal(sandbox.records().length, 2)
  t.match(
    await save('a', { title: 'Later' }),
    { state: 'registered' },
    'only a first publication waits',
  )
  await doi.approve({ ids: ['c'] })
  t.match(await doi.status('c'), { state: 'registered' }, 'a rejection can be taken back by name')
})

t.test(
  'doi.review=doubtful holds a thin record, until it is mended or review is off',
  async (t) => {
    const { doi, save } = await startHost(t, { ...NEW, 'doi.review': 'doubtful' })
    t.match(await save('good'), { state: 'registered' })
    for (const id of ['thin', 'thinner'])
      t.match(await save(id, { metadata: eml('') }), {
        held: { reason: 'review', message: /no title/ },
      })
    t.match(await save('thin', { title: 'Named' }), { state: 'registered' })
    await doi.reload({ 'doi.review': 'off' })
    await doi.flush()
    t.match(await doi.status('thinner'), { state: 'registered' })
  },
)

for (const registrar of REGISTRAR_NAMES) {
  t.test(`${registrar}: with a lost ledger, a sweep mints no second DOIs`, async (t) => {
    const repository = Object.assign(new MemoryRepository(), { saveDoi: undefined })
    const settings = { ...NEW, 'doi.registrar': registrar }
    const first = await startHost(t, settings, { options: { repository } })
    for (const id of ids(3)) repository.put(id)
    await sweepOnce(first)
    t.equal(published(first).length, 3, 'a new site is not held')
    await first.app.close()

    const host = await startHost(t, settings, { sandbox: first.sandbox, options: { repository } })
    repository.put('new')
    await sweepOnce(host)
    t.equal(host.sandbox.records().length, 3)
    t.match(await host.doi.held(), {
      length: 4,
      0: { reason: 'unknown-ledger', message: /3 DOIs.*recover/ },
    })
    t.match(await host.doi.backfill({ dryRun: true, checkLedger: true }), {
      warning: /3 DOIs.*recover/,
    })
    await host.doi.recover()
    t.strictSame(await host.doi.held(), [])
    t.equal(published(host).length, 4, 'after recover, only the new object gets one')
  })
}

t.test('an object that its repository excludes says why, and is asked again in time', async (t) => {
  const { doi, save, repository, reaches } = await startHost(t, NEW)
  const excluded = { reason: 'It is too young.', until: new Date(Date.now() + 1500) }
  t.strictSame(await save('a.1.1', { excluded }), {
    doi: null,
    state: 'excluded',
    reason: excluded.reason,
    warnings: [],
  })
  t.match(await doi.preview('a.1.1'), { action: 'nothing', reason: excluded.reason })
  repository.put('a.1.1', { excluded: undefined })
  await reaches('a.1.1', 'registered')
  t.match(
    await save('a.1.1', { excluded, title: 'Edited' }),
    { state: 'registered' },
    'a DOI that it has stays',
  )
})
