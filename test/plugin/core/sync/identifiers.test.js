import { Readable } from 'node:stream'
import t from 'tap'
import { eventually, isWrite, REGISTRAR_NAMES, startHost } from '../../../support/host.js'
import { DIM, eml, MemoryRepository, PRIVATE, PUBLIC } from '../../../support/memory-repository.js'
import { dataciteXml } from '../../../support/registrars.js'

const SEQUENTIAL = { 'doi.assign': 'true', 'doi.suffix': 'sequential' }
const theirs = (doi) => ({
  doi,
  url: 'https://elsewhere.example.org/x',
  xml: dataciteXml({ title: 'Theirs' }),
})

t.test('a DOI under any configured shoulder is registered, and any other left alone', async (t) => {
  const { save, sandbox } = await startHost(t, {
    'doi.shoulder.1': 'doi:10.1234/A',
    'doi.shoulder.2': 'doi:10.4321/B',
    'doi.assign': 'true',
  })
  t.match(await save('doi:10.4321/b77'), { doi: '10.4321/b77', state: 'registered' })
  t.match(await save('row-1', { doi: 'https://doi.org/10.1234/A9' }), { doi: '10.1234/a9' })
  t.equal(await save('doi:10.9999/other'), null)
  t.equal(await save('row-2', { doi: '10.9999/other2' }), null)
  t.match(await save('row-3', { doi: '10.5072/FK2LEFTOVER' }), { doi: /^10\.1234\/a./ })
  t.match(await save('row-4', { doi: 'see paper' }), {
    state: 'failed',
    error: /"see paper", which is not a DOI/,
  })
  t.equal(sandbox.records().length, 3)
})

t.test('a legacy id gets the shoulder and itself, unless that is switched off', async (t) => {
  const { doi, save } = await startHost(t)
  t.match(await save('smith.1.1'), { doi: '10.5072/fk2/smith.1.1', state: 'registered' })
  await doi.reload({ 'doi.legacyIds': false })
  t.equal(await save('smith.2.1'), null)
})

t.test('two ids that fold into one DOI: the second fails and overwrites nothing', async (t) => {
  const { doi, repository, save, sandbox } = await startHost(t)
  await save('Smith.1.1', { title: 'Upper' })
  t.match(await save('smith.1.1', { title: 'Lower' }), {
    doi: null,
    state: 'failed',
    error: /belongs to Smith\.1\.1/,
  })
  t.match(sandbox.record('10.5072/fk2/smith.1.1').xml, /Upper/)

  const caseVariants = ['doi:10.5072/FK2TWIN', 'doi:10.5072/fk2twin']
  await Promise.all(caseVariants.map((id) => doi.onInsert(repository.put(id, { title: id }))))
  await doi.flush()
  const states = await Promise.all(caseVariants.map(async (id) => (await doi.status(id)).state))
  t.strictSame(states.toSorted(), ['failed', 'registered'])
  t.match(
    sandbox.record(caseVariants[0]).xml,
    `>${caseVariants[states.indexOf('registered')]}</title>`,
  )
})

t.test(
  'an id that no registrar would take fails with a message, and causes no request',
  async (t) => {
    const { save, sandbox } = await startHost(t)
    t.match(await save('müller.1.1'), { state: 'failed', error: /contains "ü"/ })
    t.match(await save('doi:10.5072/FK2a+b'), { state: 'failed', error: /contains "\+"/ })
    t.match(await save(`${'x'.repeat(300)}.1.1`), { state: 'failed', error: /longer than 251/ })
    t.strictSame(sandbox.requests, [])
  },
)

t.test('doi.assign mints when an object is first seen public, and only once', async (t) => {
  const { save, sandbox, repository } = await startHost(t, { 'doi.assign': 'true' })
  await save('a', { accessPolicy: PRIVATE })
  t.match(await save('broken', { metadata: '<eml' }), { doi: null, state: 'failed' })
  t.strictSame(sandbox.requests, [])
  const { doi } = await save('a', { accessPolicy: PUBLIC })
  t.notMatch(sandbox.requests[0].body, /Tide/, 'the mint carries no metadata')
  t.strictSame(repository.savedDois, [
    { id: 'a', doi, field: 'dc.identifier', value: `doi:${doi}` },
  ])
  t.match(await save('a', { doi: undefined, title: 'Edited' }), { doi })
  t.match(await save('a', { doi: '10.5072/fk2other' }), { doi, warnings: [/keeps/] })
  t.equal(sandbox.records().length, 1)
})

