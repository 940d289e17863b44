import { execFile } from 'node:child_process'
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import t from 'tap'
import { CuratorsReport } from '#plugin/cli/convert-report.js'
import { loadCrosswalkModules } from '#plugin/core/config/crosswalk-modules.js'
import { converted, emlWith, fixture, fixturePath, itemWith } from '../../support/sources.js'

const MAIN = fileURLToPath(import.meta.resolve('#plugin/cli/main.js'))

function convert(args, { cwd, input = '' } = {}) {
  return new Promise((resolve) => {
    const done = (error, stdout, stderr) => resolve({ status: error?.code ?? 0, stdout, stderr })
    execFile(process.execPath, [MAIN, 'convert', ...args], { cwd, env: {} }, done).stdin.end(input)
  })
}

/** Outside the project, where nothing can resolve `fastify-doi`. */
function folderWith(t, files) {
  const folder = mkdtempSync(join(tmpdir(), 'fastify-doi-'))
  t.teardown(() => rmSync(folder, { recursive: true }))
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content)
  return folder
}

t.test('the record goes to standard output and warnings to standard error', async (t) => {
  const file = fixturePath('eml/orcid-forms.xml')
  const { status, stdout, stderr } = await convert([
    file,
    '--doi',
    'doi:10.5072/TEST',
    '--publisher',
    'Example Data Repository',
  ])
  t.equal(status, 0)
  t.equal(stdout, (await converted(readFileSync(file))).xml)
  t.match(stderr, /^\S+orcid-forms\.xml: warning: line 12, .*\n.*warning: line 14, .*\n$/)
})

t.test('system metadata supplies the DOI, the fallbacks and the links, here as JSON', async (t) => {
  const flags = [
    '--system-metadata',
    fixturePath('dataone/system-metadata.xml'),
    '--node-url',
    'https://mn.example.org',
    '--json',
  ]
  const { stdout } = await convert(['-', ...flags, '--set', 'doi.crosswalk.type.Poster=Text'], {
    input: '{ "dc.type": "Poster" }',
  })
  t.match(JSON.parse(stdout), {
    doi: '10.5072/fk2/lagoon.4.2',
    creators: [{ name: 'Odile Müller' }],
    publicationYear: 2019,
    types: { resourceTypeGeneral: 'Text' },
    relatedIdentifiers: [
      { relationType: 'IsVersionOf' },
      { relatedIdentifier: 'https://mn.example.org/v2/object/lagoon.4.1' },
    ],
  })
})

