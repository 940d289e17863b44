import { fork } from 'node:child_process'
import { once } from 'node:events'
import t from 'tap'
import { connectDspace, listOf, startDspace, work } from '../../support/dspace.js'

/** The full size is 100,000. */
const ITEMS = Number(process.env.FASTIFY_DOI_TEST_DSPACE_LISTING ?? 1500)
const isSearch = ({ path }) => path.startsWith('/api/discover/')
const sorted = (items) => items.map(({ uuid }) => uuid).sort()
const hoursAgo = (hours) => new Date(Date.now() - hours * 3_600_000)

t.test(
  `a listing of ${ITEMS} items that change meanwhile misses none, in flat memory`,
  async (t) => {
    t.setTimeout(1_200_000)
    const { sandbox, dspace } = await startDspace(t, {}, { maxRequests: 0 })
    const ids = Array.from({ length: ITEMS }, () => dspace.addItem().uuid)
    const unseen = new Set(ids)
    let searches = 0
    const change = () => {
      for (let count = 0; count < 5; count++) {
        const id = ids[((searches * 5 + count) * 7919) % ITEMS]
        if (!dspace.item(id)) continue
        if (count > 0) dspace.editItem(id, { metadata: { 'dc.title': 'Edited' } })
        else {
          dspace.removeItem(id)
          unseen.delete(id)
        }
      }
      dspace.addItem()
      searches++
      return false
    }
    dspace.fail({ when: (request) => isSearch(request) && change() })

    // In a process of its own, so that the sandbox's items are not in the heap that is measured.
    const child = fork('test/support/dspace-listing-process.js', [sandbox.dspaceUrl], {
      execArgv: ['--expose-gc'],
    })
    t.teardown(() => void child.kill())
    const heaps = []
    let repeats = 0
    const seen = new Set()
    child.on('message', ({ ids: listed, heapUsed }) => {
      heaps.push(heapUsed / 2 ** 20)
      for (const id of listed) {
        if (seen.has(id)) repeats++
        seen.add(id)
        unseen.delete(id)
      }
    })
    t.strictSame(await once(child, 'close'), [0, null])
    t.strictSame({ missed: unseen.size, repeats }, { missed: 0, repeats: 0 })
    t.comment(
      `${searches} searches; heap ${heaps[0].toFixed(1)} to ${Math.max(...heaps).toFixed(1)} MiB`,
    )
    t.ok(Math.max(...heaps) - heaps[0] < 4, 'the heap grows by less than 4 MiB')
  },
)

t.test('a site with short pages, stale hits and earlier versions is listed whole', async (t) => {
  const { dspace, repository } = await connectDspace(t, { maxResults: 7 })
  const items = Array.from({ length: 40 }, () => dspace.addItem())
  items.push(dspace.addVersion(items[0].uuid))
  dspace.addItem({ restricted: true })
  dspace.setup.indexing = false
  dspace.removeItem(items.splice(5, 1)[0].uuid)
  dspace.fail({ rate: 0.2 })
  t.strictSame((await listOf(repository.listObjects())).sort(), sorted(items))
})

for (const version of ['7.6', '8']) {
  t.test(
    `DSpace ${version}, west of Greenwich, lists just what has changed since a time`,
    async (t) => {
      const { dspace, repository } = await connectDspace(t, { version, utcOffset: -8 })
      dspace.addItem({ lastModified: hoursAgo(1) })
      const changed = dspace.addItem()
      t.strictSame(await listOf(repository.listObjects({ since: hoursAgo(0.1) })), [changed.uuid])
    },
  )
}

t.test("a sweep's listing pages through OAI-PMH for an embargo that has ended", async (t) => {
  const { dspace, repository } = await connectDspace(t)
  const items = Array.from({ length: 120 }, () => dspace.addItem())
  const embargoed = dspace.addItem({ lastModified: hoursAgo(100), embargoUntil: '2999-01-01' })
  embargoed.embargoUntil = hoursAgo(1)
  dspace.importOai()
  const list = async () => (await listOf(repository.listObjects({ since: hoursAgo(2) }))).sort()
  t.strictSame(await list(), sorted([...items, embargoed]))
  dspace.setup.oai = false
  t.strictSame(await list(), sorted(items), 'and does without it')
})

t.test('a listing that cannot be whole fails, and names the cause', async (t) => {
  const { dspace, repository } = await connectDspace(
    t,
    { maxResults: 2, solr: false },
    { timeoutMs: 1000 },
  )
  for (let count = 0; count < 3; count++) dspace.addItem(work('Item'))
  await t.rejects(listOf(repository.listObjects()), /search index, Solr, seems to be failing/)
  dspace.setup.solr = true
  const body = JSON.stringify({ _embedded: { searchResult: { page: { totalElements: 0 } } } })
  dspace.fail({ status: 200, body, when: ({ path }) => path.includes('resourceid') })
  await t.rejects(listOf(repository.listObjects()), /does not narrow by search\.resourceid/)
})
