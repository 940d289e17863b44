import t from 'tap'
import { withKnex } from '../../../support/database.js'
import { eventually, isWrite } from '../../../support/host.js'
import { eml } from '../../../support/memory-repository.js'
import { adminOf, refuse, startAdmin } from './admin-host.js'

const ids = ['doi:10.5072/FK2A', 'doi:10.5072/FK2B', 'doi:10.5072/FK2C']

t.test('bulk work', async (t) => {
  const host = await startAdmin(t)
  const { doi, sandbox, repository, get, post, run, ended } = host
  const other = adminOf((await host.another()).app)
  for (const id of ids) repository.put(id)

  await t.test('a dry run counts, and writes nothing', async (t) => {
    t.match(await run('/backfill', { dryRun: true }), {
      dryRun: true,
      state: 'done',
      startedBy: 'doi.admin.token',
      result: { seen: 3, actions: { register: 3 } },
    })
    t.same(sandbox.requests.filter(isWrite), [])
  })

  await t.test('a backfill answers at once, starts once, and is followed anywhere', async (t) => {
    const held = sandbox.hold(isWrite)
    const answers = await Promise.all([post, post, other.post].map((send) => send('/backfill')))
    t.same(answers.map(({ status }) => status).sort(), [202, 409, 409])
    const { id } = answers.find(({ status }) => status === 202).body
    for (const { headers } of answers) t.equal(headers.location, `/doi/admin/runs/${id}`)

    await eventually(async () => (await other.get(`/runs/${id}`)).progress.done === 2)
    t.match(await get(`/runs/${id}`), {
      state: 'running',
      progress: { phase: 'sending', total: 3 },
      result: null,
    })
    held.release()
    t.match(await other.ended(id), {
      state: 'done',
      result: { queued: 3, states: { registered: 3 } },
    })
    t.same(
      (await get('/status')).runs.map(({ kind, dryRun }) => [kind, dryRun]),
      [
        ['backfill', false],
        ['backfill', true],
      ],
    )
  })

  await t.test('a resync shows its differences first, and then sends them', async (t) => {
    repository.put(ids[0], { title: 'Waves' })
    const { result } = await run('/resync', { dryRun: true })
    t.match(result.changes, [{ id: ids[0], differences: [{ after: [{ title: 'Waves' }] }] }])
    t.notMatch(sandbox.record('10.5072/fk2a').xml, 'Waves')
    await run('/resync', { ids: ['10.5072/fk2a'] })
    t.match(sandbox.record('10.5072/fk2a').xml, 'Waves')
  })

  await t.test('verify reports drift, whoever ran it, and repairs it', async (t) => {
    sandbox.seed({ doi: '10.5072/fk2b', url: 'https://elsewhere.example/' })
    await doi.verify()
    const [logged] = (await get('/runs')).runs
    const drift = { doi: '10.5072/fk2b', differences: [{ property: 'url' }] }
    t.match(await ended(logged.id), { startedBy: null, result: { checked: 3, drifted: [drift] } })
    const { result } = await run('/verify', { repair: true })
    t.match(result.drifted, [
      { repaired: true, differences: [{ after: ['https://elsewhere.example/'] }] },
    ])
  })

  await t.test('a run that began elsewhere is not started again', async (t) => {
    const held = sandbox.hold()
    const verifying = doi.verify()
    await held.arrived
    t.match(await post('/verify'), { status: 409, body: { code: 'DOI_RUNNING' } })
    held.release()
    await verifying
  })

  await t.test('one group of failures is retried, and the others stay', async (t) => {
    await refuse(host, 'doi:10.5072/FK2D', 'too dull')
    await refuse(host, 'doi:10.5072/FK2E', 'too odd')
    const { cause } = (await get('/status')).failures.find((group) => /dull/.test(group.cause))
    t.match(await run('/retry-failed', { cause }), { result: { queued: 1 } })
    await host.reaches('doi:10.5072/FK2D', 'registered')
    t.match(await doi.status('doi:10.5072/FK2E'), { state: 'failed' })
  })

  await t.test('a report that is too long says how much it leaves out', async (t) => {
    const keywords = Array.from(
      { length: 500 },
      (_, n) => `<keyword>${`${n}`.padEnd(440, 'w')}</keyword>`,
    )
    const metadata = eml('Long').replace(
      '</dataset>',
      `<keywordSet>${keywords.join('')}</keywordSet><abstract>${'w'.repeat(150_000)}</abstract></dataset>`,
    )
    for (const id of ids) repository.put(id, { metadata })
    const { result } = await run('/resync', { ids, dryRun: true })
    t.same([result.actions.update, result.changes.length, result.omitted], [3, 2, { changes: 1 }])
  })

  await t.test('a run that fails says why', async (t) => {
    repository.listObjects = () => {
      throw new Error('The index is down')
    }
    t.match(await run('/backfill'), { state: 'failed', error: /The index is down/ })
  })

  await t.test('a run whose server was killed is interrupted, and holds nothing up', async (t) => {
    const held = sandbox.hold()
    const { id } = (await post('/verify', { ids: [ids[0]] })).body
    await held.arrived
    const row = await withKnex(host.database, (db) => db('doi_tasks').where({ id }).first())
    held.release()
    await ended(id)
    await withKnex(host.database, (db) =>
      db('doi_tasks')
        .where({ id })
        .update({ ...row, updated: Date.now() - 60_000 }),
    )
    t.match(await get(`/runs/${id}`), { state: 'interrupted' })
    t.match(await run('/verify', { ids: [ids[0]] }), { state: 'done' })
  })

  await t.test('while doi.enabled is false, only a dry run starts', async (t) => {
    await doi.reload({ 'doi.enabled': 'false' })
    t.match(await post('/resync'), { status: 409, body: { code: 'DOI_DISABLED' } })
    t.match(await run('/resync', { ids: ['doi:10.5072/FK2D'], dryRun: true }), { state: 'done' })
  })

  await t.test('a server that closes ends its runs, and says so', async (t) => {
    repository.listObjects = async function* () {
      for (;;) yield ids[0]
    }
    const { id } = (await post('/backfill', { dryRun: true })).body
    await host.app.close()
    t.match(await other.get(`/runs/${id}`), { state: 'failed', error: /closing/ })
  })
})