t.test('--to chooses the format', async (t) => {
  const item = JSON.stringify({
    'dc.title': 'Tides',
    'dc.contributor.author': 'Lee, Ada',
    'dc.date.issued': '2019',
    'dc.type': 'Dataset',
  })
  const cwd = folderWith(t, { 'tides.json': item })
  const url = 'https://doi.org/10.5072/tides'
  const convertTo = (format, ...flags) =>
    convert(
      ['tides.json', '--doi', '10.5072/tides', '--publisher', 'Bay Lab', '--to', format, ...flags],
      { cwd },
    )
  const printed = {}
  for (const format of ['bibtex', 'ris', 'csl', 'json-ld', 'text', 'datacite-json']) {
    const { status, stdout } = await convertTo(format)
    t.equal(status, 0, format)
    printed[format] = stdout
  }

  t.strictSame(printed.bibtex.split('\n'), [
    '@misc{10.5072/tides,',
    '  author = {Lee, Ada},',
    '  title = {{Tides}},',
    '  year = {2019},',
    '  publisher = {{Bay Lab}},',
    '  type = {Dataset},',
    '  doi = {10.5072/tides},',
    `  url = {${url}}`,
    '}',
    '',
  ])
  t.strictSame(printed.ris.split(/\r?\n/), [
    'TY  - DATA',
    'TI  - Tides',
    'AU  - Lee, Ada',
    'PY  - 2019',
    'PB  - Bay Lab',
    'DO  - 10.5072/tides',
    `UR  - ${url}`,
    'ER  - ',
    '',
  ])
  t.strictSame(JSON.parse(printed.csl), {
    id: url,
    type: 'dataset',
    title: 'Tides',
    author: [{ family: 'Lee', given: 'Ada' }],
    issued: { 'date-parts': [[2019]] },
    publisher: 'Bay Lab',
    DOI: '10.5072/tides',
    URL: url,
  })
  t.hasStrict(JSON.parse(printed['json-ld']), {
    '@context': 'https://schema.org',
    '@type': 'Dataset',
    '@id': url,
    name: 'Tides',
    creator: [{ '@type': 'Person', givenName: 'Ada', familyName: 'Lee' }],
    publisher: { '@type': 'Organization', name: 'Bay Lab' },
    datePublished: '2019',
  })
  t.equal(printed.text, `Lee, Ada (2019). Tides [Dataset]. Bay Lab. ${url}\n`)
  t.hasStrict(JSON.parse(printed['datacite-json']), {
    doi: '10.5072/tides',
    creators: [{ name: 'Lee, Ada', nameType: 'Personal' }],
    titles: [{ title: 'Tides' }],
    publisher: { name: 'Bay Lab' },
    publicationYear: 2019,
    types: { resourceTypeGeneral: 'Dataset' },
  })

  await t.test("--out gives each file its format's ending", async (t) => {
    for (const [format, ending] of [
      ['bibtex', 'bib'],
      ['ris', 'ris'],
      ['csl', 'csl.json'],
      ['json-ld', 'jsonld'],
      ['text', 'txt'],
      ['datacite-json', 'json'],
    ]) {
      const name = `tides.datacite.${ending}`
      t.hasStrict(await convertTo(format, '--out', format), { status: 0, stdout: '' })
      t.strictSame(readdirSync(join(cwd, format)), [name])
      t.equal(readFileSync(join(cwd, format, name), 'utf8'), printed[format])
    }
  })

  await t.test('an unknown format is refused, and the known ones are listed', async (t) => {
    const { status, stdout, stderr } = await convertTo('marc')
    t.strictSame([status, stdout], [1, ''])
    t.match(
      stderr,
      /'marc' is invalid.* bibtex, ris, csl, datacite-xml, datacite-json, json-ld, text/,
    )
  })
})

t.test('a refusal is one line that names the cause, and exit status 1', async (t) => {
  const cwd = folderWith(t, { 'undated.xml': emlWith('') })
  for (const [args, cause] of [
    [['undated.xml'], /--year/],
    [['undated.xml', '--system-metadata', 'undated.xml'], /not DataONE system metadata/],
    [['undated.xml', '--crosswalk', 'absent.ts'], /absent\.ts cannot be read/],
    [['undated.xml', '--max-bytes', '10'], /limit of 10 bytes/],
  ]) {
    const { status, stdout, stderr } = await convert(args, { cwd })
    t.strictSame([status, stdout, stderr.split('\n').length], [1, '', 2])
    t.match(stderr, cause)
  }
})

t.test('a bad file among several holds up no other, and no file is overwritten', async (t) => {
  const cwd = folderWith(t, {
    'a.xml': fixture('eml/full.xml'),
    'a.json': fixture('datacite/rest-reply.json'),
    'b.xml': '',
    '.hidden': '',
  })
  const printed = await convert(['.', 'absent.xml', '--publisher', 'P'], { cwd })
  t.equal(printed.status, 1)
  t.strictSame(printed.stdout.match(/<!-- .* -->/g), ['<!-- a.json -->', '<!-- a.xml -->'])
  t.match(
    printed.stderr,
    /^b\.xml: error: .*empty.*\nabsent\.xml: error: no such file.*\n2 converted, 2 refused\n$/,
  )

  t.equal((await convert(['.', '--out', 'out'], { cwd })).stdout, '')
  t.strictSame(readdirSync(join(cwd, 'out')), ['a.2.datacite.xml', 'a.datacite.xml'])
})

