import { register } from 'prom-client'
import t from 'tap'
import { startDeposits } from '../../../support/deposits.js'
import { eventually, startHost } from '../../../support/host.js'
import { PRIVATE } from '../../../support/memory-repository.js'
import { adminOf, BEARER, refuse, startAdmin, TOKEN } from './admin-host.js'

const ID = 'doi:10.5072/FK2TIDE'
const FORM = { 'content-type': 'application/x-www-form-urlencoded' }
const CLOSED = [
  ...['', '/', '/status', '/settings', '/metrics', '/dois?limit=x', '/dois/a', '/dois/a/b'],
  ...['/preview/a', '/runs', '/runs/a', '/docs', '/docs/json', '/docs/yaml'],
  ...['search', 'item', 'preview', 'runs', 'run', 'settings'].map((view) => `/view/${view}`),
]
  .map((path) => ['GET', path])
  .concat(
    ['/retry', '/retry-failed', '/backfill', '/resync', '/verify'].map((path) => ['POST', path]),
    ['retry', 'retry-failed', 'start'].map((form) => ['POST', `/view/${form}`]),
  )

async function statusesFor(app, headers) {
  const answers = await Promise.all(
    CLOSED.map(([method, path]) => app.inject({ method, url: `/doi/admin${path}`, headers })),
  )
  return [...new Set(answers.map(({ statusCode }) => statusCode))]
}

t.test('who is let in', async (t) => {
  const authenticate = ({ headers: { user } }) => user && { subject: user, admin: user === 'root' }
  const { app, doi, logs } = await startAdmin(t, {}, { options: { authenticate } })
  const statusWith = async (headers) =>
    (await app.inject({ url: '/doi/admin/status', headers })).statusCode
  const signIn = (fields) => {
    const payload = new URLSearchParams(fields).toString()
    return app.inject({ method: 'POST', url: '/doi/admin/sign-in', headers: FORM, payload })
  }

  await t.test(
    'every route answers 401 to an anonymous caller, and 403 to a mere user',
    async (t) => {
      t.same(await statusesFor(app, {}), [401])
      t.same(await statusesFor(app, { authorization: 'Bearer wrong' }), [401])
      t.same(await statusesFor(app, { user: 'ada' }), [403])
      t.equal(await statusWith({ user: 'root' }), 200)
      t.equal(await statusWith(BEARER), 200)
    },
  )

  await t.test('with neither a token nor authenticate, nobody is', async (t) => {
    const { app } = await startHost(t)
    t.same(await statusesFor(app, { authorization: 'Bearer undefined' }), [401])
    t.match((await app.inject('/doi/admin')).body, 'closed to all')
  })

  await t.test('a post from another site is refused, even for an admin', async (t) => {
    const post = async (headers) => {
      const request = { method: 'POST', url: '/doi/admin/retry-failed' }
      return (await app.inject({ ...request, headers: { user: 'root', ...headers } })).json()
    }
    for (const headers of [
      { 'sec-fetch-site': 'cross-site' },
      { 'sec-fetch-site': 'same-site' },
      { origin: 'https://elsewhere.example' },
      { origin: 'null' },
    ]) {
      t.match(await post(headers), { statusCode: 403, code: 'DOI_CROSS_SITE' })
    }
    t.match(await post({ origin: 'https://repo.example.org' }), { startedBy: 'root' })
  })

  await t.test('the sign-in form leads only to the admin page', async (t) => {
    const after = async (back) => (await signIn({ token: TOKEN, back })).headers.location
    t.equal(await after('/admin/view/item?id=a%2Fb'), '/doi/admin/view/item?id=a%2Fb')
    t.equal(await after('https://elsewhere.example/'), '/doi/admin')
    t.equal(await after('/admin/../../elsewhere'), '/doi/admin')
  })

  await t.test(
    'a session cookie holds no token, cannot be prolonged, and ends with the token',
    async (t) => {
      t.equal((await signIn({ token: 'wrong' })).statusCode, 401)
      const given = (await signIn({ token: TOKEN })).headers['set-cookie']
      t.match(given, /; Path=\/doi\/admin; HttpOnly; SameSite=Lax$/)
      t.notMatch(given + JSON.stringify(logs), 'horse')
      const [cookie] = given.split(';')
      t.equal(await statusWith({ cookie: `other=1; ${cookie}` }), 200)
      t.equal(await statusWith({ cookie: cookie.replace('=', '=9') }), 401)
      await doi.reload({ 'doi.admin.token': 'another' })
      t.equal(await statusWith({ cookie }), 401)
    },
  )
})

