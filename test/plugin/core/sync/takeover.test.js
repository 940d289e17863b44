import t from 'tap'
import { convert } from 'fastify-doi/crosswalks'
import { findHistory } from '../../../support/history.js'
import { withKnex } from '../../../support/database.js'
import { isWrite, REGISTRAR_NAMES, startHost } from '../../../support/host.js'
import { DIM, eml, PRIVATE, PUBLIC } from '../../../support/memory-repository.js'

const ID = 'doi:10.5072/FK2OLD'
const DOI = '10.5072/fk2old'
const OLD_URL = 'https://old.example.org/view/old'
const { xml: OLD_XML } = await convert(eml('Curated title'), { doi: DOI, publisher: 'Old system' })
const OLD = { doi: DOI, url: OLD_URL, xml: OLD_XML }

const item = (number, fields) => ({
  formatId: DIM,
  url: `https://dspace.example.org/items/${number}`,
  metadata: {
    'dc.title': `Item ${number}`,
    'dc.creator': 'Lee, Ada',
    'dc.type': 'Dataset',
    ...fields,
  },
})

for (const name of REGISTRAR_NAMES) {
  t.test(
    `${name}: an existing DOI is read once, kept in the history, and keeps its URL`,
    async (t) => {
      const { doi, save, sandbox, database } = await startHost(t, { 'doi.registrar': name })
      sandbox.seed(OLD)
      await save(ID, { title: 'Ours' })
      t.match(sandbox.record(DOI), { url: OLD_URL, xml: /Ours/, state: 'published' })
      const history = await withKnex(database, (db) => findHistory(db, DOI))
      t.match(history.at(-1), { action: 'takeover', url: OLD_URL, payload: /Curated title/ })

      sandbox.clearRequests()
      await save(ID, { title: 'Again' })
      t.match(sandbox.record(DOI), { url: OLD_URL, xml: /Again/ })
      t.ok(sandbox.requests.every(isWrite), 'it is not read a second time')
      await doi.reload({ 'doi.url.metadata': 'https://new.example.org/<DOI>' })
      await save(ID)
      t.equal(sandbox.record(DOI).url, `https://new.example.org/${DOI}`)
    },
  )

  t.test(
    `${name}: a published record is never replaced by fallbacks, even to restore it`,
    async (t) => {
      const { save, sandbox } = await startHost(t, { 'doi.registrar': name })
      sandbox.seed(OLD)
      t.match(await save(ID, { formatId: 'text/csv' }), {
        state: 'registered',
        warnings: [/only of fallbacks/],
      })
      t.strictSame(sandbox.requests.filter(isWrite), [])
      t.match(await save(ID, { accessPolicy: PRIVATE }), { state: 'hidden' })
      await save(ID, { accessPolicy: PUBLIC })
      t.match(sandbox.record(DOI), { state: 'published', url: OLD_URL, xml: /Curated title/ })
    },
  )
}

for (const name of ['ezid', 'datacite-rest']) {
  t.test(
    `${name}: a DOI that somebody withdrew stays so until an admin says otherwise`,
    async (t) => {
      const { doi, save, sandbox } = await startHost(t, { 'doi.registrar': name })
      sandbox.seed({ ...OLD, state: 'hidden' })
      t.match(await save(ID), { state: 'hidden', warnings: [/withdrawn at the registrar/] })
      await save(ID, { accessPolicy: PRIVATE })
      await save(ID, { accessPolicy: PUBLIC })
      await doi.retry(ID, { wait: 30_000 })
      t.strictSame(sandbox.requests.filter(isWrite), [])
      t.match(await doi.retry(ID, { force: true, wait: 30_000 }), { state: 'registered' })
      t.equal(sandbox.record(DOI).state, 'published')

      sandbox.seed({ doi: DOI, state: 'hidden' })
      await save(ID, { title: 'Edited' })
      t.equal(sandbox.record(DOI).state, 'hidden', 'nor does an edit undo a later withdrawal')
    },
  )
}

t.test("an earlier system's reservation is published with our URL", async (t) => {
  const { save, sandbox } = await startHost(t)
  sandbox.seed({ doi: DOI, state: 'reserved', url: OLD_URL })
  await save(ID)
  t.match(sandbox.record(DOI), { state: 'published', url: /repo\.example\.org/ })
})

