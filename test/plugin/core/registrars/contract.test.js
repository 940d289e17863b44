import { randomBytes } from 'node:crypto'
import fc from 'fast-check'
import t from 'tap'
import { REGISTRARS } from '#plugin/core/registrars/index.js'
import { connect, dataciteXml, failureOf, listed } from '../../../support/registrars.js'

const doi = '10.5072/fk2/smith.1.1'
const url = 'https://example.org/view/a+b%2Fc?x=1&y=%25#top'
const xml = dataciteXml()
const edited = dataciteXml({ title: 'Edited' })

const OPERATIONS = {
  mint: (registrar) => registrar.mint('doi:10.5072/FK2'),
  reserve: (registrar) => registrar.reserve('10.5072/fk2new'),
  create: (registrar) => registrar.create('10.5072/fk2new', { url, xml }),
  update: (registrar) => registrar.update(doi, { xml, publish: false }),
  restore: (registrar) => registrar.update(doi, { publish: true }),
  hide: (registrar) => registrar.hide(doi),
  read: (registrar) => registrar.read(doi),
  list: (registrar) => listed(registrar, ['10.5072/fk2']),
  checkCredentials: (registrar) => registrar.checkCredentials('doi:10.5072/FK2'),
}

/** Each operation's error, as [operation, error]. */
async function failures(registrar, operations = Object.keys(OPERATIONS)) {
  const all = []
  for (const name of operations) all.push([name, await failureOf(OPERATIONS[name](registrar))])
  return all
}

