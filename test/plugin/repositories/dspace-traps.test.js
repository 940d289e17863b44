import t from 'tap'
import { addRegistered, NEW_DOI, UI, valuesOf, work } from '../../support/dspace.js'
import { startBesideDspace } from '../../support/dspace-host.js'
import { eventually } from '../../support/host.js'

const BOT_WALL = '<!DOCTYPE html><html><title>Checking your browser</title></html>'
const isItemRead = ({ method, path }) => method === 'GET' && path.startsWith('/api/core/items/')

const shared = await startBesideDspace(t)

/** One host serves all the tests that only have it look at items of their own. */
function sharedHost() {
  for (const { doi } of shared.sandbox.records()) shared.sandbox.remove(doi)
  shared.sandbox.clearRequests()
  shared.dspace.requests.length = 0
  return shared
}

t.test(
  'the account reads nothing, so restricted items and hidden fields stay in DSpace',
  async (t) => {
    const { dspace, sandbox, look } = sharedHost()
    const provenance = { 'dc.description.provenance': 'Submitted by odile@example.org' }
    const open = dspace.addItem(work('Open', { metadata: provenance }))
    const closed = dspace.addItem(work('Secret', { restricted: true }))
    const { doi } = await look(open)
    t.equal(sandbox.record(doi).url, `${UI}/handle/${open.handle}`)
    t.strictSame(valuesOf(open), [`doi:${doi}`])
    await look(open)
    t.has(await look(closed), { state: 'private', doi: null })
    t.notMatch(JSON.stringify(sandbox.requests), /Secret|odile@/)
    const reads = dspace.requests.filter(({ method }) => method === 'GET')
    t.strictSame(
      reads.filter(({ user, headers }) => user || headers.cookie),
      [],
    )
  },
)

t.test('from an address that DSpace gives special rights, nothing is published', async (t) => {
  const { dspace, sandbox, look } = await startBesideDspace(t, {}, { setup: { onCampus: true } })
  const status = await look(dspace.addItem(work('For the campus', { restricted: true })))
  t.match(status, { state: 'pending', error: /special group.*authentication-ip\.cfg/ })
  t.strictSame(sandbox.requests, [])
})

t.test('a withdrawn item is private, though DSpace answers with its title', async (t) => {
  const { dspace, sandbox, look } = sharedHost()
  t.has(await look(dspace.addItem(work('Never shown', { withdrawn: true }))), { state: 'private' })
  t.strictSame(sandbox.requests, [])
})

t.test('an undiscoverable item gets no new DOI, and keeps one that it has', async (t) => {
  const { dspace, sandbox, look } = sharedHost()
  const item = dspace.addItem(work('Unlisted', { discoverable: false }))
  t.match(await look(item), { state: 'excluded', reason: /not discoverable/ })
  t.strictSame(sandbox.records(), [])
  const { doi } = await look(dspace.editItem(item.uuid, { discoverable: true }))
  await look(
    dspace.editItem(item.uuid, { discoverable: false, metadata: { 'dc.title': 'Edited' } }),
  )
  t.match(sandbox.record(doi), { state: 'published', xml: />Edited</ })
})

t.test(
  'the sweep finds an item that has gone private or away, which no search reports',
  async (t) => {
    const { doi, dspace, sandbox, look } = await startBesideDspace(t)
    const items = ['Restricted', 'Withdrawn', 'Deleted', 'Kept'].map((title) =>
      dspace.addItem(work(title)),
    )
    for (const item of items) await look(item)
    dspace.editItem(items[0].uuid, { restricted: true })
    dspace.editItem(items[1].uuid, { withdrawn: true })
    dspace.removeItem(items[2].uuid)
    await doi.reload({ 'doi.sweep': 'daily' })
    const states = () => sandbox.records().map(({ state }) => state)
    await eventually(() => states().filter((state) => state === 'hidden').length === 3)
    await doi.flush()
    t.strictSame(states(), ['hidden', 'hidden', 'hidden', 'published'])
  },
)

