import { readFileSync } from 'node:fs'
import t from 'tap'
import { ALL_PROPERTIES } from '#plugin/built-in.js'
import { propertyReference } from '#plugin/core/config/reference.js'
import { parseSettings } from '#plugin/core/config/settings.js'
import { environmentOf } from '#plugin/core/sync/environment.js'

const parse = (properties, environment = {}, defaults) =>
  parseSettings({ table: ALL_PROPERTIES, properties, environment, defaults })

t.test("the defaults are Metacat's", async (t) => {
  t.has(parse({}), {
    enabled: false,
    registrar: 'ezid',
    baseUrl: 'https://ezid.cdlib.org',
    username: 'apitest',
    password: 'apitest',
    shoulders: [{ spelled: 'doi:10.5072/FK2' }],
    suffix: 'registrar',
    assign: false,
    legacyIds: true,
    database: { dialect: 'sqlite', file: 'doi.sqlite' },
  })
})

for (const family of ['guid.ezid', 'guid.doi']) {
  t.test(`Metacat's ${family}.* properties are read`, async (t) => {
    const settings = parse({
      [`${family}.enabled`]: 'true',
      [`${family}.baseurl`]: 'https://ezid-stg.cdlib.org/',
      [`${family}.password`]: 'secret',
      [`${family}.doishoulder.1`]: 'doi:10.5063/F1',
      [`${family}.doishoulder.2`]: '',
      [`${family}.doishoulder.10`]: 'doi:10.5063/AA',
      [`${family}.uritemplate.metadata`]: '/metacatui/view/<IDENTIFIER>',
      'guid.doi.autoPublish': 'true',
      'guid.doiservice.plugin.class': 'edu.ucsb.nceas.metacat.doi.ezid.EzidDOIService',
      'dataone.nodeName': '',
      'dataone.nodeId': 'urn:node:EXAMPLE',
      'database.user': 'not ours',
      'doi.nodeUrl': 'https://repo.example.org/metacat/d1/mn/v2/',
    })
    t.has(settings, {
      enabled: true,
      baseUrl: 'https://ezid-stg.cdlib.org',
      password: 'secret',
      publisher: 'urn:node:EXAMPLE',
      nodeUrl: 'https://repo.example.org/metacat/d1/mn',
      metadataUrl: 'https://repo.example.org/metacatui/view/<IDENTIFIER>',
    })
    t.strictSame(
      settings.shoulders.map(({ start }) => start),
      ['10.5063/f1', '10.5063/aa'],
    )
  })
}

t.test("DSpace's properties choose MDS, assignment and the suffix", async (t) => {
  const dspace = {
    'dspace.name': 'Open Archive',
    'identifier.doi.user': 'ABC.DEF',
    'identifier.doi.prefix': '10.13016',
    'identifier.doi.namespaceseparator': 'm2',
    'identifier.doi.datacite.host': 'mds.test.datacite.org',
    'crosswalk.dissemination.DataCite.publisher': '${dspace.name}',
    'crosswalk.dissemination.DataCite.dataManager': 'The library',
  }
  t.has(parse(dspace), {
    registrar: 'datacite-mds',
    baseUrl: 'https://mds.test.datacite.org',
    username: 'ABC.DEF',
    shoulders: [{ start: '10.13016/m2' }],
    publisher: 'Open Archive',
    assign: true,
    legacyIds: false,
    suffix: 'sequential',
    crosswalk: { dataManager: 'The library' },
  })
  t.equal(parse({ ...dspace, 'identifier.doi.mintRandom': 'true' }).suffix, 'random')
  t.equal(parse({ 'identifier.doi.mintRandom': 'false' }).suffix, 'sequential')
  t.equal(parse({ 'doi.registrar': 'datacite-rest' }).suffix, 'random')
})

t.test(
  "the environment wins over a key, a key over its alias, and that over the host's default",
  async (t) => {
    const alias = { 'guid.doi.username': 'alias' }
    const both = { ...alias, 'doi.username': 'key' }
    const defaults = { 'doi.username': 'host' }
    t.equal(parse(both, { DOI_USERNAME: 'variable' }, defaults).username, 'variable')
    t.equal(parse(both, {}, defaults).username, 'key')
    t.equal(parse(alias, {}, defaults).username, 'alias')
    t.equal(parse({}, {}, defaults).username, 'host')
    t.equal(parse({}, { DOI_BASE_URL: 'http://127.0.0.1:1' }).baseUrl, 'http://127.0.0.1:1')
    t.equal(parse({}, { DOI_SHOULDER_2: 'doi:10.1234/X' }).shoulders.length, 2)
  },
)

