import { execFile } from 'node:child_process'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { parse } from 'dot-properties'
import t from 'tap'
import { ALL_PROPERTIES } from '#plugin/built-in.js'
import { parseSettings } from '#plugin/core/config/settings.js'
import { freshDatabase, knexFor } from '../support/database.js'
import { startHost } from '../support/host.js'
import { eml } from '../support/memory-repository.js'

// The crosswalk guide's examples are run by the tests of `convert`.

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]
const read = (page) => readFileSync(page, 'utf8')
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^ *\`\`\`${language}\n(.*?)^ *\`\`\`$`, 'gms'))].map(
    ([, code]) => code,
  )
const run = async (code) =>
  (await promisify(execFile)(process.execPath, ['--input-type=module', '-e', code])).stdout
const AsyncFunction = (async () => {}).constructor

t.test("the README's host prints what it says", async (t) => {
  const [code] = blocks('README.md', 'js')
  t.equal((await run(code)).trim(), /^\/\/ (.*)$/m.exec(code)[1])
})

t.test("the sandbox's example runs", async (t) => {
  t.equal(await run(blocks('docs/sandbox.md', 'js')[0]), '[] 0\n')
})

t.test("the hosts page's hooks register a DOI", async (t) => {
  const knex = knexFor(await freshDatabase())
  t.teardown(() => knex.destroy())
  await knex.schema.createTable('datasets', (table) =>
    ['id', 'eml'].map((column) => table.text(column)),
  )
  const { app, repository } = await startHost(t, {}, { options: { knex } })
  repository.put('smith.1.1')
  const example = new AsyncFunction(
    'app',
    'knex',
    'eml',
    `${blocks('docs/hosts.md', 'js')[1]}\nreturn { doi, state }`,
  )
  t.strictSame(await example(app, knex, eml('Tides')), {
    doi: '10.5072/fk2/smith.1.1',
    state: 'registered',
  })
})

t.test('every properties example is valid, and every property that is named exists', async (t) => {
  const known = read('docs/properties.md').split('## Reference')[1]
  for (const page of PAGES) {
    for (const code of blocks(page, 'properties')) {
      t.doesNotThrow(
        () =>
          parseSettings({
            table: ALL_PROPERTIES,
            properties: parse(code),
            environment: {},
            preliminary: true,
          }),
        page,
      )
    }
    const named = [...read(page).matchAll(/`(doi\.[a-zA-Z.]+[a-zA-Z])(?: ?=[^`]*)?`/g)].map(
      ([, key]) => key,
    )
    const isKnown = (key) =>
      known.includes(`\`${key}\``) ||
      /^doi\.(?:properties|sqlite|crosswalk\.(?:type|custom)\..*)$/.test(key)
    t.strictSame(
      named.filter((key) => !isKnown(key)),
      [],
      page,
    )
  }
})

t.test('every link leads to a page, and to a heading on it', async (t) => {
  const anchors = (page) =>
    [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, text]) =>
      text
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  for (const page of PAGES) {
    const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(
      ([, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page
        return !existsSync(target) || (anchor && !anchors(target).includes(anchor))
      },
    )
    t.strictSame(
      broken.map(([link]) => link),
      [],
      page,
    )
  }
  for (const page of PAGES.slice(1)) t.match(read('README.md'), `](${page})`)
})
