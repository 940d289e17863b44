import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startSandbox } from 'fastify-doi/sandbox'
import t from 'tap'
import { runChecks } from '#plugin/cli/checks.js'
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