for (const [properties, message] of [
  [
    { 'doi.shoulder.1': '10.5072' },
    'doi.shoulder.1 is "10.5072": expected a shoulder such as doi:10.5072/FK2',
  ],
  [{ 'guid.doi.enabled': 'ture' }, 'guid.doi.enabled is "ture": expected true or false'],
  [{ 'doi.baseurl': 'x' }, 'doi.baseurl is not a known property. Did you mean doi.baseUrl?'],
  [{ 'doi.shoulder': 'doi:10.5072/FK2' }, 'Did you mean doi.shoulder.1?'],
  [{ 'doi.enabled': 'true' }, 'doi.publisher is not set'],
  [{ 'doi.registrar': 'crossref' }, 'doi.registrar is "crossref": expected one of ezid'],
  [{ 'doi.concurrency': '0' }, 'doi.concurrency is "0": expected a whole number from 1'],
  [{ 'doi.timeoutMs': '5s' }, 'doi.timeoutMs is "5s"'],
  [{ 'doi.url.data': 'https://example.org/view' }, /doi\.url\.data is .*<IDENTIFIER>/],
  [
    { 'doi.enabled': 'true', 'doi.url.data': '/<IDENTIFIER>' },
    /doi\.url\.data is the path .*set doi\.nodeUrl/,
  ],
  [{ 'doi.crosswalk.type.Poster': 'Plakat' }, 'doi.crosswalk.type.Poster is "Plakat"'],
  [
    { 'crosswalk.dissemination.DataCite.publisher': '${dspace.name}' },
    'unset property. Set doi.publisher',
  ],
  [{ 'guid.doi.autoPublish': 'false' }, 'guid.doi.autoPublish is false'],
  [
    { 'guid.doiservice.plugin.class': 'x.OstiDOIService' },
    'guid.doiservice.plugin.class is "x.OstiDOIService"',
  ],
  [{ 'doi.strict': '?', 'doi.assign': '?' }, /doi\.assign is .*\ndoi\.strict is/],
]) {
  t.test(`${JSON.stringify(properties)} is refused by name`, async (t) => {
    t.throws(() => parse(properties), { code: 'DOI_BAD_SETTING', message })
  })
}

t.test('no message and no listing shows a password', async (t) => {
  const message = /^(?!.*hunter2).*doi\.(baseUrl|database) is/s
  t.throws(() => parse({ 'doi.baseUrl': 'https://me:hunter2@example.org' }), { message })
  t.throws(() => parse({ 'doi.baseUrl': 'https://me:a/hunter2@example.org' }), { message })
  t.throws(() => parse({ 'doi.database': 'oracle://me:hunter2@db/x' }), { message })
  const { inForce } = parse({
    'guid.doi.password': 'hunter2',
    'doi.database': 'mysql://me:hunter2@db/x',
  })
  t.notMatch(JSON.stringify(inForce), 'hunter2')
  t.equal(inForce['doi.password'].source, 'guid.doi.password')
})

t.test('test and production are told apart by host and shoulder', async (t) => {
  const of = (baseUrl, shoulder) =>
    environmentOf(parse({ 'doi.baseUrl': baseUrl, 'doi.shoulder.1': shoulder }))
  t.equal(of('https://ezid.cdlib.org', 'doi:10.5072/FK2'), 'a test registrar')
  t.equal(of('https://ezid.cdlib.org', 'doi:10.5063/F1'), 'a production registrar')
  t.equal(of('https://ezid-stg.cdlib.org', 'doi:10.5063/F1'), 'a test registrar')
  t.equal(of('https://api.test.datacite.org', 'doi:10.1234/'), 'a test registrar')
  t.equal(of('https://mds.datacite.org', 'doi:10.1234/'), 'a production registrar')
  t.match(of('http://127.0.0.1:8080', 'doi:10.1234/'), /^a sandbox/)
})

t.test('the reference page is current (npm run docs writes it)', async (t) => {
  t.ok(readFileSync('docs/properties.md', 'utf8').includes(propertyReference(ALL_PROPERTIES)))
})

t.test("Metacat's autoPublish is its own affair while it keeps its DOI code", async (t) => {
  const read = (more) => () =>
    parseSettings({
      table: ALL_PROPERTIES,
      properties: { 'guid.doi.autoPublish': 'false', ...more },
      environment: {},
    })
  t.throws(read({}), /autoPublish is false/)
  t.doesNotThrow(read({ 'doi.dataone.companion': 'true' }))
})
