import t from 'tap'
import { isWrite, REGISTRAR_NAMES, startHost } from '../../../support/host.js'
import { eml, PRIVATE, PUBLIC } from '../../../support/memory-repository.js'
import { DOI, HOSTILE, ID, listing, PAGE, richEml, startWithSample, TITLE } from './sample.js'

const FORMATS = {
  bibtex: 'application/x-bibtex',
  ris: 'application/x-research-info-systems',
  csl: 'application/vnd.citationstyles.csl+json',
  'datacite-xml': 'application/vnd.datacite.datacite+xml',
  'datacite-json': 'application/vnd.datacite.datacite+json',
  'json-ld': 'application/ld+json',
  text: 'text/x-bibliography',
}
const CITATION = `Varnhagen, Odile; Ó Rinn, Tomás; Skerrow Marine Station (2021). ${TITLE} [Dataset]. Example Data Repository. https://doi.org/${DOI}`
const URL = `https://repo.example.org${PAGE}`

/** The page and every format answer with this status, and tell nothing of the object. */
async function assertNoDisclosure(t, get, status, words = /./) {
  for (const accept of ['text/html', ...Object.values(FORMATS)]) {
    const { statusCode, body, headers } = await get(PAGE, accept)
    t.same([statusCode, headers['cache-control']], [status, 'no-store'], accept)
    t.match(body, words)
    t.notMatch(body + JSON.stringify(headers), /Skerrow|Varnhagen|orcid|tide\.zip|secret/)
  }
}

t.test('a public object has a page for people and machines', async (t) => {
  const { get, repository } = await startWithSample(t)
  repository.metadataReads.length = 0
  const { statusCode, headers, body } = await get(`${PAGE}?utm_source=mail`)
  t.equal(statusCode, 200)
  t.match(headers, {
    'content-security-policy': /default-src 'none'.*frame-ancestors 'none'/,
    'cache-control': 'no-store',
    vary: 'Accept',
  })
  const shown = [
    CITATION,
    'missing because of storms',
    'Creative Commons Attribution 4.0',
    'Skerrow coast<span',
    'href="https://data.example.org/tide.zip"',
    `<meta name="citation_doi" content="${DOI}"/>`,
    '<meta name="citation_author" content="Ó Rinn, Tomás"/>',
    `<link rel="cite-as" href="https://doi.org/${DOI}"/>`,
  ]
  for (const text of shown) t.ok(body.includes(text), text)
  const links = [
    `<https://doi.org/${DOI}>; rel="cite-as"`,
    '<https://schema.org/Dataset>; rel="type"',
    `<${URL}?format=ris>; rel="describedby"; type="${FORMATS.ris}"`,
    '<https://orcid.org/0000-0002-1825-0097>; rel="author"',
    '<https://data.example.org/tide.zip>; rel="item"',
    'rel="license"',
  ]
  for (const link of links) t.match(headers.link, link)
  t.match(JSON.parse(/ld\+json">(.*?)<\/script>/.exec(body)[1]), {
    '@type': 'Dataset',
    name: TITLE,
    url: URL,
    creator: [{ '@type': 'Person', familyName: 'Varnhagen' }, {}, { '@type': 'Organization' }],
    spatialCoverage: [{ geo: [{ box: '53.2 -9.9 53.4 -9.6' }] }],
    distribution: [{ contentUrl: 'https://data.example.org/tide.zip' }],
  })
  t.same(repository.metadataReads, [], 'the record comes from the ledger')
  t.equal((await get('/doi/landing/doi:10.5072%2FFk2TiDe')).body, body, 'in any spelling')
})

