import { join } from 'node:path'
import Fastify from 'fastify'
import t from 'tap'
import { runChecks } from '#plugin/cli/checks.js'
import { folderWith, runCommand, startCommand } from '../../support/command-line.js'
import { ACCOUNT, addRegistered, startDspace, UI, valuesOf, work } from '../../support/dspace.js'
import { eventually, startApp } from '../../support/host.js'

/** The full size is 1,000. */
const ITEMS = Number(process.env.FASTIFY_DOI_TEST_DSPACE_ITEMS ?? 6)
const IS_FULL_SIZE = 'FASTIFY_DOI_TEST_DSPACE_ITEMS' in process.env
const LIMIT_MS = 60_000 + ITEMS * 600

/** A site's two files, in the manner of MD-SOAR's. The last lines only make the test quick. */
function configFolder(sandbox, more = '') {
  return folderWith({
    'dspace.cfg': `dspace.server.url = http://127.0.0.1:1/server
identifier.doi.user = username
identifier.doi.prefix = 10.5072
identifier.doi.namespaceseparator = dspace/
crosswalk.dissemination.DataCite.publisher = My University
`,
    'local.cfg': `dspace.baseUrl = ${sandbox.url}/dspace
dspace.server.url = \${dspace.baseUrl}/server
dspace.ui.url = ${UI}
identifier.doi.user = apitest
identifier.doi.password = apitest
identifier.doi.prefix = 10.13016
identifier.doi.namespaceseparator = m2
identifier.doi.mintRandom = true
identifier.doi.datacite.host = ${sandbox.url}
crosswalk.dissemination.DataCite.publisher = Northmere Open Archive

doi.enabled = true
doi.repository = dspace
doi.dspace.user = ${ACCOUNT.user}
doi.dspace.password = ${ACCOUNT.password}
${more}
doi.rateLimit = 0
doi.dspace.rateLimit = 0
doi.retry.initialMs = 30
doi.retry.maxMs = 200
doi.follow = ${700 + ITEMS * 10}ms
doi.sweep = ${1500 + ITEMS * 20}ms
`,
  })
}

/** Waits for each check in turn. */
async function until(...checks) {
  for (const check of checks) await eventually(check, LIMIT_MS)
}

/** Runs a backfill and starts to serve. Resolves to what stops that. */
async function startCommands(t, folder, isFailing) {
  const backfill = await runCommand(t, folder, ['backfill', '-p', 'local.cfg', '--yes'])
  if (!isFailing) t.equal(backfill.code, 0, backfill.stdout.trim())
  const serve = startCommand(t, folder, ['serve', '-p', 'local.cfg', '--port', '0'])
  await eventually(() => /listening/.test(serve.output.stdout), LIMIT_MS)
  return async () => {
    serve.child.kill('SIGTERM')
    t.equal((await serve.done).code, 0)
  }
}

/** The same without the cost of two more processes. */
async function startInProcess(t, folder) {
  const { app, doi } = await startApp(t, { properties: join(folder, 'local.cfg') })
  await doi.backfill()
  return () => app.close()
}

