import { parse } from 'csv-parse/sync'
import t from 'tap'
import { eventually, isWrite, REGISTRAR_NAMES } from '../../../support/host.js'
import { PRIVATE, PUBLIC } from '../../../support/memory-repository.js'
import { adminOf, BEARER, startAdmin } from './admin-host.js'

const NEW = { 'doi.assign': 'true' }

for (const registrar of REGISTRAR_NAMES) {
  t.test(`a DOI hidden by hand stays so until an admin restores it, at ${registrar}`, async (t) => {
    const host = await startAdmin(t, { ...NEW, 'doi.registrar': registrar })
    const { sandbox, save, post } = host
    const { doi } = await save('a')
    t.match(await post('/hide', { id: doi, wait: 20_000 }), { body: { doi, state: 'hidden' } })
    await save('a', { accessPolicy: PRIVATE })
    t.match(await save('a', { accessPolicy: PUBLIC, title: 'Edited' }), { state: 'hidden' })
    t.equal(sandbox.record(doi).state, 'hidden')
    await post('/retry', { id: 'a', force: true, wait: 20_000 })
    t.match(sandbox.record(doi), { state: 'published', xml: /Edited/ })
  })
}

t.test('hiding waits for a job in flight, and a failure leaves the DOI as it was', async (t) => {
  const { doi, sandbox, repository, save, post } = await startAdmin(t, NEW)
  const status = await save('a')
  await save('draft', { accessPolicy: PRIVATE })
  t.match(await post('/hide', { id: 'draft' }), { status: 400, body: { message: /no published/ } })
  sandbox.fail({
    status: 400,
    body: 'error: bad request - no',
    when: ({ body }) => /unavailable/.test(body),
  })
  t.match(await post('/hide', { id: 'a' }), { status: 503, body: { message: /not hidden/ } })
  sandbox.heal()
  await doi.flush()
  t.match(await doi.status('a'), { state: 'registered' })

  const held = sandbox.hold(isWrite)
  await doi.onUpdate(repository.put('a', { title: 'Edited' }))
  await held.arrived
  const hiding = doi.hide('a', { wait: 20_000 })
  setTimeout(() => held.release(), 200)
  t.match(await hiding, { state: 'hidden' })
  t.match(sandbox.record(status.doi), { state: 'hidden', xml: /Edited/ })
})

t.test(
  "a run cancelled from another instance mints no more, and drops no hook's work",
  async (t) => {
    const host = await startAdmin(t, { ...NEW, 'doi.concurrency': '1' })
    const { doi, repository, sandbox, post, ended } = host
    for (let n = 0; n < 70; n++) repository.put(`o${n}`)
    const held = sandbox.hold(isWrite)
    const { id } = (await post('/backfill', {})).body
    const depth = async () => (await doi.overview()).queue.depth
    await eventually(async () => (await depth()) === 70)
    await doi.onUpdate('o69')
    await depth()
    const other = adminOf((await host.another({ 'doi.enabled': 'false' })).app)
    t.match(await other.post('/cancel', { id }), { status: 202 })
    await eventually(async () => (await depth()) <= 27)
    const begun = await depth()
    held.release()
    t.match(await ended(id), { state: 'cancelled' })
    await doi.flush()
    t.equal(sandbox.records().length, begun)
    t.match(await doi.status('o69'), { state: 'registered' })
    t.match(await post('/cancel', { id }), { status: 409 })
    await t.rejects(doi.backfill({ signal: AbortSignal.abort() }), { code: 'DOI_CANCELLED' })
  },
)

t.test(
  'a dry run says why nothing would be minted, and what would, with its warnings',
  async (t) => {
    const { app, doi, repository, run } = await startAdmin(t)
    repository.put('tide', { title: 'Tides' })
    repository.put('bare', { formatId: 'text/plain', metadata: null })
    repository.put('draft', { title: 'Secret', accessPolicy: PRIVATE })
    t.match((await run('/backfill', { dryRun: true })).result.leftAlone, [
      { count: 2, reason: /doi\.assign is off/ },
      { count: 1, reason: 'It is private.' },
    ])
    await doi.reload(NEW)
    const { id, result } = await run('/backfill', { dryRun: true })
    t.equal(result.warned, 1)
    const { body } = await app.inject({ url: `/doi/admin/view/plan?id=${id}`, headers: BEARER })
    t.match(parse(body, { bom: true, columns: true }), [
      { id: 'tide', action: 'register', title: 'Tides', year: '2021', url: /\/tide$/ },
      { id: 'bare', action: 'register', title: 'Data object', warnings: /no title.*no creator/ },
      { id: 'draft', action: 'nothing', title: /^$/, url: /^$/ },
    ])
  },
)

t.test("a read that the registrar refuses is in the DOI's history", async (t) => {
  const { sandbox, save, get } = await startAdmin(t)
  sandbox.fail({ status: 503, times: 1, when: ({ method }) => method === 'GET' })
  sandbox.seed({ doi: '10.5072/fk2old', url: 'https://old.example.org/a' })
  await save('doi:10.5072/FK2OLD')
  const { history } = await get('/dois/10.5072/fk2old')
  t.match(history.at(-1), { action: 'read', ok: false, reply: /503/ })
})
