import { setTimeout as sleep } from 'node:timers/promises'
import t from 'tap'
import { eventually, NODE_URL, startHost } from '../../../support/host.js'
import { PRIVATE, PUBLIC } from '../../../support/memory-repository.js'

const [V1, V2, V3, SERIES, MAP] = ['v1', 'v2', 'v3', 'all', 'map'].map(
  (name) => `doi:10.5072/fk2${name}`,
)
const ORE = 'http://www.openarchives.org/ore/terms'
const bare = (id) => id.slice(4)

/** A record's links, as `relationType identifier`. */
function links(sandbox, id) {
  const found = sandbox
    .record(id)
    .xml.matchAll(/<relatedIdentifier [^>]*relationType="(\w+)"[^>]*>([^<]*)</g)
  return [...found].map(([, type, identifier]) => `${type} ${identifier}`).sort()
}

t.test("inserting a newer version updates the obsolete one's record too", async (t) => {
  const { save, sandbox, repository } = await startHost(t)
  await save(V1)
  repository.put(V1, { obsoletedBy: V2 })
  await save(V2, { obsoletes: V1 })
  t.strictSame(links(sandbox, V1), [`IsPreviousVersionOf ${bare(V2)}`])
  t.strictSame(links(sandbox, V2), [`IsNewVersionOf ${bare(V1)}`])

  await save(V3, { obsoletes: V2 })
  t.match(
    links(sandbox, V2),
    [/IsNewVersionOf/, `IsPreviousVersionOf ${bare(V3)}`],
    'even if the host sets no obsoletedBy',
  )
})

t.test('a link to a version appears and goes with its access', async (t) => {
  const { doi, save, sandbox, repository } = await startHost(t)
  await save(V1, { obsoletedBy: 'urn:uuid:2' })
  await save('urn:uuid:2', { obsoletes: V1, accessPolicy: PRIVATE })
  t.strictSame(links(sandbox, V1), [])
  await save('urn:uuid:2', { accessPolicy: PUBLIC })
  t.strictSame(links(sandbox, V1), [`IsPreviousVersionOf ${NODE_URL}/v2/object/urn%3Auuid%3A2`])
  repository.objects.set('urn:uuid:2', 'private')
  await doi.onSystemMetadataChange('urn:uuid:2')
  await doi.flush()
  t.strictSame(
    links(sandbox, V1),
    [],
    'though the private object no longer names its related objects',
  )
})

t.test(
  "a link appears when a related object's embargo ends, though it was never hooked",
  async (t) => {
    const { save, sandbox, repository } = await startHost(t)
    repository.put(V2, { accessPolicy: [{ ...PUBLIC[0], from: new Date(Date.now() + 500) }] })
    await save(V1, { obsoletedBy: V2 })
    t.ok(await eventually(() => links(sandbox, V1).length === 1))
  },
)

t.test('a related object gets no new DOI, and is named by its DOI once it has one', async (t) => {
  const { save, sandbox, repository } = await startHost(t, { 'doi.assign': 'true' })
  repository.put('smith.1.1', { obsoletedBy: 'new' })
  const { doi } = await save('new', { obsoletes: 'smith.1.1' })
  t.equal(sandbox.records().length, 1)
  t.strictSame(links(sandbox, doi), [`IsNewVersionOf ${NODE_URL}/v2/object/smith.1.1`])
  await save('smith.1.1')
  t.strictSame(links(sandbox, doi), ['IsNewVersionOf 10.5072/fk2/smith.1.1'])
})

t.test('a host that fails for a related object delays only that link', async (t) => {
  const { save, sandbox, repository } = await startHost(t)
  repository.put('old')
  const { getObject } = repository
  repository.getObject = (id) =>
    id === 'old' ? Promise.reject(new Error('disk')) : getObject.call(repository, id)
  t.match(await save(V2, { obsoletes: 'old' }), {
    state: 'registered',
    warnings: [/left out for now.*disk/],
  })
  delete repository.getObject
  await eventually(() => links(sandbox, V2).length === 1)
})

