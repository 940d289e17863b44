import { setTimeout as sleep } from 'node:timers/promises'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { folderWith, runCommand } from '../../support/command-line.js'
import { freshDatabase } from '../../support/database.js'
import { eventually, isWrite, propertiesFor, startApp, startHost } from '../../support/host.js'
import { eml } from '../../support/memory-repository.js'
import { startMetacat } from '../../support/metacat.js'

const DOI = 'doi:10.5072/FK2KELP'
const SERIES = 'doi:10.5072/FK2SERIES'
const FOLLOWING = { 'doi.follow': '100ms' }
/** The creator in the EML, which Metacat's thin record lacks. */
const FULL = 'Varnhagen'

async function setUp(t, overrides, options) {
  const sandbox = await startSandbox()
  const metacat = await startMetacat(t, sandbox, options)
  t.teardown(() => sandbox.close())
  const properties = propertiesFor(sandbox, await freshDatabase(), {
    'doi.repository': 'dataone',
    'doi.nodeUrl': metacat.node.baseUrl,
    'doi.dataone.companion': 'true',
    'doi.dataone.rereadAfter': '1ms',
    'doi.url.metadata': 'https://elsewhere.example.org/<IDENTIFIER>',
    'doi.assign': 'true',
    'doi.brake': '1',
    'doi.follow': 'off',
    'doi.sweep': 'off',
    ...overrides,
  })
  const start = (changes) => startApp(t, { properties: { ...properties, ...changes } })
  const ours = () => sandbox.requests.filter(({ headers }) => headers['user-agent'] !== 'Metacat')
  const isFull = (doi) => sandbox.record(doi)?.xml?.includes(FULL) ?? false
  /** Metacat's writes have all arrived when `act` returns, and none earlier than its change. */
  async function untilFull(dois, act) {
    await act?.()
    await metacat.settled()
    await eventually(() => dois.every(isFull))
  }
  const sentOnlyRecords = () => {
    const writes = ours().filter(isWrite)
    const names = writes.flatMap(({ body }) => body.match(/^[^:\n]+/gm))
    t.strictSame(new Set(names), new Set(['_profile', 'datacite']), 'only records were sent')
    t.ok(writes.every(({ method, path }) => method === 'POST' && path.startsWith('/id/')))
  }
  const { node } = metacat
  return { sandbox, metacat, node, properties, start, ours, isFull, untilFull, sentOnlyRecords }
}

t.test("every DOI ends with the full record after each of Metacat's writes", async (t) => {
  const { sandbox, metacat, start, untilFull, sentOnlyRecords } = await setUp(t, {
    ...FOLLOWING,
    'doi.dataone.rereadAfter': '500ms,2s,20s',
  })
  const { doi } = await start()
  await sleep(300)
  await untilFull([DOI, SERIES], () => metacat.create(DOI, { seriesId: SERIES }))
  await untilFull([DOI, SERIES], () => metacat.updateSystemMetadata(DOI))
  await untilFull([SERIES], () => metacat.update(DOI, 'urn:uuid:2', { bytes: eml('Second') }))
  await untilFull([SERIES], () => metacat.updateSystemMetadata('urn:uuid:2'))
  const published = await metacat.publish('urn:uuid:2')
  await untilFull([DOI, SERIES, published])

  t.equal(sandbox.records().length, 3)
  for (const id of [DOI, SERIES, published]) {
    const url = `${metacat.siteUrl}/metacatui/view/${id}`
    t.hasStrict(sandbox.record(id), { state: 'published', url })
    t.notOk((await doi.status(id)).held)
  }
  t.match(sandbox.record(SERIES).xml, '>Second<')
  sentOnlyRecords()
})

t.test('a late write is mended, and then the registrar is left alone', async (t) => {
  const { metacat, start, ours, untilFull } = await setUp(t, {
    ...FOLLOWING,
    'doi.sweep': '200ms',
    'doi.dataone.rereadAfter': '2s',
  })
  metacat.create(DOI, { modified: 1 })
  await metacat.settled()
  const { doi } = await start()
  await untilFull([DOI], () => doi.backfill())
  await doi.flush()
  // It arrives only once the plugin has seen the change, and found nothing to do.
  metacat.beforeWrite = () => eventually(() => ours().length === 3)
  await untilFull([DOI], () => metacat.updateSystemMetadata(DOI))
  await sleep(600)
  await doi.onSystemMetadataChange(DOI)
  await doi.flush()
  t.equal(
    ours()
      .map(({ method }) => method)
      .join(),
    'GET,POST,GET,GET,POST',
  )
})