for (const setup of [{ version: 7 }, { version: 10 }, { hidesHistories: true }]) {
  t.test(
    `a new version gets its own DOI, and the old one stays public: ${JSON.stringify(setup)}`,
    async (t) => {
      const { dspace, sandbox, look } = await startBesideDspace(t, {}, { setup })
      const identifiers = {
        'dc.identifier': ['local-7', 'https://doi.org/10.13016/M2OLD', 'local-8'],
        'dc.identifier.doi': '10.13016/m2old',
        'dc.identifier.uri': 'https://doi.org/10.13016/m2old',
      }
      const first = addRegistered(sandbox, 'Gauges', '10.13016/m2old', { metadata: identifiers })
      const second = dspace.addVersion(first.uuid)
      t.equal(valuesOf(second, 'dc.identifier.uri')[0], identifiers['dc.identifier.uri'])
      // The new version comes first, so the ledger cannot tell whose DOI that is.
      const { doi } = await look(second)
      t.match(doi, NEW_DOI)
      t.strictSame(valuesOf(second), ['local-7', `doi:${doi}`, 'local-8'])
      t.strictSame(valuesOf(second, 'dc.identifier.doi'), [])
      t.strictSame(valuesOf(second, 'dc.identifier.uri'), [`${UI}/handle/${second.handle}`])
      t.has(await look(first), { state: 'registered', doi: '10.13016/m2old' })
      t.match(sandbox.record(doi).xml, /relationType="IsNewVersionOf"[^>]*>10\.13016\/m2old</)
      t.notMatch(sandbox.record(doi).xml, /<alternateIdentifier [^>]*>[^<]*m2old/i)
      t.match(sandbox.record('10.13016/m2old'), {
        state: 'published',
        url: `${UI}/handle/${first.handle}`,
        xml: new RegExp(`relationType="IsPreviousVersionOf"[^>]*>${doi}<`),
      })
    },
  )
}

t.test(
  'a new version does not take the DOI of a version that the public no longer sees',
  async (t) => {
    const { dspace, sandbox, look } = sharedHost()
    const first = dspace.addItem(work('Gauges'))
    const { doi: old } = await look(first)
    const second = dspace.addVersion(first.uuid)
    await look(dspace.editItem(first.uuid, { withdrawn: true }))
    const { doi } = await look(second)
    t.not(doi, old)
    t.strictSame(valuesOf(second), [`doi:${doi}`])
    t.equal(sandbox.record(old).state, 'hidden')
  },
)

