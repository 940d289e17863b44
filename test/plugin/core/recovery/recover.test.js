import t from 'tap'
import { freshDatabase, withKnex } from '../../../support/database.js'
import { isWrite, REGISTRAR_NAMES, startHost } from '../../../support/host.js'
import { backUp, restore } from '../../../support/ledger-copy.js'
import { MemoryRepository, PRIVATE, PUBLIC } from '../../../support/memory-repository.js'
import { dataciteXml } from '../../../support/registrars.js'
import { sweepOnce } from '../../../support/sweep.js'

const NEW = { 'doi.assign': 'true', 'doi.suffix': 'random' }
const LANDING = { ...NEW, 'doi.nodeUrl': undefined, 'doi.siteUrl': 'https://data.example.org' }
const withoutSaveDoi = () => ({
  options: { repository: Object.assign(new MemoryRepository(), { saveDoi: undefined }) },
})

async function restartWith(host, rows) {
  await host.app.close()
  await restore(host.database, rows)
  return host.another()
}

async function mint(host, ids) {
  const dois = {}
  for (const id of ids) dois[id] = (await host.save(id, { title: `Data ${id}` })).doi
  return dois
}

for (const registrar of REGISTRAR_NAMES) {
  t.test(
    `${registrar}: after a restore, what has turned private or is deleted is hidden`,
    async (t) => {
      const first = await startHost(t, { ...NEW, 'doi.registrar': registrar })
      await mint(first, ['old'])
      const backup = await backUp(first.database)
      const dois = await mint(first, ['secret', 'gone', 'fine', 'lost'])
      const { app, doi, sandbox, repository, save } = await restartWith(first, backup)
      t.match(await save('secret', { accessPolicy: PRIVATE }), {
        warnings: [/ledger lacks.*recover/],
      })
      t.match(await doi.verify(), {
        drifted: [
          {
            id: 'secret',
            doi: dois.secret,
            differences: [{ before: ['hidden'], after: ['published'] }],
          },
        ],
      })
      repository.objects.set('gone', 'deleted')
      repository.put('lost', { doi: undefined })
      repository.metadataReads.length = 0

      const found = { listed: 5, known: 1, recovered: 4, unmatched: 0, toHide: 2 }
      // The schedule keeps its own times among the facts.
      const rows = async () => ({ ...(await backUp(first.database)), facts: null })
      const before = await rows()
      t.match(await doi.recover({ dryRun: true }), { ...found, sent: undefined })
      t.strictSame(await rows(), before, 'a dry run writes nothing')
      sandbox.clearRequests()
      t.match(await doi.recover(), {
        ...found,
        sent: { states: { hidden: 2, registered: 3, failed: 0 } },
      })
      t.strictSame(
        Object.values(dois).map((each) => sandbox.record(each).state),
        ['hidden', 'hidden', 'published', 'published'],
      )
      t.notMatch(
        sandbox.requests
          .filter(isWrite)
          .map(({ path }) => path.toLowerCase())
          .join(),
        dois.fine.slice(-9),
        'what is right is not sent again',
      )
      t.notMatch(repository.metadataReads.join(), /secret|gone/)
      t.equal(repository.objects.get('lost').doi, dois.lost, 'the host is told what it has lost')
      t.equal((await app.inject(`/doi/landing/${dois.fine}`)).statusCode, 200)
      t.match(await save('secret', { accessPolicy: PUBLIC }), {
        doi: dois.secret,
        state: 'registered',
      })
      t.match(await doi.recover(), { known: 5, recovered: 0 }, 'a second run changes nothing')
      t.equal(sandbox.records().length, 5)
    },
  )
}

t.test('a URL that names no object is matched by the whole record, or not at all', async (t) => {
  const first = await startHost(t, LANDING, withoutSaveDoi())
  const dois = await mint(first, ['a', 'edited'])
  for (const id of ['twin', 'other twin']) await first.save(id, { title: 'Alike' })
  const host = await restartWith(first)
  const { doi, repository, sandbox } = host
  repository.put('edited', { title: 'Edited since' })
  const report = await doi.recover()
  t.match(report, { recovered: 1, unmatched: 3, byRecord: [{ doi: dois.a, id: 'a' }] })
  t.match(await doi.status('a'), { doi: dois.a, state: 'registered' })
  t.match(report.problems.map(({ reason }) => reason).sort(), [
    /equally well/,
    /equally well/,
    /No object holds it/,
  ])
  await sweepOnce(host)
  t.equal(sandbox.records().length, 4, 'their objects are not given second DOIs unattended')
  t.equal((await doi.held({ reason: 'unknown-ledger' })).length, 3)

  repository.put('edited', { doi: dois.edited })
  t.match(await doi.recover({ acceptUnmatched: true }), { recovered: 1, unmatched: 2 })
  t.strictSame(await doi.held(), [], 'until an admin accepts that they belong to none')
  t.match(await doi.recover(), { unmatched: 2, problems: { length: 0 } })
})