t.test('a DOI is left to Metacat to create and to publish', async (t) => {
  const { sandbox, metacat, node, start, isFull, sentOnlyRecords } = await setUp(
    t,
    {},
    { autoPublish: false },
  )
  const reserved = metacat.create(await metacat.generate())
  metacat.create('urn:uuid:1')
  node.put(DOI)
  await metacat.settled()
  const { doi } = await start({ 'doi.legacyIds': 'true' })
  await doi.backfill()
  for (const id of [reserved, DOI]) await doi.retry(id, { force: true })
  await doi.flush()
  t.match(sandbox.records(), [{ state: 'reserved', xml: FULL }])
  t.match(await doi.status(reserved), { state: 'reserved' })
  t.match(await doi.status(DOI), { state: 'pending', error: /only Metacat creates/ })
  t.match(await doi.preview('urn:uuid:1'), { action: 'nothing', reason: /only Metacat gives/ })
  await t.rejects(doi.generateIdentifier('DOI'), { code: 'DOI_DISABLED', message: /ask Metacat/ })

  metacat.publishIdentifier(reserved)
  await metacat.settled()
  t.ok(isFull(reserved))
  t.strictSame((await doi.verify({ repair: true })).drifted, [])
  t.match(await doi.status(reserved), { state: 'registered' })
  t.equal(sandbox.records().length, 1)
  sentOnlyRecords()
})

t.test("a data file's record stays Metacat's, though its DOI was met reserved", async (t) => {
  const { metacat, start, ours } = await setUp(t, {}, { autoPublish: false })
  const id = metacat.create(await metacat.generate(), { formatId: 'text/csv' })
  await metacat.settled()
  const { doi } = await start()
  await doi.backfill()
  metacat.publishIdentifier(id)
  await metacat.settled()
  t.strictSame((await doi.verify({ repair: true })).drifted, [])
  t.match(await doi.status(id), { state: 'registered' })
  t.equal(ours().filter(isWrite).length, 0)
})

t.test('no command hides or restores a DOI, or names a private object', async (t) => {
  const { sandbox, metacat, node, start, ours, sentOnlyRecords } = await setUp(t)
  const [closed, gone, withdrawn, secret] = ['A', 'B', 'C', 'SECRET'].map((end) => DOI + end)
  for (const id of [closed, gone, withdrawn]) metacat.create(id)
  metacat.create(secret, { readers: [] })
  await metacat.settled()
  const { doi } = await start()
  await doi.backfill()
  await doi.flush()
  sentOnlyRecords()
  t.notMatch(
    ours()
      .map(({ path }) => path)
      .join(),
    /secret/i,
  )

  node.put(closed, { readers: [] })
  node.objects.delete(gone)
  sandbox.seed({ ...sandbox.record(withdrawn), state: 'hidden' })
  const before = sandbox.records()
  sandbox.clearRequests()
  t.strictSame((await doi.verify({ repair: true })).drifted, [])
  for (const id of [closed, gone, withdrawn]) await doi.retry(id, { force: true })
  await doi.flush()
  t.match(await doi.status(withdrawn), { state: 'hidden', warnings: [/only Metacat changes/] })
  t.notMatch(
    ours()
      .map(({ path }) => path)
      .join(),
    /kelp[ab]|secret/i,
  )
  // Only its URL ties a DOI to an object that cannot be read.
  const view = `${metacat.siteUrl}/metacatui/view/<IDENTIFIER>`
  const afterLoss = await start({ 'doi.database': await freshDatabase(), 'doi.url.metadata': view })
  t.match(await afterLoss.doi.recover(), { recovered: 4, toHide: 0 })
  await afterLoss.doi.flush()
  t.strictSame(
    ours().filter((each) => isWrite(each) && each.path.startsWith('/id/')),
    [],
  )
  t.strictSame(sandbox.records(), before)
})

