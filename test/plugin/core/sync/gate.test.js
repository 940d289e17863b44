import t from 'tap'
import { eventually, isWrite, startHost } from '../../../support/host.js'
import { PRIVATE, PUBLIC } from '../../../support/memory-repository.js'

const ID = 'doi:10.5072/FK2ABC'
const DOI = '10.5072/fk2abc'
const soon = (ms) => new Date(Date.now() + ms)

t.test('a private object causes no request, and its metadata is not read', async (t) => {
  const { doi, save, sandbox, repository } = await startHost(t, { 'doi.assign': 'true' })
  t.match(await save(ID, { accessPolicy: PRIVATE }), { doi: DOI, state: 'private' })
  t.match(await save('smith.1.1', { accessPolicy: undefined }), { doi: null, state: 'private' })
  repository.objects.set('opaque', 'private')
  t.match(await doi.onInsert('opaque', { wait: 30_000 }), { doi: null, state: 'private' })
  await doi.onDelete(ID, { wait: 30_000 })
  t.strictSame(sandbox.requests, [])
  t.strictSame(repository.metadataReads, [])
})

t.test(
  'an object made private between its hook and a retry causes no further request',
  async (t) => {
    const slow = { 'doi.retry.initialMs': '600000', 'doi.retry.maxMs': '600000' }
    const { app, save, sandbox, repository, another } = await startHost(t, slow)
    sandbox.fail({ status: 500 })
    t.match(await save(ID), { state: 'pending', error: /internal server error/ })
    await app.close()
    repository.put(ID, { accessPolicy: PRIVATE })
    sandbox.heal()
    sandbox.clearRequests()
    await (await another()).reaches(ID, 'private')
    t.strictSame(sandbox.requests, [])
  },
)

t.test('an object made private while its record is being prepared is not sent', async (t) => {
  const { doi, sandbox, repository, reaches } = await startHost(t)
  const read = sandbox.hold()
  await doi.onInsert(repository.put(ID))
  await read.arrived
  repository.put(ID, { accessPolicy: PRIVATE })
  read.release()
  await reaches(ID, 'private')
  t.strictSame(
    sandbox.requests.map(({ method }) => method),
    ['GET'],
  )
})

t.test('an object deleted while its record is being prepared is not sent', async (t) => {
  const { doi, sandbox, repository } = await startHost(t)
  const read = sandbox.hold()
  await doi.onInsert(repository.put(ID))
  await read.arrived
  await doi.onDelete(ID)
  read.release()
  await doi.flush()
  t.strictSame(sandbox.requests.filter(isWrite), [])
})

t.test('a DOI is hidden without metadata, stays so through edits, and is restored', async (t) => {
  const { save, sandbox } = await startHost(t)
  await save(ID)
  sandbox.clearRequests()
  t.match(await save(ID, { accessPolicy: PRIVATE, title: 'Secret site' }), { state: 'hidden' })
  t.match(await save(ID, { title: 'More secret' }), { state: 'hidden' })
  t.equal(sandbox.record(DOI).state, 'hidden')
  t.equal(sandbox.requests.length, 1)
  t.match(sandbox.requests[0].body.trim(), /^_status: unavailable[^\n]*$/)
  t.match(await save(ID, { accessPolicy: PUBLIC, title: 'Open again' }), { state: 'registered' })
  t.match(sandbox.record(DOI), { state: 'published', xml: /Open again/ })
})

t.test('doi.onWithdraw=keep leaves the DOI published, and sends nothing private', async (t) => {
  const { save, sandbox } = await startHost(t, { 'doi.onWithdraw': 'keep' })
  await save(ID)
  sandbox.clearRequests()
  t.match(await save(ID, { accessPolicy: PRIVATE, title: 'Secret' }), { state: 'registered' })
  t.strictSame(sandbox.requests, [])
})

t.test('an embargo ends, and then a lease, without any hook', async (t) => {
  const { doi, repository, sandbox, reaches } = await startHost(t)
  const from = soon(400)
  const rule = { ...PUBLIC[0], from, until: soon(3000) }
  await doi.onInsert(repository.put('smith.1.1', { accessPolicy: [rule] }))
  const { doi: assigned } = await reaches('smith.1.1', 'hidden')
  t.ok(sandbox.requests[0].at >= from.getTime(), 'nothing left before the embargo ended')
  t.ok(sandbox.requests.at(-1).at >= rule.until.getTime(), 'it was hidden when the lease ended')
  t.equal(sandbox.record(assigned).state, 'hidden')
})

t.test(
  'onDelete hides a DOI, whatever a lagging host says, until the object is back',
  async (t) => {
    const { doi, save, sandbox } = await startHost(t)
    await save(ID)
    t.match(await doi.onDelete(ID, { wait: 30_000 }), { state: 'hidden' })
    t.match(await doi.retry(ID, { wait: 30_000 }), { state: 'hidden' })
    await save('next.1.1', { obsoletes: ID })
    t.equal(
      sandbox.record(DOI).state,
      'hidden',
      'a recheck as a related object does not restore it',
    )
    t.match(await save(ID), { state: 'registered' })
  },
)

t.test('a deletion is not forgotten when another hook follows it', async (t) => {
  const { doi, save, sandbox, repository } = await startHost(t)
  await save(ID)
  await doi.reload({ 'doi.enabled': false })
  repository.objects.delete(ID)
  await doi.onDelete(ID)
  await doi.onSystemMetadataChange(ID)
  await doi.reload({ 'doi.enabled': true })
  await doi.flush()
  t.equal(sandbox.record(DOI).state, 'hidden')
})

t.test("'deleted' from the host hides a DOI, and archiving does not", async (t) => {
  const { doi, save, repository } = await startHost(t)
  await save(ID)
  t.match(await save(ID, { archived: true }), { state: 'registered' })
  repository.objects.set(ID, 'deleted')
  t.match(await doi.onUpdate(ID, { wait: 30_000 }), { state: 'hidden' })
})

for (const [fault, getObject, words] of [
  ['a null', async () => null, /getObject.*answered null/],
  ['an error', () => Promise.reject(new Error('replica gone')), /getObject.*replica gone/],
  ['nonsense', async () => ({ id: 'another' }), /getObject.*"another"/],
  ['silence', () => new Promise(() => {}), /getObject.*no answer/],
]) {
  t.test(`${fault} from the host hides nothing: it is retried, then reported`, async (t) => {
    const { doi, save, sandbox, repository, reaches, logs } = await startHost(t)
    await save(ID)
    sandbox.clearRequests()
    await doi.reload({ 'doi.timeoutMs': 50 })
    repository.getObject = getObject
    await doi.onUpdate(repository.put(ID, { title: 'Edited' }))
    t.match(await reaches(ID, 'failed'), { doi: DOI, error: words })
    t.strictSame(sandbox.requests, [])
    await eventually(() =>
      logs.some((line) => line.level === 50 && line.object === ID && line.doi === DOI),
    )

    await doi.reload({ 'doi.timeoutMs': undefined })
    delete repository.getObject
    await reaches(ID, 'registered')
    t.match(sandbox.record(DOI).xml, /Edited/)
  })
}

t.test('replicas that disagree about access send nothing, and are reported', async (t) => {
  const { doi, repository, sandbox, reaches } = await startHost(t)
  const object = await repository.getObject(repository.put(ID))
  let calls = 0
  repository.getObject = async () => (calls++ % 2 ? 'private' : object)
  await doi.onInsert(ID)
  t.match(await reaches(ID, 'failed'), { error: /answer .* changed/ })
  t.strictSame(sandbox.requests, [])
})
