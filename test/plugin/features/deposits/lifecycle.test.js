import t from 'tap'
import { withKnex } from '../../../support/database.js'
import {
  BACK_ENDS,
  DETAILS,
  SITE_URL,
  startDeposits,
  statusesOf,
} from '../../../support/deposits.js'
import { REGISTRAR_NAMES } from '../../../support/host.js'

const TO_REGISTERING = ['in progress', 'locking data', 'locked data', 'registering']

/** Puts a deposit in a status that would pass too quickly, with nothing due. */
const pin = ({ database }, id, status) =>
  withKnex(database, (db) => db('doi_deposits').where({ id }).update({ status }))

for (const backEnd of BACK_ENDS) {
  t.test(backEnd, async (t) => {
    const host = await startDeposits(t, backEnd)
    const { ada, sandbox, storage } = host
    const admin = host.as('root')
    const nodesOf = (id) => storage.nodes().filter(({ path }) => path.startsWith(id))
    const metadataFile = (id) =>
      String(nodesOf(id).find(({ path }) => path === `${id}/datacite.xml`).bytes)
    t.afterEach(() => sandbox.heal())

    t.test('create leads to in progress, with a DOI and a private folder', async (t) => {
      const { status, body, headers } = await ada.call('POST', '', DETAILS)
      const { id, doi } = body
      t.equal(status, 201)
      t.match(body, { status: 'in progress', doi: /^10\.5072\/fk2[a-z\d]{4}-[a-z\d]{4}$/ })
      t.equal(body.metadata.doi, doi)
      t.equal(headers.location, `/doi/deposits/${id}`)
      t.strictSame(
        nodesOf(id).map(({ path, isPublic }) => [path, isPublic]),
        [id, `${id}/data`, `${id}/datacite.xml`, `${id}/deposit.json`].map((path) => [path, false]),
      )
      t.match(metadataFile(id), `<identifier identifierType="DOI">${doi}</identifier>`)
    })

    t.test('update keeps it in progress, and the registrar hears nothing', async (t) => {
      const { id, doi } = await ada.draft()
      const { body } = await ada.call('PATCH', `/${id}`, { title: 'Ebb & flow' })
      t.has(body, { doi, status: 'in progress', title: 'Ebb & flow', creators: DETAILS.creators })
      t.match(metadataFile(id), 'Ebb &amp; flow')
      await host.doi.flush()
      t.strictSame(sandbox.requests, [])
      t.equal((await fetch(`${host.origin}/doi/landing/${doi}`)).status, 404)
    })

    t.test('a deleted draft leaves nothing behind', async (t) => {
      const { id, doi } = await ada.draft(['a/b.csv'])
      t.equal((await ada.call('DELETE', `/${id}`)).status, 204)
      t.equal((await ada.call('GET', `/${id}`)).status, 404)
      t.strictSame(nodesOf(id), [])
      t.equal(await host.doi.status(doi), null)
    })

    t.test('one mint goes by locking data, locked data and registering to minted', async (t) => {
      const { id, doi } = await ada.draft(['a.csv', 'raw/b.csv'])
      t.equal((await ada.mint(id)).status, 202)
      t.strictSame(statusesOf(await ada.reaches(id, 'minted')), [...TO_REGISTERING, 'minted'])
      const url = `${SITE_URL}/doi/landing/${doi}`
      t.match(sandbox.record(doi), { state: 'published', url, xml: /2 files.*14 bytes/s })
      const { xml } = await host.doi.preview(doi)
      t.equal(xml, metadataFile(id))
      for (const { path, isPublic, isLocked } of nodesOf(id))
        t.strictSame(
          [isPublic, isLocked],
          [path !== `${id}/deposit.json`, /\/data(\/|$)/.test(path)],
          path,
        )
      t.equal((await host.as(null).get(id, 'raw/b.csv')).body, 'raw/b.csv')
    })

    t.test('a storage fault leads to error locking data, and mint locks again', async (t) => {
      const { id, doi } = await ada.draft(['a.csv', 'b.csv'])
      const restore = storage.breakLocking(`${id}/data/b.csv`)
      await ada.mint(id)
      const failed = await admin.reaches(id, 'error locking data')
      t.match(failed.error, backEnd === 'folder' ? /b\.csv is missing/ : /1 of 3 nodes/)
      t.equal(failed.history.at(-1).error, failed.error)
      t.equal(sandbox.record(doi), undefined)
      t.equal((await host.as(null).get(id, 'a.csv')).status, 401)
      restore()
      await ada.mint(id)
      const minted = await ada.reaches(id, 'minted')
      t.strictSame(statusesOf(minted).slice(1, 4), [
        'locking data',
        'error locking data',
        'locking data',
      ])
      t.equal(minted.error, undefined)
    })

    t.test('a new journal reference keeps it minted, and reaches the registrar', async (t) => {
      const { id, doi } = await ada.minted()
      const journalReference = 'Lee 2024, J. Tides 5, 1 (doi:10.1234/JT.5(1)).'
      const { body } = await ada.call('PATCH', `/${id}`, { ...DETAILS, journalReference })
      t.has(body, { status: 'minted', journalReference })
      await host.doi.flush()
      t.match(sandbox.record(doi).xml, /"IsSupplementTo">10\.1234\/jt\.5\(1\)</)
      t.match(metadataFile(id), journalReference)
      t.ok(nodesOf(id).every(({ path, isPublic }) => isPublic !== path.endsWith('deposit.json')))
    })

    // The rest happens in the ledger and at the registrar, whatever the storage.
    if (backEnd !== 'folder') return

    t.test('mint takes locked data to registering', async (t) => {
      const { id } = await ada.minted()
      await pin(host, id, 'locked data')
      await ada.mint(id)
      const { history } = await ada.reaches(id, 'minted')
      t.strictSame(statusesOf({ history }).slice(-2), ['registering', 'minted'])
      t.equal(history.length, 7)
    })

    t.test('a refusal leads to error registering, and mint registers again', async (t) => {
      const { id } = await ada.draft()
      sandbox.fail({ status: 400, body: 'error: bad request - no such shoulder' })
      await ada.mint(id)
      t.match(await admin.reaches(id, 'error registering'), {
        error: /no such shoulder/,
        retrying: false,
      })
      sandbox.heal()
      await ada.mint(id)
      t.strictSame(statusesOf(await ada.reaches(id, 'minted')), [
        ...TO_REGISTERING,
        ...['error registering', 'registering', 'minted'],
      ])
    })

    t.test('an outage leads to error registering, and ends by itself', async (t) => {
      const { id } = await ada.draft()
      sandbox.fail({ status: 503 })
      await ada.mint(id)
      t.match(await admin.reaches(id, 'error registering'), { error: /503/, retrying: true })
      sandbox.heal()
      t.strictSame(statusesOf(await ada.reaches(id, 'minted')), [
        ...TO_REGISTERING,
        ...['error registering', 'registering', 'minted'],
      ])
    })

    t.test('any other transition is a 409, and changes nothing', async (t) => {
      const { id } = await ada.minted()
      const events = {
        edit: () => ada.call('PATCH', `/${id}`, { title: 'Other' }),
        cite: () => ada.call('PATCH', `/${id}`, { journalReference: 'J. Tides' }),
        upload: () => ada.put(id, 'late.csv'),
        remove: () => ada.call('DELETE', ada.file(id, 'a.csv')),
        delete: () => ada.call('DELETE', `/${id}`),
        mint: () => ada.mint(id),
      }
      const allowed = {
        'locking data': null,
        'error locking data': 'mint',
        'locked data': 'mint',
        registering: null,
        'error registering': 'mint',
        minted: 'cite',
      }
      const before = await ada.show(id)
      for (const [status, except] of Object.entries(allowed)) {
        await pin(host, id, status)
        for (const name of Object.keys(events).filter((event) => event !== except)) {
          const refusal = { status: 409, body: { message: `"${status}"` } }
          t.match(await events[name](), refusal, `${name} in ${status}`)
        }
      }
      t.strictSame(await ada.show(id), before)
    })
  })
}

