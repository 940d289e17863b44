import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import t from 'tap'
import { ALL_PROPERTIES } from '#plugin/built-in.js'
import { LiveSettings } from '#plugin/core/config/live-settings.js'
import '../../../../examples/no-real-registrar.js'

/** The settings that the first of these files gives. `FOLDER` stands for where they are. */
async function settingsOf(t, files, environment = {}) {
  const folder = t.testdir()
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(
      join(folder, name),
      Buffer.isBuffer(text) ? text : text.replaceAll('FOLDER', folder),
    )
  }
  Object.assign(process.env, environment)
  t.teardown(() => Object.keys(environment).forEach((name) => delete process.env[name]))
  return LiveSettings.preliminary(ALL_PROPERTIES, join(folder, Object.keys(files)[0]))
}

const PREFIX = 'identifier.doi.prefix'
const SEPARATOR = 'identifier.doi.namespaceseparator'
const STOCK = { 'dspace.cfg': `${PREFIX} = 10.5072\n${SEPARATOR} = dspace/\n` }
const LOCAL = `${PREFIX} = 10.13016\n`

for (const [name, files, shoulder, environment] of [
  ['local.cfg lies over dspace.cfg', { 'local.cfg': LOCAL, ...STOCK }, '10.13016/dspace/'],
  ['also where dspace.cfg is named', { ...STOCK, 'local.cfg': LOCAL }, '10.13016/dspace/'],
  ['a blank value overrides', { 'local.cfg': `${LOCAL}${SEPARATOR} =`, ...STOCK }, '10.13016/'],
  [
    'a file includes others, relative to itself',
    {
      'local.cfg': 'dir = more\ninclude = ${dir}/a.cfg\nincludeoptional = none.cfg',
      'more/a.cfg': 'include = b.cfg',
      'more/b.cfg': LOCAL,
    },
    '10.13016/',
  ],
  [
    'a variable wins',
    { 'local.cfg': LOCAL },
    '10.1234/',
    { identifier__P__doi__P__prefix: '10.1234' },
  ],
  [
    'a reference reaches across files and variables',
    {
      'local.cfg': 'my-prefix = 10.1\nown = m',
      'dspace.cfg': `${PREFIX} = \${my-prefix}\n${SEPARATOR} = \${own}\${env:PART}`,
    },
    '10.1234/m2',
    { my__D__prefix: '10.1234', PART: '2' },
  ],
  [
    'the first of a repeated key counts',
    { 'local.cfg': `${LOCAL}${PREFIX} = 10.1234` },
    '10.13016/',
  ],
  ['the first of a list counts', { 'local.cfg': `${PREFIX} = 10.13016, 10.1234` }, '10.13016/'],
  [
    'a comment may stand inside a continued value',
    { 'local.cfg': `${PREFIX}: 10.13\\\r\n# no\r\n  016` },
    '10.13016/',
  ],
  [
    'a .properties file stands alone, and its last line counts',
    { 'doi.properties': `${LOCAL}${PREFIX} = 10.1234\ninclude = none.cfg`, ...STOCK },
    '10.1234/',
    { identifier__P__doi__P__prefix: '10.9999' },
  ],
]) {
  t.test(`DSpace's files: ${name}`, async (t) => {
    t.equal((await settingsOf(t, files, environment)).shoulders[0].start, shoulder)
  })
}

t.test("commas split DSpace's own values unless escaped, and not the plugin's", async (t) => {
  const text = String.raw`crosswalk.dissemination.DataCite.publisher = Northmere\, Library, Other
identifier.doi.password = a\,b\q\\c
doi.dspace.user = doi@example.org
doi.dspace.password = a,b\,c
doi.dspace.include = 1903/1, 1903/2
doi.dspace.include = 1903/3`
  t.has(await settingsOf(t, { 'local.cfg': text }), {
    publisher: 'Northmere, Library',
    password: String.raw`a,b\q\c`,
    dspacePassword: 'a,b,c',
    dspaceInclude: ['1903/1', '1903/2', '1903/3'],
  })
})

t.test("DSpace's addresses are not looked at by a host that does not use them", async (t) => {
  t.equal(
    (await settingsOf(t, { 'local.cfg': 'dspace.server.url = ${unset}/server' })).dspaceUrl,
    undefined,
  )
})

const laughs = [...'abcdefghi'].map((key, at) => `${key} = ${`\${${'bcdefghij'[at]}}`.repeat(30)}`)

