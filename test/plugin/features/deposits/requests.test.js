import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import swagger from '@fastify/swagger'
import Fastify from 'fastify'
import plugin from 'fastify-doi'
import t from 'tap'
import { freshDatabase, scratchFolder } from '../../../support/database.js'
import { authenticate, DETAILS, SITE_URL, startDeposits } from '../../../support/deposits.js'
import { startApp } from '../../../support/host.js'
import { MemoryRepository } from '../../../support/memory-repository.js'
import { skipXsd, xsdErrors } from '../../../support/xsd.js'

const repository = new MemoryRepository()
const host = await startDeposits(t, 'folder', {}, { options: { repository } })
const { ada, as, sandbox } = host

const routesOf = (id) => [
  ['GET', `/${id}`],
  ['PATCH', `/${id}`, { publisher: 5 }],
  ['DELETE', `/${id}`],
  ['GET', `/${id}/files`],
  ...['PUT', 'GET', 'DELETE'].map((method) => [method, `/${id}/files/a.csv`]),
  ...[
    'mint',
    'edit',
    'upload',
    'remove',
    'finalise',
    'delete',
    'announce',
    'withdraw',
    'restore',
    'withdrawal',
  ].map((to) => ['POST', `/${id}/${to}`]),
  ...['edit', 'finalise', 'delete', 'files.zip'].map((page) => ['GET', `/${id}/${page}`]),
]

t.test('another user gets 404 and an anonymous one 401, as for no deposit at all', async (t) => {
  const { id } = await ada.draft()
  for (const route of [...routesOf(id), ...routesOf('none%00')]) {
    const statuses = [await as('Ada').call(...route), await as(null).call(...route)]
    t.has(statuses, [{ status: 404 }, { status: 401 }], route.slice(0, 2).join(' '))
  }
  t.equal((await as(null).call('POST', '', {})).status, 401)
  t.equal((await as(null).call('GET')).status, 401)
  t.has(await ada.show(id), { status: 'in progress', fileCount: 1 })
})

t.test('each lists their own, newest first, and an admin sees and steers all', async (t) => {
  const [bo, root] = [as('bo'), as('root')]
  const [first, second] = [await bo.draft(), await bo.draft()]
  t.has((await bo.call('GET')).body, { total: 2, deposits: [{ id: second.id }, { id: first.id }] })
  t.has((await bo.call('GET', '?offset=1&limit=1')).body.deposits, [{ id: first.id }])
  t.has((await root.call('GET')).body, { total: 3, deposits: [{ owner: 'bo' }] })
  t.equal((await root.call('DELETE', `/${first.id}`)).status, 204)
})

t.test("a minted deposit's files are everybody's to read, and nothing more", async (t) => {
  const { id, doi } = await ada.minted(['raw/a b.csv'])
  t.equal((await as('bo').get(id, 'raw/a b.csv')).status, 200)
  t.equal((await as('bo').call('PATCH', `/${id}`, { journalReference: 'x' })).status, 404)
  t.equal((await as(null).call('GET', `/${id}`)).status, 401)
  const [{ url, checksum }] = (await as(null).call('GET', `/${id}/files`)).body.files
  t.equal(url, `${SITE_URL}/doi/deposits/${id}/files/raw/a%20b.csv`)
  const landing = await fetch(`${host.origin}/doi/landing/${doi}`, {
    headers: { accept: 'text/html' },
  })
  const page = await landing.text()
  for (const part of [url, checksum.value, '11 bytes']) t.match(page, part)
})

t.test('a cross-site post is refused, and one from this site or no browser is not', async (t) => {
  const post = async (headers) => (await ada.call('POST', '', DETAILS, headers)).status
  const foreign = 'https://other.example.org'
  for (const site of ['cross-site', 'same-site'])
    t.equal(await post({ 'sec-fetch-site': site }), 403)
  for (const origin of [foreign, 'null', 'https://data.example'])
    t.equal(await post({ origin }), 403)
  for (const origin of [SITE_URL, host.origin]) t.equal(await post({ origin }), 201)
  t.equal(await post({ 'sec-fetch-site': 'same-origin', origin: 'null' }), 201)
  const { id } = await ada.draft()
  for (const [method, path, body] of routesOf(id)) {
    const { status } = await ada.call(method, path, body, { origin: foreign })
    t.equal(status, method === 'GET' ? 200 : 403, `${method} ${path}`)
  }
})