t.test('a series DOI is made from the head, and lists each public version', async (t) => {
  const { save, sandbox, repository } = await startHost(t)
  await save(V1, { seriesId: SERIES, title: 'First edition' })
  t.match(sandbox.record(SERIES), { xml: /First edition/, url: /fk2all$/ })
  repository.put(V1, { obsoletedBy: V2 })
  await save(V2, { seriesId: SERIES, obsoletes: V1, title: 'Second edition' })
  await save(V1, { title: 'First edition, corrected' })
  t.match(sandbox.record(SERIES).xml, /Second edition/)
  t.strictSame(links(sandbox, SERIES), [`HasVersion ${bare(V1)}`, `HasVersion ${bare(V2)}`])
  t.strictSame(links(sandbox, V2), [`IsNewVersionOf ${bare(V1)}`, `IsVersionOf ${bare(SERIES)}`])
  await save(V1, { accessPolicy: PRIVATE })
  t.strictSame(links(sandbox, SERIES), [`HasVersion ${bare(V2)}`])
})

t.test('a private draft leaves its series alone; withdrawing the head hides it', async (t) => {
  const { save, sandbox, repository } = await startHost(t)
  await save(V1, { seriesId: SERIES })
  sandbox.clearRequests()
  repository.put(V1, { obsoletedBy: V2 })
  await save(V2, { seriesId: SERIES, obsoletes: V1, accessPolicy: PRIVATE, title: 'Draft' })
  await save(V1)
  t.strictSame(sandbox.requests, [])
  await save(V2, { accessPolicy: PUBLIC, title: 'Final' })
  t.match(sandbox.record(SERIES), { state: 'published', xml: /Final/ })
  await save(V2, { accessPolicy: PRIVATE })
  t.equal(sandbox.record(SERIES).state, 'hidden')
})

t.test('deleting its only version hides a series', async (t) => {
  const { doi, save, sandbox, repository } = await startHost(t)
  await save('only', { seriesId: SERIES })
  repository.objects.delete('only')
  await doi.onDelete('only')
  await doi.flush()
  t.equal(sandbox.record(SERIES).state, 'hidden')
})

t.test('members are part of their resource map, as long as it lists them', async (t) => {
  const { save, sandbox, repository } = await startHost(t)
  await save(V1)
  await save(V2)
  repository.put(V1, { partOf: [MAP] })
  await save(MAP, { formatId: ORE, members: [V1, V2, 'on-another-node'] })
  t.strictSame(links(sandbox, V1), [`IsPartOf ${bare(MAP)}`])
  t.strictSame(links(sandbox, V2), [`IsPartOf ${bare(MAP)}`], 'even if the host gives no partOf')
  t.notOk(repository.metadataReads.includes(MAP))
  await save(MAP, { members: [V1] })
  t.strictSame(links(sandbox, V2), [])
})

t.test('objects that name each other, or themselves, come to rest', async (t) => {
  const { save, sandbox, repository } = await startHost(t)
  repository.put(V1, { obsoletes: V2, obsoletedBy: V1, seriesId: SERIES })
  await save(V2, { obsoletes: V1, partOf: [V2], seriesId: SERIES })
  t.notMatch(links(sandbox, V2).join(), bare(V2))
  t.equal(sandbox.records().length, 3)
})

t.test('two versions that are reported while each other is at work come to rest', async (t) => {
  const { doi, save, repository } = await startHost(t)
  await save(V1, { obsoletedBy: V2 })
  await save(V2, { obsoletes: V1 })
  const { getMetadata } = repository
  const delayMs = { [V1]: 15, [V2]: 25 }
  repository.getMetadata = (id) => sleep(delayMs[id]).then(() => getMetadata.call(repository, id))
  repository.metadataReads = []
  await doi.onSystemMetadataChange(V2)
  await doi.onSystemMetadataChange(V1)
  await doi.flush()
  t.ok(repository.metadataReads.length <= 4, `${repository.metadataReads.length} reads`)
})

t.test('a null for a series or a known version is retried', async (t) => {
  const { save, sandbox, repository, reaches } = await startHost(t)
  await save(V1, { obsoletedBy: V2 })
  const { getObject } = repository
  repository.getObject = async (id) => (id === V2 ? getObject.call(repository, id) : null)
  t.match(await save(V2, { obsoletes: V1, seriesId: SERIES }), { warnings: [/left out for now/] })
  delete repository.getObject
  await reaches(SERIES, 'registered')
  await eventually(() => links(sandbox, V2).length === 2)
})

t.test('an edit of the head that a sweep finds reaches its series', async (t) => {
  const { doi, save, sandbox, repository } = await startHost(t, { 'doi.follow': '50ms' })
  await save(V1, { seriesId: SERIES })
  await doi.flush()
  repository.put(V1, { title: 'Corrected' })
  t.ok(await eventually(() => /Corrected/.test(sandbox.record(SERIES).xml)))
})