t.test('a pasted DOI, a second DOI, a reused id and a withdrawal are not guessed at', async (t) => {
  const first = await startHost(t, NEW)
  const dois = await mint(first, ['owner', 'double', 'reused', 'withdrawn'])
  const { doi, repository, sandbox } = await restartWith(first)
  repository.put('paster', { doi: dois.owner })
  sandbox.seed({ ...sandbox.record(dois.double), doi: '10.5072/fk2second' })
  sandbox.seed({ ...sandbox.record(dois.withdrawn), state: 'hidden' })
  sandbox.seed({
    doi: '10.5072/fk2elsewhere',
    url: 'https://other.example.org/x',
    xml: dataciteXml(),
  })
  repository.put('reused', {
    doi: undefined,
    metadata: repository.metadata.get('reused').replace(/Data reused|Varnhagen/g, 'Other'),
  })

  const report = await doi.recover()
  t.match(report, {
    recovered: 4,
    withdrawn: [dois.withdrawn],
    problems: [
      { doi: '10.5072/fk2elsewhere', title: 'Soil cores' },
      { doi: '10.5072/fk2second', reason: /It fits double/ },
    ],
  })
  t.match(await doi.status('owner'), { doi: dois.owner })
  t.equal(await doi.status('paster'), null)
  t.match(await doi.status('reused'), { held: { reason: 'different-work' } })
  t.equal(repository.objects.get('reused').doi, undefined)
  t.equal(sandbox.record(dois.withdrawn).state, 'hidden')
})

t.test('verify finds a DOI that is published for a private object, and repairs it', async (t) => {
  const { doi, save, sandbox, repository } = await startHost(t)
  await save('a.1.1')
  repository.put('a.1.1', { accessPolicy: PRIVATE })
  sandbox.seed({ doi: '10.5072/fk2old', url: 'https://old.example.org/a', xml: dataciteXml() })
  await save('doi:10.5072/FK2OLD', { accessPolicy: PRIVATE })
  t.match(await doi.verify(), { drifted: { length: 1, 0: { id: 'a.1.1' } } })
  t.match(await doi.verify({ repair: true }), { drifted: [{ repaired: true }] })
  t.match(
    await doi.recover(),
    { recovered: 1, toHide: 1 },
    'one that was never seen public takes recover',
  )
  t.strictSame(
    sandbox.records().map(({ state }) => state),
    ['hidden', 'hidden'],
  )
})

t.test('a DOI that the host has lost is written back, but not without end', async (t) => {
  const { save, repository } = await startHost(t, NEW)
  const { doi } = await save('a')
  for (const round of [1, 2]) {
    await save('a')
    await save('a', { doi: undefined })
    t.equal(repository.objects.get('a').doi, doi, `loss ${round}`)
  }
  let told = 0
  repository.saveDoi = async () => void told++
  for (let round = 0; round < 4; round++) await save('b')
  t.equal(told, 2, 'a host that never shows it is told once more')
})

t.test('with rows that were copied from another database, one save gives one DOI', async (t) => {
  const first = await startHost(t, NEW)
  await mint(first, ['a', 'b', 'c'])
  await first.app.close()
  const { sandbox, repository } = first
  const database = await freshDatabase()
  const start = () => startHost(t, NEW, { sandbox, database, options: { repository } })
  await (await start()).app.close()
  await restore(database, await backUp(first.database))
  const host = await start()
  t.match(await host.save('d'), { state: 'registered' })
  t.equal(sandbox.records().length, 4)

  // Any other duplicate key, met after the registrar has published.
  await withKnex(database, async (db) => {
    await db('doi_history').delete()
    await db.schema.alterTable('doi_history', (table) => table.unique('ok'))
  })
  await host.save('e')
  await host.doi.onInsert(repository.put('f'))
  await host.reaches('f', 'registered')
  t.equal(sandbox.records().length, 6)
})

t.test('recover keeps no link to an object that has turned private', async (t) => {
  const first = await startHost(t, LANDING)
  const { repository, sandbox } = first
  repository.put('old', { url: 'https://data.example.org/old' })
  const { doi } = await first.save('new', { url: 'https://data.example.org/new', obsoletes: 'old' })
  t.match(sandbox.record(doi).xml, 'example.org/old')
  const host = await restartWith(first)
  repository.put('old', { accessPolicy: PRIVATE })
  await host.doi.recover()
  t.notMatch(sandbox.record(doi).xml, 'example.org/old')
})