t.test('each format comes by Accept and by its link', async (t) => {
  const { get, doi } = await startWithSample(t)
  const bodies = {}
  for (const [name, type] of Object.entries(FORMATS)) {
    const negotiated = await get(PAGE, `text/html;q=0.5, ${type}`)
    const linked = await get(`${PAGE}?format=${name}`, 'text/html')
    t.equal(negotiated.headers['content-type'], `${type}; charset=utf-8`)
    t.match(linked.headers['content-disposition'], /^attachment; filename="10.5072_fk2tide\./)
    t.equal(linked.body, (bodies[name] = negotiated.body))
  }
  t.equal(bodies.text, `${CITATION}\n`)
  t.equal(bodies['datacite-xml'], (await doi.preview(ID)).xml)
  t.match(JSON.parse(bodies['datacite-json']), { doi: DOI, titles: [{ title: TITLE }] })
  t.match(JSON.parse(bodies.csl), {
    type: 'dataset',
    author: [{ family: 'Varnhagen', given: 'Odile' }, {}, { literal: 'Skerrow Marine Station' }],
    issued: { 'date-parts': [[2021]] },
  })
  t.match(bodies.bibtex, '{Varnhagen, Odile and Ó Rinn, Tomás and {Skerrow Marine Station}}')
  t.match(bodies.ris, /^TY {2}- DATA\r\nTI {2}- Tide.*\r\nER {2}- \r\n$/s)

  t.match((await get(PAGE, 'image/png')).json(), { statusCode: 406, message: /x-bibtex/ })
  t.match(await get(`${PAGE}?format=pdf`), {
    statusCode: 400,
    body: 'format must be one of bibtex',
  })
})

t.test("users' text stays text in BibTeX and RIS", async (t) => {
  const para = 'One.</para><para>ER  - '
  const metadata = richEml({ title: HOSTILE, organisation: 'Fish and Game}', para: '@@' })
  const { get } = await startWithSample(t, { metadata: metadata.replace('@@', para) })
  const { body: bibtex } = await get(PAGE, FORMATS.bibtex)
  t.match(bibtex, ' and {Fish and Game\\textbraceright{}}},')
  t.match(
    bibtex,
    String.raw`\textbraceright{} \textbackslash{}input\textbraceleft{}x\textbraceright{} 5\% \& \$\_\textasciicircum{} 北京}},`,
  )
  const { body: ris } = await get(PAGE, FORMATS.ris)
  t.match(ris, 'AB  - One. ER - Counts')
  t.equal(ris.match(/^ER/gm).length, 1)
})

for (const registrar of REGISTRAR_NAMES) {
  t.test(`the page answers before ${registrar} has published the DOI`, async (t) => {
    const { app, doi, repository, sandbox } = await startHost(t, {
      'doi.registrar': registrar,
      'doi.assign': 'true',
      'doi.suffix': 'random',
    })
    const held = sandbox.hold(isWrite)
    await doi.onInsert(repository.put('1001'))
    const { path, body } = await held.arrived
    const [chosen] = /10\.5072\/fk2[\w-]+/i.exec(`${decodeURIComponent(path)} ${body}`)
    for (const name of [chosen, '1001']) {
      const page = await app.inject(`/doi/landing/${name}`)
      t.match(page, { statusCode: 200, body: /Tide pool census.*not registered yet/ })
    }
    held.release()
    await doi.flush()
    t.notMatch((await app.inject(`/doi/landing/${chosen}`)).body, 'not registered yet')
  })
}

t.test('an id that is a DOI has its page before the worker has reached it', async (t) => {
  const { get } = await startWithSample(t, {}, { 'doi.enabled': 'false' })
  t.match(await get(PAGE), { statusCode: 200, body: TITLE })
})

t.test('an id serves in place of the DOI, however long and odd', async (t) => {
  const { app, sandbox, save } = await startHost(t, {
    'doi.assign': 'true',
    'doi.url.metadata': 'https://repo.example.org/doi/landing/<IDENTIFIER>',
  })
  for (const id of ["a/b+c %2F?#;'é", `x/${'y'.repeat(798)}`]) {
    const { doi } = await save(id)
    const page = await app.inject(sandbox.record(doi).url.replace('https://repo.example.org', ''))
    t.match(page, { statusCode: 200, body: `https://doi.org/${doi}` })
  }
})

t.test('a private object is withdrawn at once, with no hook and no registrar', async (t) => {
  const { get, repository, sandbox } = await startWithSample(t)
  sandbox.fail({})
  repository.put(ID, { accessPolicy: PRIVATE })
  await assertNoDisclosure(t, get, 410, /has been withdrawn/)
  repository.put(ID, { accessPolicy: PUBLIC })
  t.equal((await get(PAGE)).statusCode, 200)
})

t.test('a deleted object leaves a tombstone with its citation alone', async (t) => {
  const { get, doi, sandbox } = await startWithSample(t)
  sandbox.fail({})
  await doi.onDelete(ID)
  const page = await get(PAGE)
  t.match(page, { statusCode: 410, body: CITATION })
  t.notMatch(page.body, /storms|tide\.zip/)
  t.match((await get(PAGE, FORMATS.ris)).json(), { code: 'DOI_DELETED', message: CITATION })
})

t.test('an object that was private before its deletion stays withdrawn', async (t) => {
  const { get, doi, save } = await startWithSample(t)
  await save(ID, { accessPolicy: PRIVATE })
  await doi.onDelete(ID)
  await doi.flush()
  await assertNoDisclosure(t, get, 410, /has been withdrawn/)
})

t.test('an object that was never public looks like one that does not exist', async (t) => {
  const { get, doi, repository } = await startWithSample(t, { accessPolicy: PRIVATE })
  const { body } = await get('/doi/landing/10.5072/fk2none')
  const reserved = await doi.generateIdentifier('DOI')
  for (const name of [DOI, ID, reserved, 'no-such-id', '10.5072/a%00b', '', 'x'.repeat(900)])
    t.match(await get(`/doi/landing/${name}`), { statusCode: 404, body }, name.slice(0, 30))
  await assertNoDisclosure(t, get, 404)
  t.same(repository.metadataReads, [])

  repository.getObject = () => Promise.reject(new Error('down'))
  t.equal((await get(PAGE)).statusCode, 404, 'also while the host is down')
  await doi.onDelete(ID)
  t.equal((await get(PAGE)).statusCode, 404, 'and once it is deleted')
})

t.test('a host that fails, or does not know the object, gives 503', async (t) => {
  const { get, repository, logs } = await startWithSample(t)
  repository.objects.delete(ID)
  await assertNoDisclosure(t, get, 503)
  repository.getObject = () => Promise.reject(new Error('secret'))
  await assertNoDisclosure(t, get, 503)
  t.ok(logs.some(({ msg }) => /landing page cannot be shown.*secret/.test(msg)))
})

t.test('versions link to each other, and a series never shows a head gone private', async (t) => {
  const [series, second] = ['doi:10.5072/FK2ALL', 'doi:10.5072/FK2TWO']
  const { get, save, doi, repository } = await startWithSample(t, { seriesId: series })
  await doi.reload({ 'doi.enabled': 'false' })
  repository.put(ID, { obsoletedBy: second, accessPolicy: PRIVATE })
  repository.put(second, { obsoletes: ID, seriesId: series, metadata: eml('Second census') })
  const { body } = await get(`/doi/landing/${series}`)
  t.match(body, 'Second census')
  t.notMatch(body, 'Skerrow')

  await doi.reload({ 'doi.enabled': 'true' })
  await save(ID, { accessPolicy: PUBLIC })
  await save(second)
  t.match((await get(PAGE)).body, 'newer version: <a href="https://doi.org/10.5072/fk2two"')
  t.match(
    (await get(`/doi/landing/${second}`)).body,
    `Earlier version</dt><dd><a href="https://doi.org/${DOI}"`,
  )
})

t.test('a record that was taken over is shown where ours would be only fallbacks', async (t) => {
  const { get, sandbox, save } = await startWithSample(t)
  const xml = sandbox.record(DOI).xml.replace(/fk2tide/i, 'FK2OLD')
  sandbox.seed({ doi: '10.5072/fk2old', url: 'https://old.example.org/1', xml })
  await save('doi:10.5072/FK2OLD', { formatId: 'text/csv' })
  t.match((await get('/doi/landing/10.5072/fk2old')).body, TITLE)
})

t.test('files are listed a page at a time', async (t) => {
  const { get, repository } = await startWithSample(t)
  repository.listFiles = listing(250)
  const first = await get(PAGE)
  t.match(first.body, '<a href="https://repo.example.org/files/1">counts/pool 1.csv</a>')
  t.match(first.body, /SHA-256 9f86d081.*48 kB.*Files 1–100 of 250/)
  t.ok(first.headers.link.length < 3000, 'the Link header stays within what proxies take')
  const { body } = await get(`${PAGE}?page=3`)
  t.match(body, /pool 250\.csv.*Files 201–250 of 250.*rel="prev"/)
  t.notMatch(body, 'rel="next"')
  t.match((await get(`${PAGE}?page=9`)).body, 'The list ends on page 3')
  t.match(await get(`${PAGE}?page=0`), { statusCode: 400, body: 'page must be' })

  repository.listFiles = () => Promise.reject(new Error('down'))
  t.match(await get(PAGE), { statusCode: 200, body: /files is not available.*Get the data/ })
})

t.test('terms of use that stand in place of a licence are folded away', async (t) => {
  const terms = 'Cite the station in whatever you publish. '.repeat(5).trim()
  const rights = `<intellectualRights><para>${terms}</para></intellectualRights>`
  const metadata = richEml().replace(/<licensed>.*<\/licensed>/s, rights)
  const { get } = await startWithSample(t, { metadata })
  t.match((await get(PAGE)).body, `<summary>Terms of use</summary>${terms}`)
})

t.test('only http and https addresses become links', async (t) => {
  const metadata = richEml().replace(/https:\/\/creativecommons[^<]+/, 'javascript:alert(1)')
  const { get, repository } = await startWithSample(t, { metadata, dataUrl: 'javascript:alert(2)' })
  t.notMatch((await get(PAGE)).body, /="javascript:/)
  const urls = ['data:text/html,x', '//elsewhere.example.org', '/\t/elsewhere.example.org']
  const files = urls.map((url) => ({ path: 'listed', size: 1, url }))
  repository.listFiles = async () => ({ total: files.length, files })
  t.equal((await get(PAGE)).body.match(/<td>listed</g).length, 3)
})

t.test('links follow the route prefix and the path that a proxy takes off', async (t) => {
  const properties = { 'doi.siteUrl': 'https://example.org/data' }
  const { get } = await startWithSample(t, {}, properties, { options: { routePrefix: '/pid' } })
  const { body } = await get(`/pid/landing/${DOI}`)
  t.match(body, 'href="/data/pid/assets/base.css"')
  t.match(body, `rel="canonical" href="https://example.org/data/pid/landing/${DOI}"`)
})

t.test('polling tells each caller as much as is theirs to know', async (t) => {
  const authenticate = ({ headers: { from } }) => from && { subject: from, admin: from === 'root' }
  const host = await startHost(t, { 'doi.assign': 'true' }, { options: { authenticate } })
  const { app, repository, sandbox, save } = host
  const poll = (id, from) =>
    app.inject({ url: `/doi/objects/${encodeURIComponent(id)}`, headers: from ? { from } : {} })

  for (const id of ['1001', 'a/b+c d%', 'z'.repeat(800)]) {
    const { doi } = await save(id, { rightsHolder: 'ada' })
    const landingUrl = `https://repo.example.org/doi/landing/${doi}`
    t.same((await poll(id)).json(), { doi, state: 'registered', landingUrl })
    t.match((await poll(doi)).json(), { doi }, 'also by its DOI')
  }
  t.equal((await app.inject('/doi/objects/a/b+c%20d%25')).statusCode, 200, 'with a bare slash')
  t.match((await poll('z'.repeat(801))).json(), { statusCode: 400, message: /too long/ })

  sandbox.fail({ status: 400, body: 'error: bad request - secret' })
  await save('refused', { rightsHolder: 'ada' })
  for (const from of [undefined, 'bob'])
    t.same((await poll('refused', from)).json(), { doi: null, state: 'failed' })
  for (const from of ['ada', 'root'])
    t.match((await poll('refused', from)).json(), { error: /secret/, warnings: [] })

  repository.put('1001', { accessPolicy: PRIVATE })
  const { body } = await poll('no-such-id')
  for (const from of [undefined, 'bob'])
    t.match(await poll('1001', from), { statusCode: 404, body })
  for (const from of ['ada', 'root']) t.equal((await poll('1001', from)).statusCode, 200)

  repository.getObject = () => Promise.reject(new Error('secret'))
  for (const id of ['1001', 'no-such-id']) {
    const answer = await poll(id)
    t.same([answer.statusCode, answer.headers['cache-control']], [503, 'no-store'])
    t.notMatch(answer.body, 'secret')
  }
  t.equal((await poll('1001', 'root')).statusCode, 200)
})