t.test('saveDoi is retried until it succeeds, in the chosen field and form', async (t) => {
  const { save, repository, sandbox } = await startHost(t, {
    'doi.assign': 'true',
    'doi.field': 'dc.identifier.doi',
    'doi.fieldFormat': 'url',
  })
  repository.saveDoi = () => Promise.reject(new Error('table locked'))
  const status = await save('a')
  t.match(status, { state: 'registered', error: /saveDoi.*table locked/ })
  sandbox.clearRequests()
  delete repository.saveDoi
  await eventually(() => repository.savedDois.length > 0)
  t.match(repository.savedDois, [
    { field: 'dc.identifier.doi', value: `https://doi.org/${status.doi}` },
  ])
  t.strictSame(sandbox.requests, [])
})

t.test("the host's onUpdate after the write-back does not loop", async (t) => {
  const repository = new MemoryRepository()
  const { doi, save, sandbox } = await startHost(
    t,
    { 'doi.assign': 'true', 'doi.suffix': 'random' },
    { options: { repository } },
  )
  let writes = 0
  repository.saveDoi = async (id, { field, value }) => {
    writes++
    repository.metadata.get(id)[field] = value
    await doi.onUpdate(id)
  }
  const metadata = { 'dc.title': 'Tides', 'dc.creator': 'Lee, Ada', 'dc.type': 'Dataset' }
  t.match(await save('item', { formatId: DIM, metadata }), { state: 'registered' })
  t.equal(writes, 1)
  t.equal(sandbox.requests.length, 1)
})

for (const [name, cost] of REGISTRAR_NAMES.map((name) => [name, name === 'datacite-mds' ? 4 : 1])) {
  for (const [suffix, shape] of [
    ['random', /^10\.5072\/fk2[a-z0-9]{4}-[a-z0-9]{4}$/],
    ['sequential', /^10\.5072\/fk21$/],
  ]) {
    t.test(`${name}: a ${suffix} DOI costs ${cost}, an update 1 and no change 0`, async (t) => {
      const { save, sandbox } = await startHost(t, {
        'doi.registrar': name,
        'doi.assign': 'true',
        'doi.suffix': suffix,
      })
      t.match(await save('a'), { doi: shape, state: 'registered' })
      t.equal(sandbox.requests.length, cost)
      await save('a', { title: 'Edited' })
      t.equal(sandbox.requests.length, cost + 1)
      await save('a')
      t.equal(sandbox.requests.length, cost + 1)
      t.match(sandbox.requests[0].headers['user-agent'], /^fastify-doi\/\d/)
    })
  }

  t.test(`${name}: a suffix that is taken is skipped, never overwritten`, async (t) => {
    const { doi, save, sandbox } = await startHost(t, {
      ...SEQUENTIAL,
      'doi.registrar': name,
      'doi.sequenceStart': '7',
    })
    for (const number of [7, 8, 10]) sandbox.seed(theirs(`10.5072/fk2${number}`))
    t.match(await save('a'), { doi: '10.5072/fk29' })
    t.equal(await doi.generateIdentifier('DOI'), 'doi:10.5072/fk211')
    for (const number of [7, 8, 10])
      t.match(sandbox.record(`10.5072/fk2${number}`), theirs(`10.5072/fk2${number}`))
  })

  t.test(
    `${name}: generateIdentifier reserves a DOI, which its object then publishes`,
    async (t) => {
      const { doi, save, sandbox, repository } = await startHost(t, { 'doi.registrar': name })
      const id = await doi.generateIdentifier('DOI')
      t.match(id, /^doi:10\.5072\/fk2[a-z0-9-]+$/)
      t.equal(sandbox.record(id).state, 'reserved')
      t.strictSame(await doi.status(id), { doi: id.slice(4), state: 'reserved', warnings: [] })
      sandbox.clearRequests()
      t.match(await save(id, { accessPolicy: PRIVATE }), { state: 'private' })
      t.strictSame(sandbox.requests, [])
      t.match(await save(id, { accessPolicy: PUBLIC }), { state: 'registered' })
      t.match(sandbox.record(id), { state: 'published', xml: /Tide pool/ })
      t.strictSame(repository.savedDois, [])
    },
  )
}

t.test("a lost reply from somebody else's suffix does not make it ours", async (t) => {
  const { save, sandbox, reaches } = await startHost(t, { ...SEQUENTIAL, 'doi.sequenceStart': '5' })
  sandbox.seed(theirs('10.5072/fk25'))
  sandbox.fail({ mode: 'lose-reply', times: 1, when: isWrite })
  await save('a')
  t.match(await reaches('a', 'registered'), { doi: '10.5072/fk26' })
  t.match(sandbox.record('10.5072/fk25'), theirs('10.5072/fk25'))
})