t.test('seeing and repairing', async (t) => {
  const host = await startAdmin(t, { 'doi.assign': 'true', 'guid.ezid.password': 'apitest' })
  const { app, doi, sandbox, repository, save, call, get, post } = host
  await save(ID, { title: 'Tides' })
  await save('secret', { accessPolicy: PRIVATE })
  await refuse(host, ID, 'no such title', { title: 'Waves' })

  await t.test('the status has the counts, the queue and the failures by cause', async (t) => {
    t.match(await get('/status'), {
      counts: { failed: 1, private: 1, registered: 0 },
      queue: { depth: 0, oldestAgeMs: null },
      paused: null,
      failures: [{ cause: /no such title/, count: 1 }],
      runs: [],
    })
  })

  await t.test('the metrics agree with it, in a registry of their own', async (t) => {
    const { body, headers } = await app.inject({ url: '/doi/admin/metrics', headers: BEARER })
    t.match(headers['content-type'], /^text\/plain; version=0.0.4/)
    const lines = body.split('\n')
    for (const line of [
      'doi_objects{state="failed"} 1',
      'doi_queue_depth 0',
      'doi_paused{cause="outage"} 0',
      'doi_jobs_total{lane="live",state="registered"} 1',
      `doi_job_errors_total{code="${(await get('/status')).failures[0].code}"} 1`,
      'doi_minted_total 1',
    ]) {
      t.ok(lines.includes(line), line)
    }
    t.equal((await app.inject({ url: '/doi/admin/metrics', headers: BEARER })).body, body)
    t.same(register.getMetricsAsArray(), [])
  })

  await t.test('a preview shows the differences, and sends nothing', async (t) => {
    sandbox.clearRequests()
    t.match(await get(`/preview/${ID}`), {
      action: 'update',
      differences: [{ property: 'titles' }],
    })
    t.same(sandbox.requests, [])
  })

  await t.test(
    'a retry sends it, and the history has each payload, reply and change',
    async (t) => {
      t.match(await post('/retry', { id: ID, wait: 20_000 }), {
        status: 202,
        body: { state: 'registered' },
      })
      const titles = {
        property: 'titles',
        before: [{ title: 'Tides' }],
        after: [{ title: 'Waves' }],
      }
      const { history, ...item } = await get('/dois/10.5072/FK2tide')
      t.match(item, { id: ID, state: 'registered', next: null })
      t.match(history, [
        { action: 'update', ok: true, reply: /^200 success/ },
        {
          action: 'update',
          ok: false,
          reply: /no such title/,
          payload: /Waves/,
          changes: [titles],
        },
        { action: 'create', ok: true, payload: /Tides/, changes: null },
      ])
      t.same(history[0].changes, [])
    },
  )

  await t.test('a long history is paged, and compared across the pages', async (t) => {
    for (let edit = 1; edit <= 21; edit++) await save(ID, { title: `Edit ${edit}` })
    const first = await get(`/dois/${ID}`)
    t.match(first.history.at(-1).changes, [
      { before: [{ title: 'Edit 1' }], after: [{ title: 'Edit 2' }] },
    ])
    const second = await get(`/dois/${ID}?before=${first.next}`)
    t.same([first.history.length, second.history.length, second.next], [20, 4, null])
  })

  await t.test('an id may be 800 characters long, with slashes and signs', async (t) => {
    const id = 'a/b+c %?#é'.repeat(80)
    await refuse(host, id, 'not today', { url: 'https://repo.example.org/long' })
    t.match(await get(`/dois/${encodeURIComponent(id)}`), {
      id,
      state: 'failed',
      history: [{ ok: false }],
    })
    t.match(await get(`/preview/${encodeURIComponent(id)}`), { action: 'register' })
    t.match(await post('/retry', { id, wait: 20_000 }), { body: { state: 'registered' } })
  })

  await t.test('a DOI that is only reserved has a history and no object', async (t) => {
    const reserved = await doi.generateIdentifier('DOI')
    t.match(await get(`/dois/${reserved}`), {
      id: null,
      state: 'reserved',
      history: [{ action: 'reserve' }],
    })
  })

  await t.test('the settings have their sources, and no secret', async (t) => {
    const { settings } = await get('/settings')
    const of = (name) => settings.find(({ key }) => key === name)
    t.same(of('doi.password'), {
      key: 'doi.password',
      value: '********',
      source: 'guid.ezid.password',
    })
    t.same(of('doi.history.days'), { key: 'doi.history.days', value: '365', source: 'default' })
    t.notMatch(JSON.stringify(settings), 'horse')
  })

  await t.test('bad input gets a 400 that names the field', async (t) => {
    for (const [field, method, path, body] of [
      ['state', 'GET', '/dois?state=lost'],
      ['limit', 'GET', '/dois?limit=0'],
      ['cursor', 'GET', '/dois?cursor=abc'],
      ['q', 'GET', '/dois?q=%00'],
      ['stat', 'GET', '/dois?stat=failed'],
      ['before', 'GET', '/dois/a?before=x'],
      ['id', 'GET', '/dois/%20'],
      ['id', 'GET', `/preview/${'a'.repeat(801)}`],
      ['id', 'GET', '/runs/%00'],
      ['id', 'POST', '/retry', {}],
      ['force', 'POST', '/retry', { id: ID, force: 'yes' }],
      ['dry_run', 'POST', '/backfill', { dry_run: true }],
      ['dryRun', 'POST', '/backfill', { dryRun: 'true' }],
      ['dryRun', 'POST', '/backfill?dryRun=true'],
      ['ids', 'POST', '/resync', { ids: [] }],
      ['ids.0', 'POST', '/verify', { ids: [null] }],
    ]) {
      const answer = await call(method, path, body)
      t.match(
        answer,
        { status: 400, body: { message: new RegExp(`\\b${field} `) } },
        path.slice(0, 40),
      )
    }
  })

  await t.test('what the ledger does not know is a 404', async (t) => {
    t.equal((await call('GET', '/dois/nothing')).status, 404)
    t.equal((await call('GET', '/runs/nothing')).status, 404)
    t.equal((await post('/retry', { id: 'nothing' })).status, 404)
    t.equal((await post('/resync', { ids: ['nothing'] })).status, 404)
  })

  await t.test('a pause is reported with its cause and the age of what waits', async (t) => {
    sandbox.fail({ status: 401 })
    await doi.onInsert(repository.put('waiting'))
    await eventually(async () => (await get('/status')).paused)
    t.match(await get('/status'), {
      paused: { cause: 'credentials', reason: /unauthorized/ },
      queue: { depth: 1, oldestAgeMs: Number },
    })
  })
})

t.test('a deposit is found, previewed and retried by its own id', async (t) => {
  const { app, ada } = await startDeposits(t, 'folder', { 'doi.admin.token': TOKEN })
  const { id } = await ada.minted()
  const { get, post } = adminOf(app)
  t.match((await get(`/dois?q=${id}`)).items, [{ id, state: 'registered' }])
  t.match(await get(`/dois/${id}`), { id, history: [{ ok: true }] })
  t.match(await get(`/preview/${id}`), { action: 'nothing', xml: /Tides of the bay/ })
  t.match(await post('/retry', { id, wait: 20_000 }), { body: { state: 'registered' } })
})