t.test("the guide's examples run from any folder, and are explained", async (t) => {
  const guide = readFileSync(new URL('../../../docs/crosswalks.md', import.meta.url), 'utf8')
  const examples = [...guide.matchAll(/```ts\n\/\/ (\S+)\n(.*?)```/gs)].map(([, name, code]) => [
    name,
    code,
  ])
  const cwd = folderWith(t, {
    ...Object.fromEntries(examples),
    'record.xml': `<codeBook><stdyDscr><citation><rspStmt><AuthEnty>Lee, Ada</AuthEnty></rspStmt>
      <titlStmt><titl>Tides</titl></titlStmt><distStmt><distDate date="2019"/></distStmt></citation><stdyInfo><abstract>Water levels.</abstract>
      <notes>Ask first.</notes><sumDscr><collDate event="single" date="2019-03-24"/><geoBndBox>
      <westBL>55</westBL><eastBL>56</eastBL><northBL>-21</northBL><southBL>-22</southBL></geoBndBox></sumDscr></stdyInfo></stdyDscr></codeBook>`,
  })
  const [, command] = /^npx fastify-doi convert (.*)$/m.exec(guide)
  const { status, stdout, stderr } = await convert(
    command.match(/'.*'|\S+/g).map((word) => word.replaceAll("'", '')),
    { cwd },
  )
  t.equal(status, 0)
  t.match(
    stdout,
    /Lee, Ada.*>Tides<.*>Bay Lab<.*"Collected">2019-03-24<.*Water levels\..*<southBoundLatitude>-22</s,
  )
  t.match(stderr, /titles\n +line 2 +each\(stdyDscr\/citation\/titlStmt\/titl\) +→ +Tides\n/)
  t.match(stderr, /no rule read\n +line 3 +stdyDscr\/stdyInfo\/notes\n$/)

  const crosswalks = await loadCrosswalkModules([join(cwd, 'ours.ts')])
  const { record } = await converted(itemWith({ 'dc.subject': 'tides', 'local.keyword': 'pier' }), {
    crosswalks,
  })
  t.strictSame(record.subjects, [
    { subject: 'tides' },
    { subject: 'pier', subjectScheme: 'Campus terms' },
  ])
  const typed = await converted(itemWith({ 'dc.type': 'Map' }), {
    crosswalks: await loadCrosswalkModules([join(cwd, 'types.ts')]),
  })
  t.equal(typed.record.resourceType.resourceTypeGeneral, 'Image')
  const both = await converted(itemWith({ 'dc.type': 'Map', 'local.keyword': 'pier' }), {
    crosswalks: await loadCrosswalkModules([join(cwd, 'both.ts')]),
  })
  t.match(both.record, {
    resourceType: { resourceTypeGeneral: 'Image' },
    subjects: [{ subject: 'pier' }],
  })
})

t.test('a crosswalk file may be any kind of module, and import files beside it', async (t) => {
  const make = (name) => `crosswalk('${name}', { xml: 'x' }, {})`
  const imports = "import { crosswalk } from 'fastify-doi/crosswalks'\n"
  const files = {
    'a.js': `${imports}export default [${make('a')}, ${make('b')}]`,
    'c.mjs': `${imports}export const c = ${make('c')}\nexport const other = 1`,
    'd.cjs': `const { crosswalk } = require('fastify-doi/crosswalks')\nmodule.exports = ${make('d')}`,
    'e.ts': "export { e as default } from './shared.js'",
    'f.js': "export { c as default } from './c.mjs'",
  }
  const folder = folderWith(t, {
    ...files,
    'shared.ts': `${imports}export const e: unknown = ${make('e')}`,
  })
  const load = async (...names) =>
    (await loadCrosswalkModules(names.map((name) => join(folder, name)))).map(({ name }) => name)
  t.strictSame(await load(...Object.keys(files)), ['a', 'b', 'c', 'd', 'e', 'c'])

  writeFileSync(join(folder, 'a.js'), `${imports}export default ${make('edited')}`)
  t.strictSame(await load('a.js'), ['edited'])
})