t.test(
  'a sequence whose first number is taken stops, and asks for doi.sequenceStart',
  async (t) => {
    const { doi, repository, sandbox, reaches } = await startHost(t, SEQUENTIAL)
    sandbox.seed(theirs('10.5072/fk21'))
    const ids = ['a', 'b', 'c']
    await Promise.all(ids.map((id) => doi.onInsert(repository.put(id))))
    for (const id of ids)
      t.match(await reaches(id, 'failed'), { doi: null, error: /doi\.sequenceStart/ })
    t.equal(sandbox.records().length, 1)
    await doi.reload({ 'doi.sequenceStart': 500 })
    for (const id of ids) t.match(await reaches(id, 'registered'), { doi: /fk250[012]$/ })
  },
)

t.test('two instances count one sequence, and skip no number', async (t) => {
  const first = await startHost(t, SEQUENTIAL)
  const second = await first.another()
  const numbers = Array.from({ length: 30 }, (_, index) => index + 1)
  await Promise.all(
    numbers.map((n) => [first, second][n % 2].doi.onInsert(first.repository.put(`o${n}`))),
  )
  await Promise.all([first.doi.flush(), second.doi.flush()])
  t.strictSame(
    first.sandbox
      .records()
      .map(({ doi }) => doi)
      .sort(),
    numbers.map((n) => `10.5072/fk2${n}`).sort(),
  )
  t.equal(first.sandbox.requests.filter(isWrite).length, 30)
})

t.test('generateIdentifier makes UUIDs offline, and names what it cannot do', async (t) => {
  const { doi, sandbox } = await startHost(t, { 'doi.enabled': 'false' })
  t.match(await doi.generateIdentifier('UUID'), /^urn:uuid:[0-9a-f-]{36}$/)
  await t.rejects(doi.generateIdentifier('DOI'), { code: 'DOI_DISABLED' })
  await t.rejects(doi.generateIdentifier('ARK'), { message: /expected DOI or UUID/ })
  t.strictSame(sandbox.requests, [])
})

t.test(
  'an object that is edited in place has its version raised, also after a takeover',
  async (t) => {
    const repository = Object.assign(new MemoryRepository(), { editsInPlace: true })
    const { doi, save, sandbox } = await startHost(t, {}, { options: { repository } })
    const version = (id) => /<version>(.*)<\/version>/.exec(sandbox.record(id).xml)[1]
    const [fresh, old] = ['doi:10.5072/fk2new', 'doi:10.5072/fk2old']
    await save(fresh)
    await doi.reload({ 'doi.publisher': 'Renamed' })
    await save(fresh)
    t.equal(version(fresh), '1.0', 'a changed setting is no edit')
    await save(fresh, { title: 'Edited' })
    await save(fresh)
    t.equal(version(fresh), '1.1')

    sandbox.seed({ ...theirs(old), xml: dataciteXml({ more: '<version>2.9</version>' }) })
    await save(old)
    t.equal(version(old), '2.9')
    await save(old, { metadata: Readable.from([eml('Edited')]) })
    t.equal(version(old), '2.10')
  },
)

for (const suffix of ['random', 'registrar']) {
  t.test(
    `a ${suffix} suffix that was never published gives way to a DOI that the host has got since`,
    async (t) => {
      const { doi, save, sandbox, repository } = await startHost(t, {
        'doi.assign': 'true',
        'doi.suffix': suffix,
      })
      sandbox.fail({ status: 403, body: 'error: forbidden', when: ({ body }) => /Tide/.test(body) })
      for (const id of ['a', 'b', 'c'])
        t.match(await save(id), { doi: null, state: 'failed', willRetry: false })
      await save('d', { doi: '10.5072/fk2typo' })
      sandbox.heal()
      t.equal(await save('a', { doi: '10.9999/publisher' }), null)
      t.match(await save('b', { doi: '10.5072/fk2mine' }), { doi: '10.5072/fk2mine' })
      t.match(await save('d', { doi: '10.5072/fk2meant' }), { doi: '10.5072/fk2meant' })
      await doi.reload({ 'doi.assign': false })
      t.equal(await save('c'), null)
      t.equal(sandbox.records().filter(({ state }) => state === 'published').length, 2)
      t.strictSame(repository.savedDois, [])
    },
  )
}

t.test('a write-back that keeps failing is reported, and sends nothing again', async (t) => {
  const { doi, save, repository, sandbox, reaches } = await startHost(t, { 'doi.assign': 'true' })
  repository.saveDoi = () => Promise.reject(new Error('table locked'))
  const { doi: assigned } = await save('a')
  sandbox.seed({ doi: assigned, url: 'https://elsewhere.example.org/' })
  sandbox.clearRequests()
  await doi.verify({ repair: true })
  t.match(await reaches('a', 'failed'), { doi: assigned, error: /table locked/, willRetry: true })
  t.equal(sandbox.requests.filter(isWrite).length, 1)
})