t.test(
  'a scheduled repair mends "Update DOIs" past the brake, and keeps nothing of it',
  async (t) => {
    const { sandbox, metacat, start, untilFull, sentOnlyRecords } = await setUp(t)
    const dois = ['A', 'B', 'C'].map((end) => metacat.create(DOI + end))
    await metacat.settled()
    const first = await start()
    await untilFull(dois, () => first.doi.backfill())
    const full = sandbox.records()
    t.match(full[0].xml, '<publicationYear>2022<', 'the first takeover keeps the published year')

    metacat.updateDois(dois)
    await metacat.settled()
    const thin = sandbox.record(dois[0])
    sandbox.seed({
      ...thin,
      xml: thin.xml
        .replace('2022', '1999')
        .replace('</titles>', '</titles><language>fr</language>'),
    })
    t.equal((await first.doi.verify()).drifted.length, 3)
    await first.app.close()
    const second = await start({ 'doi.verify': '1h', 'doi.verify.repair': 'true' })
    await untilFull(dois)
    t.strictSame(sandbox.records(), full)
    sentOnlyRecords()

    await second.app.close()
    sandbox.clearRequests()
    const off = await start({ 'doi.dataone.companion': 'false', 'doi.url.metadata': '' })
    await off.doi.resync()
    t.strictSame(sandbox.requests, [], 'switching the mode off leaves nothing to undo')
  },
)

t.test('the brake still holds a change of our own to many citations', async (t) => {
  const { metacat, node, start, untilFull } = await setUp(t, { 'doi.sweep': '100ms' })
  const dois = ['A', 'B'].map((end) => metacat.create(DOI + end))
  await metacat.settled()
  const { doi } = await start()
  await untilFull(dois)
  for (const id of dois) node.put(id, { bytes: eml('Renamed') })
  const held = async () => (await Promise.all(dois.map(doi.status))).find((each) => each.held)
  t.match(await eventually(held), { held: { reason: 'mass-change' } })
})

t.test("check warns if Metacat's DOI code is off, and of a record to put back", async (t) => {
  const { metacat, properties, start, ours, untilFull } = await setUp(t)
  const check = async (isOn) => {
    const folder = folderWith({ 'doi.properties': { ...properties, 'guid.doi.enabled': isOn } })
    const { checks } = JSON.parse((await runCommand(t, folder, ['check', '--json'])).stdout)
    const own = checks.filter(({ name }) => ['metacat', 'tokens'].includes(name))
    return own.map(({ result, detail }) => `${result}: ${detail}`).join('\n')
  }
  metacat.create(DOI)
  await metacat.settled()
  const { doi } = await start()
  await untilFull([DOI], () => doi.backfill())
  t.match(await check('true'), /^ok: companion mode.*$/)
  t.match(await check('false'), /^warning: Metacat's own DOI code is off.*nothing does$/)
  metacat.updateDois([DOI])
  await metacat.settled()
  t.match(await check('true'), /^warning: .*shorter record.*Update DOIs.*$/)
  t.notOk(
    ours().some(({ path }) => path.startsWith('/shoulder/')),
    'the minter is not tried',
  )
})

t.test('switched on while running, it holds at once, and until the next start', async (t) => {
  const { sandbox, metacat, node, properties, start, sentOnlyRecords } = await setUp(
    t,
    { 'doi.enabled': 'false', 'doi.dataone.companion': 'false' },
    { autoPublish: false },
  )
  const reserved = metacat.create(await metacat.generate())
  node.put(DOI)
  await metacat.settled()
  const { doi, logs } = await start()
  for (const companion of ['true', 'false']) {
    await doi.reload({ ...properties, 'doi.enabled': 'true', 'doi.dataone.companion': companion })
    await doi.backfill()
    await doi.retry(reserved, { force: true })
    await doi.flush()
    t.match(sandbox.records(), { length: 1, 0: { state: 'reserved', xml: FULL } })
  }
  sentOnlyRecords()
  t.equal(logs.filter(({ msg }) => /companion.*next start/.test(msg)).length, 1)
})

t.test('companion mode is refused where it cannot hold', async (t) => {
  const { start } = await setUp(t)
  await t.rejects(start({ 'doi.registrar': 'datacite-mds' }), /set it to ezid/)
  await t.rejects(start({ 'doi.dataone.rereadAfter': '1m,off' }), /rereadAfter is "1m,off"/)
  await t.rejects(startHost(t, { 'doi.dataone.companion': 'true' }), /no Member Node/)
})
