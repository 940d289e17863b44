import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { ALL_PROPERTIES } from '#plugin/built-in.js'
import { runChecks } from '#plugin/cli/checks.js'
import { unprefixedKeys } from '#plugin/core/config/unprefixed-keys.js'
import { folderWith } from '../../support/command-line.js'
import { scratchFolder } from '../../support/database.js'

const SHOULDER = 'doi:10.5063/F1'
const quiet = { debug() {}, info() {}, warn() {}, error() {} }

async function failuresWith(t, account, lines) {
  const sandbox = await startSandbox({
    accounts: [{ username: 'apitest', password: 'apitest', ...account }],
  })
  t.teardown(() => sandbox.close())
  const folder = scratchFolder()
  const object = {
    id: 'a',
    formatId: 'text/csv',
    rightsHolder: 'Lab',
    dateUploaded: '2020-01-01',
    url: 'https://data.example.org/a',
    accessPolicy: [{ subject: 'public', permission: 'read' }],
  }
  writeFileSync(
    join(folder, 'host.mjs'),
    `export default { getObject: async () => (${JSON.stringify(object)}), getMetadata: async () => null }`,
  )
  const common = `doi.baseUrl=${sandbox.url}\ndoi.publisher=Lab\ndoi.assign=true\ndoi.repository=host.mjs\ndoi.shoulder.1=${SHOULDER}`
  writeFileSync(join(folder, 'doi.properties'), `${common}\n${lines}`)
  const checks = await runChecks(join(folder, 'doi.properties'), 'a', quiet)
  t.strictSame(sandbox.records(), [], 'nothing is stored')
  return checks.filter(({ result }) => result === 'failed').map(({ name }) => name)
}

t.test('check fails on a shoulder that cannot mint, where the registrar must', async (t) => {
  const account = { shouldersWithoutMinter: [SHOULDER] }
  t.strictSame(await failuresWith(t, account, ''), ['shoulder'])
  t.strictSame(await failuresWith(t, account, 'doi.suffix=random'), [])
  t.strictSame(await failuresWith(t, { crossrefShoulders: [SHOULDER] }, 'doi.suffix=random'), [
    'shoulder',
  ])
})

t.test('check fails on a target outside the domains of a DataCite account', async (t) => {
  const rest = 'doi.registrar=datacite-rest'
  t.strictSame(await failuresWith(t, { domains: ['other.example.org'] }, rest), ['domain'])
  t.strictSame(await failuresWith(t, { domains: ['data.example.org'] }, rest), [])
})

/** Nothing listens at the address that it gives. */
async function stoppedSandbox() {
  const sandbox = await startSandbox()
  await sandbox.close()
  return sandbox.url
}

t.test(
  'check names the property that is wrong, a key without doi., and an unused crosswalk',
  async (t) => {
    const url = await stoppedSandbox()
    const crosswalk = "import { eml } from 'fastify-doi/crosswalks'\nexport default eml.extend({})"
    const folder = folderWith({
      'a.js': crosswalk,
      'b.js': crosswalk,
      'doi.properties': {
        'doi.enabled': 'true',
        'doi.baseUrl': url,
        'doi.publisher': 'Lab',
        'doi.repository': 'dataone',
        'doi.nodeUrl': url,
        'doi.crosswalk.modules': 'a.js,b.js',
        'guid.doi.enabled': 'true',
        review: 'doubtful',
      },
    })
    const checks = await runChecks(join(folder, 'doi.properties'), undefined, quiet)
    const last = (name) => checks.findLast((check) => check.name === name)
    t.match(last('settings'), { result: 'warning', advice: /write doi\.review\./ })
    t.match(last('crosswalks'), { result: 'warning', detail: /b\.js is never used.* a\.js/ })
    t.match(last('credentials'), { detail: /^The request/, advice: /start fastify-doi sandbox/ })
    t.match(last('host'), { result: 'failed', advice: /^Check doi\.nodeUrl,/ })
    t.match(last('metacat'), { result: 'warning', advice: /^Change nothing for a rehearsal/ })
  },
)

t.test(
  "a key that lacks its doi. is found, unless it is another system's or is not needed",
  async (t) => {
    for (const [properties, found, environment = {}] of [
      [{ review: 'all', colour: 'red', 'shoulder.2': 'x' }, ['review', 'shoulder.2']],
      [{ 'crosswalk.type.map': 'Image', 'dspace.url': 'x' }, ['crosswalk.type.map', 'dspace.url']],
      [{ 'dspace.dir': '/d', 'dspace.url': 'x', 'mail.from': 'x', review: 'all' }, ['review']],
      [{ review: 'all', 'doi.review': 'doubtful' }, []],
      [{ review: 'all' }, [], { DOI_REVIEW: 'doubtful' }],
      [{ username: 'a', 'guid.doi.username': 'b' }, []],
      [{ contact: 'Lab', 'doi.publisher': '${contact}', review: '' }, []],
    ])
      t.strictSame(unprefixedKeys(ALL_PROPERTIES, properties, environment), found)
  },
)