t.test('an existing DOI whose metadata is broken is still hidden with its object', async (t) => {
  const { save, sandbox } = await startHost(t)
  sandbox.seed(OLD)
  t.match(await save(ID, { metadata: '<eml' }), { state: 'failed' })
  t.strictSame(sandbox.requests.filter(isWrite), [])
  t.match(await save(ID, { accessPolicy: PRIVATE }), { state: 'hidden' })
})

t.test("a legacy id does not take over its twin's DOI from an earlier system", async (t) => {
  const { save, sandbox } = await startHost(t)
  const doi = '10.5072/fk2/smith.1.1'
  sandbox.seed({ ...OLD, doi, url: 'https://repo.example.org/mn/v2/object/Smith.1.1' })
  t.match(await save('smith.1.1'), { state: 'failed', error: /another item/ })
  t.match(await save('Smith.1.1'), { doi, state: 'registered' })
})

t.test('an item that holds our DOI in its metadata keeps it, and gets no second one', async (t) => {
  const { save, sandbox, repository } = await startHost(t, { 'doi.assign': 'true' })
  const forms = [
    ['dc.identifier', 'doi:10.5072/FK2-0'],
    ['dc.identifier.doi', '10.5072/fk2-1'],
    ['dc.identifier.uri', 'https://doi.org/10.5072/fk2-2'],
  ]
  for (const [number, [field, value]] of forms.entries()) {
    const doi = `10.5072/fk2-${number}`
    sandbox.seed({ ...OLD, doi, url: `http://old.example.org/handle/1903/${number}` })
    const handle = `http://hdl.handle.net/1903/${number}`
    const fields = { 'dc.identifier.uri': [handle] }
    fields[field] = [...(fields[field] ?? []), value]
    t.match(await save(`item-${number}`, item(number, fields)), { doi, state: 'registered' })
  }
  t.equal(sandbox.records().length, 3)
  t.strictSame(repository.savedDois, [])
})

t.test('a DOI pasted from another item is parked, and stays free for that item', async (t) => {
  const { doi, save, sandbox } = await startHost(t, { 'doi.assign': 'true' })
  sandbox.seed({ ...OLD, url: 'https://dspace.example.org/items/1' })
  const held = { 'dc.identifier': `doi:${DOI}` }
  t.match(await save('copy', item(2, held)), {
    doi: null,
    state: 'failed',
    error: /items\/1.*another item/,
  })
  t.match(await save('copy-in-doi', { ...item(3), doi: DOI }), {
    state: 'failed',
    error: /another item/,
  })
  t.strictSame(sandbox.requests.filter(isWrite), [])
  t.match(await save('owner', item(1, held)), { doi: DOI, state: 'registered' })
  t.match(await doi.retry('copy', { force: true, wait: 30_000 }), { state: 'failed' })
  t.match(await doi.status('copy'), { error: /belongs to owner/ })
})

t.test('a DOI in the metadata that nothing vouches for waits for an admin', async (t) => {
  const { doi, save, sandbox } = await startHost(t, { 'doi.assign': 'true' })
  sandbox.seed(OLD)
  t.match(await save('a', item(1, { 'dc.identifier': `doi:${DOI}` })), { state: 'failed' })
  t.match(await doi.retry('a', { force: true, wait: 30_000 }), { doi: DOI, state: 'registered' })
})

t.test(
  "a pasted DOI takes neither a private object's reservation nor another item's draft",
  async (t) => {
    const { doi, save, sandbox } = await startHost(t, { 'doi.registrar': 'datacite-mds' })
    const owner = await doi.generateIdentifier('DOI')
    await save(owner, { accessPolicy: PRIVATE })
    t.match(await save('copy', item(1, { 'dc.identifier': owner })), {
      state: 'failed',
      error: `belongs to ${owner}`,
    })
    t.match(await save(owner, { accessPolicy: PUBLIC }), { state: 'registered' })

    sandbox.seed({ ...OLD, state: 'reserved', url: null })
    t.match(await save('other', item(2, { 'dc.identifier': ID })), {
      state: 'failed',
      error: /"Curated title".*another item/,
    })
  },
)

t.test("another item's URL is known by its id, wherever that stands", async (t) => {
  const { save, sandbox } = await startHost(t, { 'doi.url.metadata': '/items/<IDENTIFIER>/view' })
  sandbox.seed({ ...OLD, url: 'https://repo.example.org/items/7/view' })
  t.match(await save('8', { doi: DOI }), { state: 'failed', error: /another item/ })
  t.match(await save('7', { doi: DOI }), { state: 'registered' })
})