for (const [text, message] of [
  ['include = none.cfg', /local\.cfg includes .*none\.cfg, which does not exist/],
  ['include = local.cfg', /include each other/],
  ['doi.enabled = false\ndoi.enabled = true', /doi\.enabled is set twice/],
  [`${laughs.join('\n')}\nj = x\ndoi.publisher = \${a}`, /doi\.publisher is .*unset property/],
  ['DOI.ADMIN.TOKEN = x', /Did you mean doi\.admin\.token\?/],
  ['doi.enabled = "true"', /expected true or false\. The cause is the quotes.*remove the quotes/],
  ['doi.enabled = true # for now', /The cause is the # comment.*on a line of its own/],
  ['doi.concurrency = 4#four', /The cause is the # comment/],
  ["doi.baseUrl = 'http://127.0.0.1' # mine", /The cause is the quotes and the # comment/],
  ['doi.repository = dspace # ours', /doi\.repository is .*The cause is the # comment/],
  ['doi.database = “mysql://me:hunter2@db/x”', /^(?!.*hunter2).*The cause is the quotes/],
  [`${PREFIX} = 10.13016 # ours`, /cause is the # comment/],
  ['doi.enabled = maybe', /expected true or false$/],
]) {
  t.test(`${JSON.stringify(text.slice(-50))} is refused with its cause`, async (t) => {
    await t.rejects(settingsOf(t, { 'local.cfg': text }), { code: 'DOI_BAD_SETTING', message })
  })
}

for (const name of ['doi.properties', 'local.cfg']) {
  t.test(
    `a value in another code page is refused in ${name}, if the plugin refers to it`,
    async (t) => {
      const inCyrillic = 'dspace.name = \xc0\xf0\xf5\xe8\xe2\ndoi.publisher = '
      const read = (publisher) =>
        settingsOf(t, { [name]: Buffer.from(inCyrillic + publisher, 'latin1') })
      await t.rejects(read('${dspace.name}'), /dspace\.name is in neither UTF-8 nor Latin-1/)
      t.equal((await read('Biblioth\xe8que')).publisher, 'Bibliothèque')
    },
  )
}

const TEMPLATE = 'guid.doi.uritemplate.metadata=/view/<IDENTIFIER>\n'
const INTERNAL = 'doi.nodeUrl=http://127.0.0.1:8080/metacat/d1/mn\n'
const DEFAULTS = `${TEMPLATE}server.name=localhost\nserver.port=443\nserver.https=true\nguid.doi.password=\napplication.sitePropertiesDir=FOLDER/config\n`
const SITE = `${INTERNAL}server.name=repo.example.org\nguid.doi.doishoulder.1=doi:10.5063/F1\n`

for (const [name, files, path = 'view'] of [
  [
    'the defaults name its folder',
    { 'metacat.properties': DEFAULTS, 'config/metacat-site.properties': SITE },
  ],
  [
    'it lies beside the defaults',
    { 'metacat.properties': DEFAULTS, 'metacat-site.properties': SITE },
  ],
  [
    'it names the folder of the defaults',
    {
      'metacat-site.properties': `${SITE}application.deployDir=FOLDER/apps\napplication.context=knb`,
      'apps/knb/WEB-INF/metacat.properties': DEFAULTS,
    },
  ],
  ['the defaults are on another machine', { 'metacat-site.properties': SITE }, 'metacatui/view'],
  [
    'it stands alone, with a port left over from Metacat 2',
    { 'metacat-site.properties': `${SITE}server.httpSSLPort=8443` },
    'metacatui/view',
  ],
]) {
  t.test(`Metacat's site file lies over its defaults where ${name}`, async (t) => {
    t.has(await settingsOf(t, files, { METACAT_GUID_DOI_PASSWORD: 'from Helm' }), {
      metadataUrl: `https://repo.example.org/${path}/<IDENTIFIER>`,
      shoulders: [{ start: '10.5063/f1' }],
      password: 'from Helm',
    })
  })
}

t.test("the plugin's own password wins over Metacat's variable", async (t) => {
  const settings = await settingsOf(
    t,
    { 'doi.properties': 'doi.password=own' },
    { METACAT_GUID_DOI_PASSWORD: 'other' },
  )
  t.equal(settings.password, 'own')
})

for (const [lines, origin] of [
  ['server.name=a.example.org server.port=8080 server.https=false', 'http://a.example.org:8080'],
  ['server.name=a.example.org server.port=80 server.https=true', 'https://a.example.org'],
  ['server.name=a.example.org server.httpPort=80 server.httpSSLPort=443', 'https://a.example.org'],
  [
    'server.name=a.example.org server.httpPort=8080 server.httpSSLPort=8443',
    'https://a.example.org:8443',
  ],
  ['server.name=a.example.org doi.siteUrl=https://b.example.org', 'https://a.example.org'],
  ['server.name=localhost doi.siteUrl=https://b.example.org/dois', 'https://b.example.org'],
  ['server.name=localhost', 'http://127.0.0.1:8080'],
]) {
  t.test(`with ${lines}, a relative template starts at ${origin}`, async (t) => {
    const text = TEMPLATE + INTERNAL + lines.replaceAll(' ', '\n')
    t.equal(
      (await settingsOf(t, { 'doi.properties': text })).metadataUrl,
      `${origin}/view/<IDENTIFIER>`,
    )
  })
}
