import t from 'tap'
import { BEARER, startAdmin } from './admin-host.js'

t.test('held changes are counted, listed, rejected and approved over HTTP', async (t) => {
  const host = await startAdmin(t, { 'doi.assign': 'true', 'doi.review': 'all' })
  const { app, doi, get, post, run, save, sandbox } = host
  for (const id of ['a', 'b', 'c']) await save(id, { title: `Data ${id}` })
  t.match(await get('/status'), { held: { review: 3 } })
  t.match(await get('/held?limit=2'), {
    held: { length: 2, 0: { reason: 'review', action: 'register', title: /^Data/ } },
    counts: { review: 3 },
  })
  t.match(await get('/dois/a'), { state: 'pending', held: { reason: 'review' } })
  t.match(await get('/preview/a'), { held: { reason: 'review' } })
  t.match(await run('/backfill', { dryRun: true }), { result: { held: 3 } })
  const metrics = (await app.inject({ url: '/doi/admin/metrics', headers: BEARER })).body
  t.match(metrics, /doi_held\{reason="mass-change"\} 0\n.*doi_held\{reason="review"\} 3\n/s)

  t.match(await post('/approve', { ids: ['a', 'typo'] }), { status: 404 })
  t.match(await post('/approve?reason=mass-change', {}), { status: 400 })
  t.match(await post('/approve', { ids: [] }), { status: 400 })
  t.equal((await app.inject({ method: 'POST', url: '/doi/admin/approve' })).statusCode, 401)
  const form = { ...BEARER, 'content-type': 'application/x-www-form-urlencoded' }
  const unticked = { url: '/doi/admin/view/decide', payload: 'decision=approve&reason=review' }
  t.equal((await app.inject({ method: 'POST', headers: form, ...unticked })).statusCode, 400)
  await doi.flush()
  t.strictSame(sandbox.records(), [])

  t.match(await post('/reject', { ids: ['c'] }), { status: 202, body: { queued: 1 } })
  t.match(await post('/approve', { reason: 'review' }), { status: 202, body: { queued: 2 } })
  await doi.flush()
  t.match(await get('/dois/c'), { state: 'excluded', reason: /rejected/ })
  t.equal(sandbox.records().length, 2)
})

t.test("a backfill's pages explain the sandbox, the placeholder and what is held", async (t) => {
  const { app, repository, run } = await startAdmin(t, {
    'doi.assign': 'true',
    'doi.review': 'all',
    'doi.url.metadata': 'https://example.org/<DOI>',
  })
  repository.put('a')
  const pageOf = async ({ id }) =>
    (await app.inject({ url: `/doi/admin/view/run?id=${id}`, headers: BEARER })).body
  t.match(await pageOf(await run('/backfill', { dryRun: true })), 'xxxx-xxxx stands for')
  const { body } = await app.inject({
    method: 'POST',
    url: '/doi/admin/view/start',
    headers: { ...BEARER, 'content-type': 'application/x-www-form-urlencoded' },
    payload: 'kind=backfill',
  })
  t.match(body, '<strong>The registrar is the sandbox. Nothing is really published')
  t.notMatch(body, 'cannot be undone')
  const page = await pageOf(await run('/backfill', {}))
  t.match(page, /1 change is pending until you decide\. <a href="[^"]*view\/held"/)
  t.notMatch(page, 'queued')
})