t.test("only DSpace's own error is believed, and anything else is named", async (t) => {
  const { dspace, sandbox, look } = await startBesideDspace(t)
  const item = dspace.addItem(work('Kept'))
  await look(item)
  const unpublished = dspace.addItem(work('Not yet'))
  const ofAnotherPath = { timestamp: '', status: 404, error: 'Not Found', path: '/gateway' }
  for (const [fault, error] of [
    [{ status: 200, body: BOT_WALL }, /an HTML page \(200\).*bot wall/],
    [{ status: 403, body: BOT_WALL }, /an HTML page \(403\).*bot wall/],
    [{ status: 401, body: BOT_WALL }, /an HTML page \(401\)/],
    [{ status: 404, body: '<html>nginx</html>' }, /404 that is not DSpace's, and may be a proxy's/],
    [{ status: 404, body: JSON.stringify(ofAnotherPath) }, /404 that is not DSpace's/],
    [{ status: 200, body: '{"type":"item"}' }, /200 that is not DSpace's/],
    [{ status: 302, body: '', headers: { location: '/sign-in' } }, /redirects to \/sign-in/],
    [{ status: 500 }, /DSpace answered 500/],
  ]) {
    dspace.fail({ ...fault, when: isItemRead })
    t.match(await look(item), { state: 'pending', error })
    t.match(await look(unpublished), { doi: null, error })
    dspace.heal()
  }
  dspace.fail({ status: 401, times: 1, when: isItemRead })
  t.equal((await look(item)).state, 'registered', 'one 401 may be a failure of its database')
  t.strictSame(
    sandbox.records().map(({ state }) => state),
    ['published'],
  )
})

t.test(
  'a staging copy hides and mints nothing, unless the admin says that the site has moved',
  async (t) => {
    const first = await startBesideDspace(t)
    const { dspace, sandbox, database } = first
    const item = dspace.addItem(work('Kept'))
    const { doi } = await first.look(item)
    const staging = (dspace.setup.uiUrl = 'https://staging.example.org')
    dspace.removeItem(item.uuid)
    const trial = dspace.addItem(work('A trial'))
    const error = /is the DSpace of https:\/\/staging.* not of https:\/\/archive.*staging copy/
    t.match(await first.look(trial), { doi: null, error })
    t.match(await first.look(item), { error })
    await first.app.close()

    const restart = (overrides) => startBesideDspace(t, overrides, { site: first, database })
    const copy = await restart({ 'dspace.ui.url': staging })
    t.match(await copy.look(trial), { doi: null, error }, "with the copy's own local.cfg")
    t.match(sandbox.records(), [{ doi, state: 'published' }])
    t.equal(sandbox.records().length, 1)
    await copy.app.close()
    const moved = await restart({ 'doi.dspace.uiUrl': staging })
    t.equal((await moved.look(trial)).state, 'registered')
  },
)

t.test("an item that the search index has missed is found by DSpace's OAI-PMH", async (t) => {
  const { doi, dspace, sandbox } = await startBesideDspace(t)
  const embargoed = dspace.addItem(work('Embargoed', { embargoUntil: '2999-01-01' }))
  dspace.addItem(work('Still closed', { embargoUntil: '2999-01-01' }))
  dspace.addItem(work('Ordinary'))
  dspace.setup.indexing = false
  const unindexed = dspace.addItem(work('Not indexed'))
  embargoed.embargoUntil = new Date()
  await doi.backfill()
  t.equal(sandbox.records().length, 1)
  dspace.importOai()
  await doi.backfill()
  t.equal(sandbox.records().length, 3)
  for (const item of [embargoed, unindexed]) t.equal(valuesOf(item).length, 1)
})

t.test("a DOI that stands only in DSpace's table is the item's DOI", async (t) => {
  const { dspace, sandbox, look } = sharedHost()
  const listed = (doi, status, more) => dspace.addItem(work(doi, { doi: { doi, status }, ...more }))
  const queued = listed('10.13016/m2queued', 'TO_BE_REGISTERED')
  t.has(await look(queued), { state: 'registered', doi: '10.13016/m2queued' })
  await look(queued)
  t.strictSame(valuesOf(queued), ['doi:10.13016/m2queued'])
  t.match(await look(listed('10.1234/old', 'IS_REGISTERED')), {
    state: 'excluded',
    reason: /10\.1234\/old/,
  })
  t.match(await look(listed('10.13016/m2gone', 'DELETED')), {
    state: 'excluded',
    reason: /deleted in DSpace/,
  })
  t.match(await look(listed('10.13016/m2aside', 'MINTED', { entityType: 'Person' })), {
    state: 'excluded',
  })
  t.equal(sandbox.records().length, 1)
})

t.test('a DOI that DSpace has only set aside is no second one for an item', async (t) => {
  const { dspace, sandbox, look } = sharedHost()
  // DSpace's own filter leaves such a row behind, for an item that comes with a DOI.
  const article = dspace.addItem(
    work('Article', {
      doi: { doi: '10.13016/m21', status: 'MINTED' },
      metadata: { 'dc.identifier.uri': 'https://doi.org/10.5555/12345678' },
    }),
  )
  t.match(await look(article), { state: 'excluded', reason: /10\.5555\/12345678/ })
  for (const [own, row] of [
    ['10.13016/m2one', { doi: '10.13016/m22', status: 'PENDING' }],
    ['10.13016/m2two', { doi: '10.1234/old', status: 'IS_REGISTERED' }],
  ]) {
    const item = addRegistered(sandbox, own, own, { doi: row, metadata: { 'dc.identifier': own } })
    t.has(await look(item), { state: 'registered', doi: own })
  }
  t.equal(sandbox.records().length, 2)

  const item = dspace.addItem(work('Data', { doi: { doi: '10.13016/m23', status: 'MINTED' } }))
  await look(item)
  dspace.editItem(item.uuid, { metadata: { 'dc.identifier.doi': '10.5555/later' } })
  t.has(await look(item), { state: 'registered', doi: '10.13016/m23' }, 'once published, it stays')
})

t.test("an item with a publisher's DOI gets no second, and a person gets none", async (t) => {
  const { dspace, sandbox, look } = sharedHost()
  const article = dspace.addItem(
    work('Article', { metadata: { 'dc.identifier.doi': '10.5555/12345678' } }),
  )
  t.match(await look(article), { state: 'excluded', reason: /has the DOI 10\.5555\/12345678/ })
  for (const typed of [
    'DOI 10.5555/12345678',
    'https://doi.org/ 10.5555/12345678',
    'https://doi-org.proxy.example.edu/10.5555/12345678',
    'https://journals.example.com/doi/10.5555%2F12345678',
  ]) {
    const item = dspace.addItem(work('Article', { metadata: { 'dc.identifier.doi': typed } }))
    t.match(await look(item), { state: 'excluded', reason: /10\.5555\/12345678/ }, typed)
  }
  const person = dspace.addItem({ entityType: 'Person' })
  t.match(await look(person), { state: 'excluded', reason: /entity type is Person/ })
  t.strictSame(sandbox.records(), [])
})

t.test("another item's DOI, pasted into this one, is not taken over", async (t) => {
  const { dspace, sandbox, look } = sharedHost()
  sandbox.seed({ doi: '10.13016/m2data', url: 'https://data.example.org/set/1' })
  const item = dspace.addItem(
    work('Paper', { metadata: { 'dc.identifier': 'doi:10.13016/m2data' } }),
  )
  t.match(await look(item), { state: 'failed', error: /seems to be another item/ })
  t.equal(sandbox.record('10.13016/m2data').url, 'https://data.example.org/set/1')
})

t.test(
  "a DOI is written once, though the reply is lost and DSpace 10's language filter hides it",
  async (t) => {
    const { dspace, look, patches } = await startBesideDspace(t, {}, { setup: { version: 10 } })
    const item = dspace.addItem(
      work('Tagged', { metadata: { 'dc.identifier': { value: 'local-7', language: 'en' } } }),
    )
    dspace.fail({ mode: 'lose-reply', times: 1, when: ({ method }) => method === 'PATCH' })
    t.match(await look(item), { error: /PATCH/ })
    const { doi, error } = await look(item)
    await look(item)
    t.equal(error, undefined)
    t.strictSame(valuesOf(item), ['local-7', `doi:${doi}`])
    t.equal(patches().length, 1)
  },
)

t.test('the steps of a migration lead past the old DOIs that no search finds', async (t) => {
  const { doi, dspace, sandbox } = await startBesideDspace(t, { 'doi.registrar': 'datacite-mds' })
  const [gone, unlisted] = [
    ['10.13016/m2gone', { withdrawn: true }],
    ['10.13016/m2unlisted', { discoverable: false }],
  ].map(([old, changes]) => dspace.editItem(addRegistered(sandbox, old, old).uuid, changes))
  addRegistered(sandbox, 'Public', '10.13016/m2kept')
  await doi.reload({ 'doi.follow': '250ms' })
  await eventually(() => dspace.requests.some(({ path }) => path.includes('lastModified')))
  const item = dspace.addItem(work('New'))
  await eventually(async () => (await doi.status(item.uuid))?.held?.reason === 'unknown-ledger')

  const unmatched = async () =>
    (await doi.recover({ dryRun: true })).problems.map((each) => each.doi).sort()
  t.strictSame(await unmatched(), ['10.13016/m2gone', '10.13016/m2unlisted'])
  await doi.backfill({ ids: [unlisted.uuid] })
  t.strictSame(await unmatched(), ['10.13016/m2gone'])
  await doi.recover({ acceptUnmatched: true })
  t.match(await eventually(() => valuesOf(item)[0]), /^doi:10\.13016\/m2/, 'the held item')
  const later = dspace.addItem(work('Later'))
  t.match(await eventually(() => valuesOf(later)[0]), /^doi:10\.13016\/m2/)

  dspace.editItem(gone.uuid, { withdrawn: false })
  await eventually(async () => (await doi.status(gone.uuid))?.doi === '10.13016/m2gone')
  t.equal(sandbox.records().length, 5, 'and a reinstated item gets no second')
})