t.test(
  'a crosswalk that an earlier one keeps from being used is named, with that one',
  async (t) => {
    const extending = (name) =>
      `import { ${name} } from 'fastify-doi/crosswalks'\nexport default ${name}.extend({})`
    const folder = folderWith(t, {
      'a.js': extending('eml'),
      'b.js': extending('eml'),
      'c.js': extending('iso'),
    })
    const warningsOf = async (paths, earlier) => {
      const warnings = []
      await loadCrosswalkModules(paths, { folder, earlier, warn: (text) => warnings.push(text) })
      return warnings
    }
    t.match(await warningsOf(['a.js', 'c.js', 'b.js']), {
      length: 1,
      0: /"eml" in b\.js is never used, since an earlier one in a\.js/,
    })
    t.strictSame(await warningsOf(['a.js', 'c.js', './a.js']), [])
    t.match(await warningsOf(['b.js'], await loadCrosswalkModules(['a.js'], { folder })), [
      /b\.js is never used.* the crosswalks option/,
    ])
  },
)

t.test(
  "a report's examples show each different message, and say what the plugin would do",
  async (t) => {
    const report = new CuratorsReport()
    for (const name of 'abcd') report.addRefusal(name, 'MISSING_PROPERTY', `no date. Note: ${name}`)
    report.addRefusal('e', 'MISSING_PROPERTY', 'no creator')
    t.match(
      String(report),
      /5 files\n +a: no date.*\(and 3 more like it\)\n +e: no creator\n\n.*upload date/,
    )
  },
)

t.test('a crosswalk file that cannot be used is named, with the reason', async (t) => {
  const cases = {
    'syntax.ts': ['export default {{', /syntax\.ts cannot be loaded: .*Unexpected token/],
    'empty.ts': ['export default {}', /empty\.ts exports no crosswalk/],
    'typo.ts': [
      "import { eml } from 'fastify-doi/crosswalks'\nexport default eml.extend({ title: [] })",
      /typo\.ts .*"title": expected one of/,
    ],
  }
  const folder = folderWith(
    t,
    Object.fromEntries(Object.entries(cases).map(([name, [code]]) => [name, code])),
  )
  for (const [name, [, message]] of Object.entries(cases)) {
    await t.rejects(loadCrosswalkModules([join(folder, name)]), { code: 'BAD_CROSSWALK', message })
  }
})

t.test('a report counts the warnings by kind, and shows what the records have', async (t) => {
  const item = (fields) => JSON.stringify(itemWith({ 'dc.date.issued': '2019', ...fields }))
  const cwd = folderWith(t, {
    'a.json': item({ 'dc.rights': 'CC BY 4.0', 'dc.subject': ['n/a', 'None'] }),
    'b.json': item({ 'dc.type': 'Hologram', 'dc.subject': 'n/a', 'dc.rights': 'Ours' }),
    'c.xml': '<eml>',
  })
  const { status, stdout, stderr } = await convert(['.', '--report', '--publisher', 'Bay'], { cwd })
  t.strictSame([status, stderr], [1, ''])
  t.match(stdout, /^3 files: 2 converted, 1 refused\n.* in doubt in 1 file\./)
  t.match(
    stdout,
    /MALFORMED_SOURCE \(refused\): 1 file\n +c\.xml: .*\n +unknown-type \(warning\): 1 file/,
  )
  t.match(stdout, /placeholder \(info\): 2 files\n +a\.json: .*"n\/a".*\n +b\.json/)
  t.match(stdout, /licence +50% +1 of 2\n +ORCID iD +0%/)
})

t.test("the plugin's properties apply, and a flag wins over them", async (t) => {
  const cwd = folderWith(t, {
    'a.json': JSON.stringify(itemWith({ 'dc.date': '2019', 'local.topic': 'kelp' })),
    'doi.properties': 'doi.publisher=Bay Library\ndoi.crosswalk.field.local.topic=dc.subject\n',
  })
  const args = ['a.json', '--properties', 'doi.properties']
  t.match((await convert(args, { cwd })).stdout, /<publisher>Bay Library<[^]*<subject>kelp</)
  t.match((await convert([...args, '--publisher', 'Ours'], { cwd })).stdout, '<publisher>Ours<')
  const missing = await convert(['a.json', '--properties', 'none.properties'], { cwd })
  t.match(
    [missing.status > 0, missing.stderr],
    [true, /^[^\n]*Cannot read the properties file[^\n]*\n$/],
  )
})
