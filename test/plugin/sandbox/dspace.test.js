import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { outside } from '../../support/outside.js'

const CSRF = { cookie: 'DSPACE-XSRF-COOKIE=a', 'x-xsrf-token': 'a' }
const ZERO = '00000000-0000-0000-0000-000000000000'
const SEARCH = '/discover/search/objects?dsoType=item'

async function start(t, version) {
  const sandbox = await startSandbox({ dspace: { version } })
  t.teardown(() => sandbox.close())
  const call = async (path, options) => {
    const reply = await fetch(`${sandbox.dspaceUrl}/api${path}`, { redirect: 'manual', ...options })
    const text = await reply.text()
    return { status: reply.status, headers: reply.headers, json: text && JSON.parse(text) }
  }
  const login = (password = 'apitest', headers = CSRF) =>
    call('/authn/login', {
      method: 'POST',
      headers,
      body: new URLSearchParams({ user: 'doi@example.org', password }),
    })
  const signIn = async () => ({ authorization: (await login()).headers.get('authorization') })
  return { dspace: sandbox.dspace, call, login, signIn }
}

t.test('an anonymous reader gets each kind of item as from DSpace', async (t) => {
  const { dspace, call, signIn } = await start(t, 8)
  const metadata = { 'dc.title': 'Gauges', 'dc.description.provenance': 'Submitted by' }
  const read = (seed, link = '', options) =>
    call(`/core/items/${dspace.addItem({ metadata, ...seed }).uuid}${link}`, options)
  t.notOk((await read()).json.metadata['dc.description.provenance'])
  t.ok(
    (await read({ restricted: true }, '', { headers: await signIn() })).json.metadata[
      'dc.description.provenance'
    ],
  )
  t.has(await read({ restricted: true }, '', { headers: { authorization: 'Bearer stale' } }), {
    status: 401,
  })
  t.has(await read({ embargoUntil: '2999-01-01' }), { status: 401 })
  t.has(await read({ discoverable: false }), { status: 200, json: { name: 'Gauges' } })
  const { json } = await read({ withdrawn: true })
  t.strictSame([json.name, json.metadata, json.inArchive], ['Gauges', {}, false])
  t.has(await read({ withdrawn: true }, '/bundles'), { status: 401 })
  t.has(await read({}, '/version'), { status: 204 })
  t.equal((await call(SEARCH)).json._embedded.searchResult.page.totalElements, 2)
  for (const more of ['sort=lastModified', 'f.lastModified=x,equals', 'query=a:['])
    t.has(await call(`${SEARCH}&${more}`), { status: 400 }, more)
})

t.test('the versions differ as their source does', async (t) => {
  const { dspace, call } = await start(t, '7.2')
  const titles = [{ value: 'Gauges', language: 'en' }, { value: 'Pegel' }]
  const { uuid } = dspace.addItem({ metadata: { 'dc.title': titles } })
  const found = []
  for (const version of ['7.2', '7.4', '7.6.1', 8, 9, 10]) {
    dspace.setup.version = version
    const has = async (path) => (await call(path)).status < 300
    const { json } = await call(`/core/items/${uuid}?embed=accessStatus`)
    const traits = {
      access: await has(`/core/items/${uuid}/accessStatus`),
      identifiers: await has(`/core/items/${uuid}/identifiers`),
      csrf: await has('/security/csrf'),
      embargoDate: 'embargoDate' in (json._embedded?.accessStatus ?? {}),
      filters: json.metadata['dc.title'].length === 1,
      allLanguages: await has(`/core/items/${uuid}?projection=allLanguages`),
    }
    found.push(
      Object.keys(traits)
        .filter((name) => traits[name])
        .join(' '),
    )
  }
  const nine = 'access identifiers csrf embargoDate'
  t.strictSame(found, [
    '',
    'access',
    'access identifiers',
    'access identifiers csrf',
    nine,
    `${nine} filters allLanguages`,
  ])
})

t.test('a superseded version that is reinstated is in the archive, but not found', async (t) => {
  const { dspace, call } = await start(t, 8)
  const { uuid } = dspace.addItem({ withdrawn: true })
  const second = dspace.addVersion(uuid)
  dspace.editItem(uuid, { withdrawn: false })
  t.has(await call(`/core/items/${uuid}`), { json: { inArchive: true } })
  const { objects } = (await call(SEARCH)).json._embedded.searchResult._embedded
  t.strictSame(
    objects.map((hit) => hit._embedded.indexableObject.uuid),
    [second.uuid],
  )
})

