import { Readable } from 'node:stream'
import t from 'tap'
import { NODE_URL, startHost } from '../../support/host.js'
import { eml, MemoryRepository, PRIVATE } from '../../support/memory-repository.js'

const ID = 'doi:10.5072/FK2ABC'
const DOI = '10.5072/fk2abc'

t.test('a public EML object gets its DOI at EZID', async (t) => {
  const { doi, repository, sandbox } = await startHost(t)
  t.strictSame(await doi.onInsert(repository.put(ID)), { doi: DOI, state: 'pending' })
  await doi.flush()
  t.match(sandbox.record(DOI), {
    state: 'published',
    url: `${NODE_URL}/v2/object/doi%3A10.5072%2FFK2ABC`,
    xml: /Varnhagen, Odile.*Tide pool census.*Example Data Repository/s,
  })
  for (const name of [ID, DOI, 'https://doi.org/10.5072/fk2ABC', { id: ID }]) {
    t.strictSame(await doi.status(name), { doi: DOI, state: 'registered', warnings: [] })
  }
  t.equal(await doi.status('never-heard-of'), null)
})

t.test('wait holds the answer until the DOI is dealt with', async (t) => {
  const { doi, repository } = await startHost(t)
  const wait = { wait: 30_000 }
  t.strictSame(await doi.onInsert(repository.put(ID), wait), { doi: DOI, state: 'registered' })
  t.strictSame(await doi.onInsert(repository.put('plain'), wait), { doi: null, state: null })
  repository.put('secret.1.1', { accessPolicy: PRIVATE })
  t.strictSame(await doi.onInsert('secret.1.1', wait), { doi: null, state: 'private' })
})

t.test('a save neither waits for a registrar that hangs nor fails with it', async (t) => {
  const { doi, repository, sandbox } = await startHost(t)
  const held = sandbox.hold()
  t.strictSame(await doi.onInsert(repository.put(ID), { wait: 50 }), { doi: DOI, state: 'pending' })
  await held.arrived
  t.strictSame(await doi.onUpdate(ID), { doi: DOI, state: 'pending' })
  held.release()
  await doi.flush()
  t.match(await doi.status(ID), { state: 'registered' })
})

t.test('a hook gives the DOI that the object was assigned earlier', async (t) => {
  const { doi, save } = await startHost(t, { 'doi.assign': 'true' })
  const status = await save('1001')
  t.match(status.doi, /^10\.5072\/fk2./)
  t.strictSame(await doi.onUpdate(1001), { doi: status.doi, state: 'pending' })
})

t.test('the hooks register themselves through addHook', async (t) => {
  const hooks = {}
  const repository = Object.assign(new MemoryRepository(), {
    addHook: (name, hook) => (hooks[name] = hook),
  })
  const { sandbox } = await startHost(t, {}, { options: { repository } })
  t.strictSame(Object.keys(hooks), ['onInsert', 'onUpdate', 'onSystemMetadataChange', 'onDelete'])
  await hooks.onInsert(await repository.getObject(repository.put(ID)), { wait: 30_000 })
  t.equal(sandbox.record(DOI).state, 'published')
  await hooks.onDelete(ID, { wait: 30_000 })
  t.equal(sandbox.record(DOI).state, 'hidden')
})

t.test('a hook refuses what it cannot use, and names it', async (t) => {
  const { doi } = await startHost(t)
  await t.rejects(doi.onInsert(), { code: 'DOI_BAD_ID', message: /undefined/ })
  await t.rejects(doi.onInsert({ id: ' ' }), { code: 'DOI_BAD_ID', message: /empty/ })
  await t.rejects(doi.onInsert('x'.repeat(801)), { code: 'DOI_BAD_ID', message: /too long/ })
  await t.rejects(doi.onInsert('a', { wait: '5s' }), { message: /wait is 5s/ })
  await t.rejects(doi.onInsert('a', { trx: { isTransaction: true } }), { message: /knex option/ })
  t.equal(await doi.status('a'), null)
})

t.test('metadata may be text, bytes or a stream', async (t) => {
  const { save, sandbox } = await startHost(t)
  const forms = [
    eml('Naïve'),
    Buffer.from(eml('Naïve')),
    Readable.from([Buffer.from(eml('Naïve'))]),
  ]
  for (const [index, metadata] of forms.entries()) {
    const { doi } = await save(`form.${index}.1`, { metadata })
    t.match(sandbox.record(doi).xml, '>Naïve<')
  }
})

t.test('a data object is never downloaded, and gets the fallbacks', async (t) => {
  const { save, sandbox, repository } = await startHost(t, {
    'doi.url.metadata': '/view/<IDENTIFIER>',
    'doi.url.data': 'https://files.example.org/<DOI>',
  })
  await save(ID, { formatId: 'text/csv' })
  t.strictSame(repository.metadataReads, [])
  t.match(sandbox.record(DOI), {
    url: `https://files.example.org/${DOI}`,
    xml: /Ada Lee.*Data object.*>2022</s,
  })
  const { doi } = await save('a.1.1')
  t.equal(sandbox.record(doi).url, 'https://repo.example.org/view/a.1.1')
  await save('a.1.1', { url: 'https://own.example.org/a b' })
  t.equal(sandbox.record(doi).url, 'https://own.example.org/a%20b')
})

t.test('preview says what would be sent and why, and sends nothing', async (t) => {
  const { doi, repository, sandbox, save } = await startHost(t)
  const first = await doi.preview(repository.put(ID))
  t.match(first, { action: 'register', doi: DOI, url: /FK2ABC$/, xml: /Tide pool census/ })
  t.match(await doi.preview(repository.put('plain')), {
    action: 'nothing',
    reason: /doi.assign is off/,
  })
  t.match(await doi.preview('unknown'), { action: 'fail', reason: /answered null/ })
  repository.put('b.1.1', { metadata: '<eml' })
  t.match(await doi.preview('b.1.1'), { action: 'fail', xml: null })
  repository.put('c.1.1', {
    accessPolicy: [{ subject: 'public', permission: 'read', from: '2999-01-01' }],
  })
  t.match(await doi.preview('c.1.1'), {
    action: 'nothing',
    reason: /private until 2999/,
    xml: null,
  })
  t.strictSame(sandbox.requests, [])
  t.equal(await doi.status(ID), null)
  t.notOk(repository.metadataReads.includes('c.1.1'))

  await save(ID)
  t.match(await doi.preview(DOI), { action: 'nothing', xml: first.xml })
  t.match(await doi.preview(repository.put(ID, { title: 'New' })), { action: 'update' })
  t.match(await doi.preview(repository.put(ID, { accessPolicy: [] })), {
    action: 'hide',
    xml: null,
  })
})

t.test('a slip of the host is warned of, and fails no save', async (t) => {
  const { doi, save, logs } = await startHost(t, {}, { options: { prefix: '/ids' } })
  t.match(await save('a.1.1', { formatId: 'text/xml' }), {
    warnings: [/"text\/xml" names no metadata format/],
  })
  await doi.onUpdate('a.1.1', { wiat: 10 })
  t.match(
    logs.filter(({ level }) => level === 40),
    [{ msg: /Did you mean routePrefix/ }, { msg: /onUpdate: wiat .* wait/ }],
  )
})

t.test('<PATH> keeps the slash of a Handle', async (t) => {
  const { save, sandbox } = await startHost(t, {
    'doi.assign': 'true',
    'doi.url.metadata': '/handle/<PATH>',
  })
  t.equal(
    sandbox.record((await save('1903/a b')).doi).url,
    'https://repo.example.org/handle/1903/a%20b',
  )
})
