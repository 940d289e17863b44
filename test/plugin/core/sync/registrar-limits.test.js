import t from 'tap'
import { startHost } from '../../../support/host.js'
import { eml, PRIVATE, PUBLIC } from '../../../support/memory-repository.js'
import { dataciteXml } from '../../../support/registrars.js'

// EZID does not pass DOIs under its test shoulder on to DataCite.
const REAL = { 'doi.shoulder.1': 'doi:10.5063/F1' }
const SANDBOX = {
  sandboxOptions: {
    accounts: [{ username: 'apitest', password: 'apitest', shoulders: ['doi:10.5063/F1'] }],
  },
}
const ID = 'doi:10.5063/F1A'
const OLD = { doi: '10.5063/f1a', url: 'https://old.example.org/a' }

t.test(
  'at EZID, a URL that must be escaped twice resolves, with a warning and no drift',
  async (t) => {
    const { doi, save, sandbox } = await startHost(t, REAL, SANDBOX)
    await doi.reload({ 'doi.dataciteUrl': `${sandbox.baseUrl('ezid')}/datacite` })
    const status = await save(ID, {
      url: 'HTTPS://example.org/a%20b/${identifier}',
      title: 'Odd \ufdd0',
    })
    t.match(status, { state: 'registered', warnings: [/EZID/] })
    t.strictSame(await doi.verify(), { checked: 1, drifted: [], unreadable: [] })
    t.match(await save(ID, { accessPolicy: PRIVATE }), {
      state: 'hidden',
      warnings: [/findable at DataCite/],
    })
  },
)

t.test("verify reports a DOI that EZID has, and DataCite's copy lacks", async (t) => {
  const { doi, save, sandbox } = await startHost(t, REAL, SANDBOX)
  sandbox.seed({ ...OLD, xml: dataciteXml() })
  await save(ID, { formatId: 'text/csv' })
  t.match(await doi.verify(), { drifted: { length: 0 } }, 'only where its address is set')
  await doi.reload({ 'doi.dataciteUrl': `${sandbox.baseUrl('ezid')}/datacite` })
  t.match(await doi.verify(), {
    drifted: [{ differences: [{ property: 'resolves to', after: ['nowhere'] }] }],
  })
})

t.test('verify finds a URL that the Handle system has missed, and repairs it', async (t) => {
  const { doi, save, sandbox } = await startHost(t, { 'doi.registrar': 'datacite-rest' })
  const status = await save('doi:10.5072/FK2A')
  sandbox.seed({ ...sandbox.record(status.doi), resolvesTo: OLD.url })
  t.match(await doi.verify({ repair: true }), {
    drifted: [{ repaired: true, differences: [{ property: 'resolves to', after: [OLD.url] }] }],
  })
})

t.test('a record of loose elements is known by its title, and keeps its year', async (t) => {
  const { save, sandbox } = await startHost(t, REAL, SANDBOX)
  const elements = {
    'datacite.title': 'Old maps',
    'datacite.creator': 'Lee',
    'datacite.publisher': 'Maps',
    'datacite.publicationyear': '1999',
  }
  sandbox.seed({ ...OLD, elements })
  const metadata = {
    'dc.title': 'Old maps',
    'dc.creator': 'Lee, Ada',
    'dc.identifier': ID,
    'dc.date.issued': '2005',
  }
  t.match(await save('item', { formatId: 'http://www.dspace.org/xmlns/dspace/dim', metadata }), {
    state: 'registered',
  })
  t.match(sandbox.record(OLD.doi).xml, /Lee, Ada.*<publicationYear>1999/s)
})

t.test('a DOI that Metacat hid with its private object comes back with it', async (t) => {
  const { save, sandbox } = await startHost(t, REAL, SANDBOX)
  sandbox.seed({
    ...OLD,
    xml: dataciteXml(),
    state: 'hidden',
    reason: null,
    elements: { _export: 'no' },
  })
  t.match(await save(ID, { accessPolicy: PUBLIC, metadata: eml('Open now') }), {
    state: 'registered',
  })
  t.match(sandbox.record(OLD.doi), { state: 'published', xml: /Open now/ })
})

t.test('a kept kernel-3 record can be hidden', async (t) => {
  const { save, sandbox } = await startHost(t, REAL, SANDBOX)
  sandbox.seed({ ...OLD, xml: dataciteXml().replace('kernel-4', 'kernel-3') })
  await save(ID, { formatId: 'text/csv' })
  t.match(await save(ID, { accessPolicy: PRIVATE }), { state: 'hidden' })
  t.match(sandbox.record(OLD.doi), { state: 'hidden', xml: /Soil cores/ })
})