t.test('each registrar makes the DOI findable', async (t) => {
  for (const name of REGISTRAR_NAMES.slice(1)) {
    const { ada, sandbox } = await startDeposits(t, 'folder', { 'doi.registrar': name })
    t.equal(sandbox.record((await ada.minted()).doi).state, 'published', name)
  }
})

t.test('while the registrar is failing', async (t) => {
  const { ada, as, sandbox, doi: api } = await startDeposits(t, 'folder')
  const admin = as('root')

  t.test('a single failed attempt is no error', async (t) => {
    sandbox.fail({ status: 503, times: 1 })
    t.strictSame(statusesOf(await ada.minted()), [...TO_REGISTERING, 'minted'])
  })

  t.test("a DOI that is somebody else's is neither swapped nor overwritten", async (t) => {
    const { id, doi } = await ada.draft()
    sandbox.seed({ doi, url: 'https://other.example.org/' })
    await ada.mint(id)
    t.match(await admin.reaches(id, 'error registering'), { doi, error: /somebody else/ })
    t.equal(sandbox.record(doi).url, 'https://other.example.org/')
  })

  t.test('a refused edit of a minted deposit is shown', async (t) => {
    const { id } = await ada.minted()
    sandbox.fail({ status: 400, body: 'error: bad request - no', times: 1 })
    await ada.call('PATCH', `/${id}`, { journalReference: 'One' })
    await api.flush()
    t.match(await admin.show(id), { status: 'minted', error: /bad request/ })
    await ada.call('PATCH', `/${id}`, { journalReference: 'Two' })
    await api.flush()
    t.equal((await ada.show(id)).error, undefined)
  })

  t.test('a deposit that gets no attempt during a pause still shows the cause', async (t) => {
    await api.reload({ 'doi.retry.initialMs': 600_000, 'doi.retry.maxMs': 600_000 })
    const [first, second] = [await ada.draft(), await ada.draft()]
    sandbox.fail({ status: 401 })
    await ada.mint(first.id)
    await ada.reaches(first.id, 'error registering')
    sandbox.clearRequests()
    await ada.mint(second.id)
    t.match(await admin.reaches(second.id, 'error registering'), { error: /401/, retrying: true })
    t.strictSame(sandbox.requests, [])
    sandbox.heal()
    await api.reload({ 'doi.retry.initialMs': 30 })
    for (const { id } of [first, second]) await ada.reaches(id, 'minted')
  })
})

t.test('while disabled a draft can be made, and a mint waits', async (t) => {
  const off = { 'doi.enabled': 'false', 'doi.publisher': undefined }
  const { ada, as, sandbox, doi: api } = await startDeposits(t, 'folder', off)
  const { id, doi } = await ada.draft()
  t.match(await as('root').mint(id), { status: 409, body: { message: 'doi.publisher' } })
  t.match(await ada.mint(id), { status: 409, body: { message: 'setting up this site' } })
  await api.reload({ 'doi.publisher': 'Bay Archive', 'doi.deposits.rights': 'CC0-1.0' })
  await ada.mint(id)
  await ada.reaches(id, 'registering')
  t.strictSame(sandbox.requests, [])
  await api.reload({ 'doi.enabled': true, 'doi.deposits.rights': 'All rights reserved' })
  await ada.reaches(id, 'minted')
  t.match(sandbox.record(doi).xml, /Bay Archive.*rightsIdentifier="CC0-1.0"/s)
})