t.test('each wrong field is named', async (t) => {
  const fieldsOf = async (body) => (await ada.call('POST', '', body)).body.fields
  t.strictSame(await fieldsOf({}), { title: 'is required', creators: 'is required' })
  t.match(await fieldsOf({ ...DETAILS, titel: 'x' }), { titel: 'not a known field' })
  t.match(await fieldsOf({ ...DETAILS, language: 5 }), { language: 'string' })
  const creators = [{ name: ' ' }, { name: 'ada@example.org' }, { name: 'x'.repeat(301) }]
  t.match(await fieldsOf({ title: '\u200b', creators, language: 'Elvish' }), {
    title: 'is required',
    'creators.0.name': 'is required',
    'creators.1.name': 'e-mail address',
    'creators.2.name': 'longer than 300',
    language: '"Elvish"',
  })
  t.match(await fieldsOf({ title: 'x', creators: [] }), { creators: 'at least one' })
  t.match(await ada.call('POST', '', 'title=x'), { status: 415, body: { message: 'Send JSON' } })
})

t.test('a text that would take seconds to compose is refused before that', async (t) => {
  const { id } = await ada.draft([])
  const accents = (count) => `a${'\u0301'.repeat(count)}${'\u0316'.repeat(count)}`
  const huge = accents(50_000)
  const edits = {
    title: { title: huge },
    'titles.0.lang': { titles: [{ title: 'a', lang: huge }] },
    'creators.0.name': { creators: [{ name: huge }] },
    language: { language: huge },
    abstract: { abstract: accents(90_000) },
    'keywords.0': { keywords: [huge] },
    'funding.0.funder': { funding: [{ funder: huge }] },
    'creators.0.orcid': { creators: [{ name: 'a', orcid: huge }] },
    reason: { reason: huge },
    journalReference: { journalReference: huge },
  }
  const { normalize } = String.prototype
  let longest = 0
  t.teardown(() => void (String.prototype.normalize = normalize))
  String.prototype.normalize = function (form) {
    longest = Math.max(longest, this.length)
    return normalize.call(this, form)
  }
  for (const [field, edit] of Object.entries(edits))
    t.match((await ada.call('PATCH', `/${id}`, edit)).body.fields, { [field]: 'longer than' })
  const hidden = `a${'\u0301\u200b\u0316'.repeat(2000)}`
  t.match((await ada.call('PATCH', `/${id}`, { title: hidden })).body.fields, { title: 'accents' })
  const form = { 'content-type': 'application/x-www-form-urlencoded' }
  t.match(await ada.call('POST', `/${id}/remove`, `path=${huge}`, form), {
    body: { message: '800 bytes' },
  })
  t.ok(longest < 2500, `the longest text that was composed has ${longest} characters`)
  const { fields } = (await ada.call('PATCH', `/${id}`, { creators: Array(200_000).fill(0) })).body
  t.strictSame(fields, { 'creators.0': 'must be object' })
})

t.test('a generated field is refused by name', async (t) => {
  const { id } = await ada.draft([])
  const generated = `identifier types publicationYear publisher rightsList contributors
    dates descriptions sizes relatedIdentifiers doi`.split(/\s+/)
  for (const field of generated) {
    t.match(await ada.call('PATCH', `/${id}`, { title: 'Other', [field]: 'x' }), {
      status: 400,
      body: { message: `${field} is generated` },
    })
  }
  t.equal((await ada.show(id)).title, DETAILS.title)
})

t.test('an edit changes only what it names', async (t) => {
  const { id } = await ada.draft([], { ...DETAILS, language: 'French', journalReference: 'J. T.' })
  const edit = async (body) => (await ada.call('PATCH', `/${id}`, body)).body
  const translated = { title: 'Tides', titleType: 'TranslatedTitle', lang: 'en' }
  await edit({ titles: [{ title: 'Marée' }, translated] })
  const after = await edit({ title: 'Marées', journalReference: null })
  t.has(after, { titles: [{ title: 'Marées' }, translated], language: 'fr' })
  t.equal(after.journalReference, undefined)
})