for (const name of Object.keys(REGISTRARS)) {
  const isMds = name === 'datacite-mds'
  const test = (title, run, options) =>
    t.test(`${name}: ${title}`, async (t) => run(t, await connect(t, name, options)))

  test('a DOI is reserved, published, edited, hidden and restored', async (t, env) => {
    const { sandbox, registrar } = env
    t.equal(await registrar.read(doi), null)
    t.equal(await registrar.reserve(doi), 'reserved')
    t.match(await registrar.read(doi), { state: 'reserved', url: null })
    t.equal(sandbox.record(doi).state, 'reserved')

    t.equal(await registrar.update(doi, { url, xml, publish: true }), 'published')
    t.has(await registrar.read(doi), { state: 'published', url })
    t.match(sandbox.record(doi).xml, '>10.5072/FK2/SMITH.1.1</identifier>')

    await registrar.update(doi, { xml: edited, publish: false })
    t.match((await registrar.read(doi)).xml, '<title>Edited</title>')
    t.match(sandbox.record(doi).xml, '>10.5072/FK2/SMITH.1.1</identifier>')
    t.has(sandbox.record(doi), { state: 'published', url })

    t.equal(await registrar.hide(doi), 'hidden')
    t.equal(await registrar.hide(doi), 'hidden', 'hiding can be repeated')
    t.equal(sandbox.record(doi).state, 'hidden')
    const reported = REGISTRARS[name].reportsHidden ? 'hidden' : 'published'
    t.equal((await registrar.read(doi)).state, reported)

    const before = sandbox.record(doi)
    t.equal(await registrar.update(doi, { publish: true }), 'published')
    t.same(sandbox.record(doi), { ...before, state: 'published' })
  })

  test('each operation keeps to its cost in requests', async (t, { sandbox, registrar }) => {
    const cost = async (operation) => {
      sandbox.clearRequests()
      await operation()
      return sandbox.requests.length
    }
    t.equal(await cost(() => registrar.create(doi, { url, xml })), isMds ? 4 : 1)
    t.equal(await cost(() => registrar.update(doi, { xml: edited, publish: false })), 1)
    t.equal(await cost(() => registrar.update(doi, { url, xml, publish: true })), isMds ? 2 : 1)
    t.equal(await cost(() => registrar.read(doi)), isMds ? 2 : 1)
    t.equal(await cost(() => registrar.reserve('10.5072/fk2b')), isMds ? 3 : 1)
    t.equal(await cost(() => registrar.mint('10.5072/fk2')), isMds ? 3 : 1)
    t.equal(await cost(() => registrar.update(doi, { publish: true })), isMds ? 3 : 1)
    t.equal(await cost(() => registrar.read('10.5072/fk2none')), name === 'ezid' ? 1 : 2)
    t.equal(await cost(() => registrar.checkCredentials('10.5072/fk2')), 1)
    t.equal(await cost(() => registrar.hide(doi)), 1)
    t.notMatch(sandbox.requests[0].body, /xml|datacite|example/, 'hiding carries no metadata')
  })

  test("a list has each of the account's DOIs under the shoulders, in every state", async (t, env) => {
    const starts = ['10.5072/fk2', '10.5072/fk2b', '10.1234/']
    t.same(await listed(env.registrar, starts), [])
    const ours = [
      { doi: '10.1234/a', state: 'hidden', url, xml: dataciteXml({ title: 'é\u2028%\n\n:: x' }) },
      { doi: '10.5072/fk2a', state: 'reserved', url: null, xml: null },
      { doi: '10.5072/fk2b', state: 'published', url, xml },
    ]
    const others = [{ doi: '10.5072/fk3' }, { doi: '10.9999/a' }, { doi, owner: 'other' }]
    for (const record of [...ours, ...others]) env.sandbox.seed(record)
    const before = env.sandbox.records()
    const all = (await listed(env.registrar, starts)).sort((a, b) => a.doi.localeCompare(b.doi))
    t.same(
      all.map(({ doi, copy: { state, url, xml } }) => ({ doi, state, url, xml })),
      ours,
    )
    t.same(env.sandbox.records(), before)
    t.same(await listed(env.registrar, []), [])
    t.equal((await listed(env.as({ baseUrl: env.sandbox.url }), starts)).length, 3, 'at the root')
  })

  test('a long list is whole, and rejects where any one of its requests fails', async (t, env) => {
    const { sandbox, registrar } = env
    for (let n = 0; n < 2000; n++) {
      // Text that does not compress, so that EZID's file comes in two pieces.
      sandbox.seed({ doi: `10.5072/fk2${n}`, url, xml: randomBytes(600).toString('base64') })
    }
    const all = await listed(registrar, ['10.5072/fk2'])
    t.same([all.length, new Set(all.map(({ doi }) => doi)).size], [2000, 2000])
    const { length } = sandbox.requests
    t.equal(length, name === 'ezid' ? 6 : 5)
    for (let failing = 1; failing <= length; failing++) {
      sandbox.clearRequests()
      sandbox.fail({
        status: 200,
        body: '',
        times: 1,
        when: () => sandbox.requests.length === failing,
      })
      t.equal((await failureOf(listed(registrar, ['10.5072/fk2']))).kind, 'temporary')
    }
  })

  test('minting reserves a new DOI under the shoulder', async (t, { sandbox, registrar }) => {
    for (const shoulder of ['doi:10.5072/FK2', '10.5072/fk2', '10.1234/']) {
      const minted = await registrar.mint(shoulder)
      t.match(minted, shoulder.includes('5072') ? /^10\.5072\/fk2[a-z\d-]+$/ : /^10\.1234\/[a-z\d]/)
      t.has(sandbox.record(minted), { state: 'reserved', url: null })
    }
    t.equal(sandbox.records().length, 3)
  })

  test('a DOI that is taken is never overwritten', async (t, { sandbox, registrar }) => {
    for (const owner of ['apitest', 'other']) {
      for (const state of ['reserved', 'published', 'hidden']) {
        const theirs = { doi, state, url: state === 'reserved' ? null : url, xml: edited }
        sandbox.seed({ ...theirs, doi: doi.toUpperCase(), owner })
        t.equal(await registrar.create(doi, { url: 'https://example.org/new', xml }), 'taken')
        t.equal(await registrar.reserve(doi), 'taken')
        t.not(await registrar.read(doi), null, `${owner}'s ${state} DOI does not read as free`)
        t.same(sandbox.record(doi), theirs)
      }
    }
  })

  test("another account's DOI is not changed", async (t, { sandbox, registrar }) => {
    sandbox.seed({ doi, url, xml: edited, owner: 'other' })
    for (const [operation, error] of await failures(registrar, ['update', 'hide'])) {
      t.has(error, { kind: isMds ? 'doubtful' : 'refused', details: { status: 403 } }, operation)
    }
    t.same(sandbox.record(doi), { doi, state: 'published', url, xml: edited })
  })

  test('an unknown DOI is missing, and nothing is left behind', async (t, env) => {
    t.equal(await env.registrar.hide(doi), 'missing')
    t.equal(await env.registrar.update(doi, { publish: true }), 'missing')
    t.equal(await env.registrar.update(doi, { xml, publish: true }), 'missing')
    t.same(env.sandbox.records(), [])
  })

  test('every character that a DOI may hold reaches the registrar', async (t, env) => {
    const odd = '10.5072/fk2-._;(a)/:*~$=b.json'
    t.equal(await env.registrar.create(odd, { url, xml }), 'published')
    t.equal(await env.registrar.update(odd, { url, xml, publish: true }), 'published')
    t.match(env.sandbox.record(odd).xml, `>${odd.toUpperCase()}</identifier>`)
    t.equal((await env.registrar.read(odd)).url, url)
  })

  test('any text survives the way there and back', async (t, { registrar }) => {
    const special = fc.constantFrom(...'%\n\r\t:#&<+ \x85\xa0\u2028\ufeff', '%0A', '%C3%A9', '$&')
    const titles = fc.string({ unit: fc.oneof(special, fc.string({ unit: 'grapheme' })) })
    const titleOf = (document) => /<title>(.*)<\/title>/s.exec(document)[1]
    await registrar.create(doi, { url, xml })
    const survives = fc.asyncProperty(titles, async (title) => {
      const sent = dataciteXml({ title: `a${title}` })
      await registrar.update(doi, { xml: sent, publish: false })
      return titleOf((await registrar.read(doi)).xml) === titleOf(sent)
    })
    await t.resolves(fc.assert(survives, { seed: 1, numRuns: 50 }))
  })

  test('an invalid record is refused in a few words, and the last good one stays', async (t, env) => {
    await env.registrar.create(doi, { url, xml })
    const good = env.sandbox.record(doi)
    const invalid = dataciteXml({ title: 'x'.repeat(9000) }).replace('2024', 'soon')
    const error = await failureOf(env.registrar.update(doi, { xml: invalid, publish: false }))
    t.match(error, { kind: 'refused', message: /'soon'/, details: { unwritten: true } })
    t.ok(error.message.length < 800)
    t.same(env.sandbox.record(doi), good)
  })

  test('publishing without metadata fails', async (t, { sandbox, registrar }) => {
    sandbox.seed({ doi, state: 'reserved' })
    t.equal((await failureOf(registrar.update(doi, { publish: true }))).kind, 'refused')
    t.equal(sandbox.record(doi).state, 'reserved')
  })

  test('a record of the stated size fits, and a far larger one is refused', async (t, env) => {
    const { maxXmlBytes } = REGISTRARS[name]
    const sized = (bytes) => dataciteXml({ title: 'a line.\n'.repeat((bytes - xml.length) / 8) })
    t.equal(await env.registrar.create(doi, { url, xml: sized(maxXmlBytes) }), 'published')
    const change = { xml: sized(maxXmlBytes * 1.1), publish: false }
    t.match(await failureOf(env.registrar.update(doi, change)), {
      kind: 'refused',
      message: /too large/,
    })
  })

  test('a wrong password or username is reported as such', async (t, { sandbox, as }) => {
    sandbox.seed({ doi, state: 'hidden', url, xml })
    // Anybody may read at EZID.
    const operations = Object.keys(OPERATIONS).filter((key) => key !== 'read' || name !== 'ezid')
    for (const account of [{ password: 'wrong' }, { username: 'nobody' }]) {
      for (const [operation, error] of await failures(as(account), operations)) {
        t.has(error, { kind: 'credentials', details: { unwritten: true } }, operation)
      }
    }
    t.same(sandbox.records(), [{ doi, state: 'hidden', url, xml }])
  })

  test('checking credentials writes nothing', async (t, { sandbox, registrar }) => {
    await registrar.checkCredentials('doi:10.5072/FK2')
    t.same(sandbox.records(), [])
  })

  test(
    "checking credentials finds a shoulder that is not the account's",
    async (t, { registrar }) => {
      await registrar.checkCredentials('doi:10.1234/A')
      t.match(await failureOf(registrar.checkCredentials('doi:10.9999/A')), {
        kind: isMds ? 'doubtful' : 'refused',
        message: /belongs to another account/,
      })
    },
    { accounts: [{ username: 'apitest', password: 'apitest', shoulders: ['doi:10.1234/A'] }] },
  )

  test("a reply that is not the registrar's own is temporary", async (t, env) => {
    for (const status of [200, 201, 400, 401, 403, 404, 422]) {
      for (const body of ['<html><body>Sign in to the proxy</body></html>', '{"ok":true}']) {
        const headers = body.startsWith('{') ? { 'content-type': 'application/json' } : {}
        env.sandbox.heal()
        env.sandbox.fail({ status, body, headers })
        const kinds = (await failures(env.registrar)).map(([, error]) => error.kind)
        t.same([...new Set(kinds)], ['temporary'], `${status} ${body}`)
      }
    }
    for (const [status, body] of [
      [200, 'OK'],
      [200, ''],
      [404, 'Not Found'],
      [404, ''],
    ]) {
      env.sandbox.heal()
      env.sandbox.fail({ status, body })
      // A bare "OK" is all that MDS itself says to a withdrawal.
      const checked = Object.keys(OPERATIONS).filter(
        (key) => !isMds || key !== 'hide' || body !== 'OK',
      )
      const kinds = (await failures(env.registrar, checked)).map(([, error]) => error.kind)
      t.same([...new Set(kinds)], ['temporary'], `${status} ${body}`)
    }
  })

  test('after a 5xx or 408 the outcome is unknown; after a 429 it is not', async (t, env) => {
    for (const [status, unwritten] of [
      [500, false],
      [502, false],
      [408, false],
      [429, true],
    ]) {
      env.sandbox.heal()
      env.sandbox.fail({ status })
      for (const [operation, error] of await failures(env.registrar)) {
        t.has(error, { kind: 'temporary', details: { status, unwritten } }, operation)
      }
    }
  })

  test('Retry-After is read as seconds or as a date', async (t, { sandbox, registrar }) => {
    const date = 'Wed, 01 Jan 2025 00:00:00 GMT'
    for (const [value, expected] of [
      ['7', 7000],
      ['Wed, 01 Jan 2025 00:02:00 GMT', 120_000],
      ['Tue, 31 Dec 2024 00:00:00 GMT', 0],
      ['-1', undefined],
      ['soon', undefined],
    ]) {
      sandbox.fail({ status: 429, headers: { 'Retry-After': value, date }, times: 1 })
      t.equal((await failureOf(registrar.hide(doi))).details.retryAfterMs, expected, value)
    }
  })

  test('a create whose reply was lost can be recognised as ours', async (t, env) => {
    env.sandbox.fail({ mode: 'lose-reply', times: 1, when: ({ method }) => method !== 'GET' })
    const error = await failureOf(env.registrar.create(doi, { url, xml }))
    t.has(error, { kind: 'temporary', details: { unwritten: false } })
    t.equal(await env.registrar.create(doi, { url, xml }), 'taken')
    t.match(await env.registrar.read(doi), {
      state: isMds ? 'reserved' : 'published',
      xml: '<title>Soil cores</title>',
    })
  })

  test('a message never holds the password, even where the server echoes it', async (t, env) => {
    const password = 'p&ss "wörd"%'
    const token = Buffer.from(`apitest:${password}`).toString('base64')
    const echo = `${password} Basic ${token} ${encodeURIComponent(password)} ${JSON.stringify(password)}`
    for (const fault of [
      { status: 500, body: echo },
      { status: 400, body: `error: ${password} ${token}` },
      { status: 500, body: `${'x'.repeat(395)}${password}${'x'.repeat(900)}` },
      { status: 302, headers: { location: `/login?token=${token}` } },
    ]) {
      env.sandbox.fail({ ...fault, times: 1 })
      const { message } = await failureOf(env.as({ password }).hide(doi))
      t.match(message, '***')
      t.notMatch(message, new RegExp(`p&ss|p%26ss|${token.slice(0, 16)}`))
    }
  })

  test('the sandbox serves this API at its root too', async (t, { sandbox, as }) => {
    const registrar = as({ baseUrl: sandbox.url })
    t.equal(await registrar.reserve(doi), 'reserved')
    t.equal((await registrar.read(doi)).url, null)
    t.equal(await registrar.update(doi, { url, xml, publish: true }), 'published')
    t.same([...new Set(sandbox.requests.map(({ api }) => api))], [name])
  })
}