for (const [version, failing] of [
  [7],
  [8],
  [9],
  [10],
  [8, 'with a fifth of its replies failing'],
]) {
  t.test(
    `backfill and serve take ${ITEMS} items of DSpace ${version} through their lives ${failing ?? ''}`,
    async (t) => {
      t.setTimeout(4 * LIMIT_MS)
      const { sandbox, dspace } = await startDspace(t, { version }, { maxRequests: 0 })
      const lastModified = new Date(Date.now() - 86_400_000)
      const items = Array.from({ length: ITEMS }, (_, index) => {
        const doi = `10.13016/m2${String(index).padStart(4, '0')}-old0`
        return index % 2
          ? dspace.addItem(work(`Item ${index}`, { lastModified }))
          : addRegistered(sandbox, `Item ${index}`, doi, {
              lastModified,
              metadata: { 'dc.identifier': `doi:${doi}` },
            })
      })
      if (failing) {
        const faults = [
          { status: 500 },
          { status: 404, body: '<html>nginx</html>' },
          { mode: 'reset' },
          { mode: 'lose-reply' },
        ]
        for (const [index, fault] of faults.entries())
          dspace.fail({ ...fault, rate: 0.05 / (1 - 0.05 * index) })
      }
      const folder = configFolder(sandbox)
      const recordOf = (item) => sandbox.record(valuesOf(item)[0] ?? 'none')
      const is =
        (item, state, xml = /./) =>
        () =>
          recordOf(item)?.state === state && xml.test(recordOf(item).xml)

      const start = failing || IS_FULL_SIZE ? startCommands : startInProcess
      const stop = await start(t, folder, failing)
      await until(...items.map((item) => is(item, 'published', /Varnhagen/)))
      t.equal(valuesOf(items[0])[0], 'doi:10.13016/m20000-old0', 'a DOI is taken over')

      const [edited, versioned, withdrawn, embargoed, deleted] = items
      const added = dspace.addItem(work('New', { filesEmbargoUntil: '2999-01-01' }))
      dspace.editItem(edited.uuid, { metadata: { 'dc.title': 'Item 0, corrected' } })
      const second = dspace.addVersion(versioned.uuid)
      dspace.editItem(withdrawn.uuid, { withdrawn: true })
      dspace.editItem(embargoed.uuid, { embargoUntil: '2999-01-01' })
      dspace.removeItem(deleted.uuid)
      await until(
        is(added, 'published', /embargo/i),
        is(edited, 'published', /Item 0, corrected/),
        is(
          second,
          'published',
          /relatedIdentifierType="DOI"[^>]*IsNewVersionOf|IsNewVersionOf[^>]*"DOI"/,
        ),
        is(versioned, 'published', /IsPreviousVersionOf[^>]*>10\.13016/),
        ...[withdrawn, embargoed, deleted].map((item) => is(item, 'hidden')),
      )

      dspace.editItem(withdrawn.uuid, { withdrawn: false })
      // An embargo's end is no edit: neither lastModified nor the search index moves.
      embargoed.embargoUntil = added.filesEmbargoUntil = new Date()
      await until(
        is(withdrawn, 'published'),
        is(embargoed, 'published'),
        is(added, 'published', /open ?access/i),
      )
      await stop()

      const all = [...items, added, second]
      const isWrong = (item) =>
        valuesOf(item).length !== 1 ||
        !/^doi:10\.13016\/m2[a-z0-9]{4}-[a-z0-9]{4}$/.test(valuesOf(item)[0]) ||
        recordOf(item).url !== `${UI}/handle/${item.handle}`
      t.strictSame(all.filter(isWrong), [], 'each DOI stands once in its item, and leads to it')
      t.equal(sandbox.records().length, all.length, 'there are no others')
      t.strictSame(
        sandbox.records().filter(({ state }) => state !== 'published'),
        [recordOf(deleted)],
      )
    },
  )
}

const checkByCommand = (t, folder) => runCommand(t, folder, ['check', '-p', 'local.cfg'])

/** The same lines without the cost of a process. */
async function checkInProcess(t, folder) {
  const checks = await runChecks(join(folder, 'local.cfg'), undefined, Fastify().log)
  return {
    code: Number(checks.some(({ result }) => result === 'failed')),
    stdout: checks.map(({ result, name, detail }) => `${result} ${name}: ${detail}\n`).join(''),
  }
}

async function check(t, setup, more, { seed, run = checkInProcess } = {}) {
  const { sandbox, dspace } = await startDspace(t, setup)
  dspace.addItem(work('Item', seed))
  const { code, stdout } = await run(t, configFolder(sandbox, more))
  t.notOk(
    dspace.requests.some(({ method }) => method === 'PATCH'),
    'nothing is written',
  )
  return { code, stdout }
}

t.test('check passes a site that is well set up', async (t) => {
  const { code, stdout } = await check(t, { version: 10 }, 'doi.dspace.include = 123456789/1')
  t.equal(code, 0)
  t.notMatch(stdout, /^(?:warning|failed|skipped)/m)
  t.match(
    stdout,
    /under doi:10\.13016\/m2\n[^]*dspace version: DSpace 10\.0[^]*may edit every item/,
  )
})

t.test('check names each thing that is wrong with a site', async (t) => {
  const setup = { onCampus: true, oai: false, accounts: [{ ...ACCOUNT, administers: 'nothing' }] }
  const more = 'doi.field = local.doi\ndoi.dspace.exclude = 123456789/99'
  const { code, stdout } = await check(t, setup, more, {
    seed: { doi: { doi: '10.13016/m21', status: 'TO_BE_REGISTERED' } },
    run: checkByCommand,
  })
  t.equal(code, 1)
  t.match(stdout, /^failed +dspace anonymous: .*special group/m)
  t.match(stdout, /^warning +dspace oai: the site has no OAI-PMH/m)
  t.match(stdout, /^failed +dspace rule: 123456789\/99 is no public community or collection/m)
  t.match(stdout, /^failed +dspace account: .*may not edit the item/m)
  t.match(stdout, /^failed +dspace field: .*has no local\.doi/m)
  t.match(stdout, /^warning +dspace minting: DSpace seems to mint still/m)
})

t.test('check says what an early DSpace 7 cannot tell, and notices a staging copy', async (t) => {
  const early = await check(t, { version: '7.2' })
  t.match(early.stdout, /^warning +dspace anonymous[^]*^warning +dspace minting: before 7\.5/m)
  const staging = await check(t, { uiUrl: 'https://staging.example.org' })
  t.match(staging, { code: 1, stdout: /^failed +dspace: .*staging copy/m })
})