t.test("the article's DOI is found however the reference writes it", async (t) => {
  const { id } = await ada.draft([])
  const references = {
    'ApJ 900, 1 (2020), https://doi.org/10.3847/1538-4357/AB.': ['10.3847/1538-4357/ab'],
    '<https://doi.org/10.1000%2Fa?via=x>': ['10.1000/a'],
    '[doi:10.1016/S0140-6736(05)70001-1]; erratum 10.1000/b,': [
      '10.1016/s0140-6736(05)70001-1',
      '10.1000/b',
    ],
    'arXiv:2010.12345/v2, in press': [],
  }
  for (const [journalReference, dois] of Object.entries(references)) {
    const { metadata } = (await ada.call('PATCH', `/${id}`, { journalReference })).body
    t.strictSame(
      metadata.relatedIdentifiers.map(({ relatedIdentifier }) => relatedIdentifier),
      dois,
    )
  }
})

t.test('the record has all that is generated, and no e-mail address', async (t) => {
  const { doi } = await as('ada@example.org').minted(['a.csv'], {
    title: '<b>Tides</b> & "bores"\0',
    creators: [{ name: 'Lée, Ada <ada@example.org>' }, { name: 'Bay Survey' }],
    language: 'en',
    journalReference: 'doi:10.1000/a',
  })
  const { xml } = sandbox.record(doi)
  t.notMatch(xml, '@')
  t.match(xml, '<title>Tides &amp; "bores"</title>')
  t.match(xml, '<familyName>Lée</familyName>')
  const elements = `resourceType publicationYear publisher rightsList contributors dates
    descriptions sizes relatedIdentifiers language`.split(/\s+/)
  for (const element of elements) t.match(xml, `</${element}>`)
  t.strictSame((await host.doi.status(doi)).warnings, [])
  t.test('and is valid', { skip: skipXsd }, async (t) => t.strictSame(xsdErrors(xml), []))
})

t.test("deposits work beside the host's own objects, even one with the same id", async (t) => {
  await host.doi.reload({ 'doi.assign': true })
  const { id, doi } = await ada.draft()
  const object = await host.doi.onInsert(repository.put(id), { wait: 20_000 })
  t.equal(object.state, 'registered')
  t.not(object.doi, doi)
  t.equal((await ada.show(id)).status, 'in progress')
})

t.test(
  "the routes are in a host's OpenAPI description, and mind none of its parsers",
  async (t) => {
    const app = Fastify({ bodyLimit: 200 })
    t.teardown(() => app.close())
    for (const type of ['application/x-www-form-urlencoded', 'multipart/form-data', '*'])
      app.addContentTypeParser(type, async () => 'the host')
    await app.register(swagger, { openapi: {} })
    const properties = { ...host.properties, 'doi.database': await freshDatabase() }
    await app.register(plugin, { properties, authenticate, routePrefix: '/ids' })
    const send = (method, url, body, type) =>
      app.inject({ method, url, body, headers: { 'x-user': 'ada', 'content-type': type } })
    const form = 'application/x-www-form-urlencoded'
    const { location } = (await send('POST', '/ids/deposits/new', 'title=a&firstAuthor=b', form))
      .headers
    t.equal((await send('PUT', `${location}/files/a`, 'x'.repeat(999), form)).json().size, 999)
    t.equal((await send('POST', `${location}/mint`, '', 'application/json')).statusCode, 202)

    const described = Object.entries(app.swagger().paths)
      .filter(([path]) => path.startsWith('/ids/deposits'))
      .map(([path, methods]) => `${Object.keys(methods).sort()} ${path.slice(13)}`)
    t.strictSame(described.sort(), [
      'delete,get,patch /{id}',
      'delete,get,put /{id}/files/{*}',
      'get /{id}/files',
      'get /{id}/files.zip',
      'get,post ',
      'post /{id}/mint',
      'post /{id}/restore',
      'post /{id}/withdraw',
    ])
  },
)

t.test('a wrong setting stops the start, and is named', async (t) => {
  const start = (changes) => startApp(t, { properties: { ...host.properties, ...changes } })
  const file = join(scratchFolder(), 'file')
  writeFileSync(file, '')
  await t.rejects(start({ 'doi.siteUrl': undefined }), /set doi\.siteUrl/)
  await t.rejects(start({ 'doi.storage': '/data' }), /doi\.storage is "\/data": expected file:PATH/)
  await t.rejects(start({ 'doi.storage': `file:${file}` }), /doi\.storage must be a folder/)
  await t.rejects(start({ 'doi.storage': 'vos://a~b/c' }), /set doi\.storage\.url/)
})