t.test('a PATCH needs both tokens, repeats its value, and is all or nothing', async (t) => {
  const { dspace, call, signIn } = await start(t, 8)
  const item = dspace.addItem()
  const signedIn = { ...CSRF, ...(await signIn()) }
  const add = (path, value = 'a') => ({ op: 'add', path: `/metadata/${path}`, value })
  const patch = async (operations, headers = signedIn) => {
    const options = { method: 'PATCH', headers: { ...headers, 'content-type': 'application/json' } }
    return (
      await call(`/core/items/${item.uuid}`, { ...options, body: JSON.stringify(operations) })
    ).status
  }
  t.equal(await patch([add('dc.identifier/-')], { ...signedIn, 'x-xsrf-token': 'b' }), 403)
  t.equal(await patch([add('dc.identifier/-')], CSRF), 401)
  t.equal(await patch([add('dc.identifier/-'), add('local.doi/-')]), 422)
  t.equal(await patch([{ ...add('dc.identifier/0'), op: 'test' }]), 400)
  t.equal(
    await patch([add('dc.identifier/-'), add('dc.identifier/-'), add('dc.identifier/2', 'b')]),
    200,
  )
  t.strictSame(
    item.metadata['dc.identifier'].map(({ value }) => value),
    ['b', 'a', 'a'],
  )
})

/** Where our reply has something that the recorded one lacks or has in another type, or lacks a field. */
function differences(ours, theirs, at = '') {
  if (ours === null || theirs === null) return []
  if (typeof ours !== typeof theirs || Array.isArray(ours) !== Array.isArray(theirs)) return [at]
  if (typeof ours !== 'object') return []
  if (Array.isArray(ours))
    return ours[0] && theirs[0] ? differences(ours[0], theirs[0], `${at}[0]`) : []
  if (at.endsWith('.metadata'))
    return differences(ours['dc.title'], theirs['dc.title'], `${at}.dc.title`)
  // The sandbox plays only some of the links.
  const keys = Object.keys(/\._(?:links|embedded)$/.test(at) ? ours : { ...ours, ...theirs })
  return keys.flatMap((key) => differences(ours[key], theirs[key], `${at}.${key}`))
}

const { path, skip } = outside('corpus/dspace-rest')

t.test(
  'its replies have the shape of recorded ones, and its errors their words',
  { skip },
  async (t) => {
    const { dspace, call, login, signIn } = await start(t, 10)
    const files = [{ name: 'a.pdf', size: 1, mediaType: 'application/pdf' }]
    const doi = { doi: '10.5072/dspace/33', status: 'TO_BE_REGISTERED' }
    const item = `/core/items/${dspace.addItem({ metadata: { 'dc.title': 'Gauges' }, files, doi }).uuid}`
    const [bundle] = (await call(`${item}/bundles?embed=bitstreams/format`)).json._embedded.bundles
    const [file] = bundle._embedded.bitstreams._embedded.bitstreams
    const mcp = (name) => `mpasternak-dspace-mcp--dspace${name}`
    for (const [version, name, ask] of [
      [10, mcp('10_root'), () => call('')],
      [7, mcp('7_root'), () => call('')],
      [10, mcp('10_item'), () => call(`${item}?embed=owningCollection,bundles`)],
      ['7.2', 'dts-hosting-dspace-client--items_retrieve.0', () => call(item)],
      [10, mcp('10_item_identifiers'), () => call(`${item}/identifiers`)],
      [10, mcp('10_bundles'), () => call(`${item}/bundles`)],
      [10, mcp('10_bitstreams'), () => call(`/core/bundles/${bundle.uuid}/bitstreams`)],
      [10, mcp('10_bitstreamformat'), () => ({ json: file._embedded.format })],
      [10, mcp('10_search_objects'), () => call(SEARCH)],
      [7, mcp('7_search_objects'), () => call(SEARCH)],
      [10, mcp('10_authn_status_anonymous'), () => call('/authn/status')],
      [
        10,
        mcp('10_authn_status_authenticated'),
        async () => call('/authn/status', { headers: await signIn() }),
      ],
      [10, mcp('10_404'), () => call(`/core/items/${ZERO}`)],
      [10, mcp('10_401_malformed_uuid'), () => call('/core/items/not-a-uuid')],
      [10, mcp('10_authn_login_401'), () => login('wrong')],
      [9, mcp('9_authn_login_403_csrf'), () => login('apitest', {})],
    ]) {
      dspace.setup.version = version
      const recorded = JSON.parse(readFileSync(join(path, `${name}.json`), 'utf8'))
      const { json } = await ask()
      t.strictSame(differences(json, recorded), [], name)
      const words = ({ type, uniqueType, status, error, message, path }) => [
        type,
        uniqueType,
        status,
        error,
        message,
        path?.replace('/dspace', ''),
      ]
      t.strictSame(words(json), words(recorded), name)
    }
  },
)
