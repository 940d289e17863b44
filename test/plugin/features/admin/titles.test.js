import { parse } from 'csv-parse/sync'
import t from 'tap'
import { freshDatabase, knexFor, scratchFolder, withKnex } from '../../../support/database.js'
import { eventually } from '../../../support/host.js'
import { eml, PRIVATE } from '../../../support/memory-repository.js'
import { emlWith, times } from '../../../support/sources.js'
import { watchStatements } from '../../../support/statements.js'
import { BEARER, refuse, startAdmin } from './admin-host.js'

const NEW = { 'doi.assign': 'true' }
const open = async ({ app }, path) => app.inject({ url: `/doi/admin${path}`, headers: BEARER })

t.test('titles and creators are found, and nothing of a private object', async (t) => {
  const host = await startAdmin(t, NEW)
  const { get, save, database } = host
  const found = async (query) => {
    const page = await eventually(() =>
      get(`/dois?${query}`).then((each) => !each.indexing && each),
    )
    return page.items.map(({ id }) => id).sort()
  }
  const abstract = '<abstract>Counted by hand</abstract></dataset>'
  await save('tide', { metadata: eml('Marées à Île-Tudy, 100%').replace('</dataset>', abstract) })
  await save('nests', { title: 'Eagle nests' })
  await save('draft', { title: 'Eagle secrets', accessPolicy: PRIVATE })
  await save('bare', { metadata: eml('Bare').replace('2021', 'soon').replace('Varnhagen', 'Lee') })
  await refuse(host, 'snow', 'no', { title: 'Snow depth' })

  t.strictSame(await found('words=ILE+marees'), ['tide'])
  t.strictSame(await found('words=%25'), ['tide'])
  t.strictSame(await found('words=eagle'), ['nests'])
  t.strictSame(await found('words=Odile+Varnhagen'), ['nests', 'snow', 'tide'])
  t.strictSame(await found('words=varnhagen&state=failed'), ['snow'])
  t.strictSame(await found('words=varnhagen&q=ne'), ['nests'])
  t.strictSame(await found('warnings=true'), ['bare'])
  const first = await get('/dois?words=varnhagen&limit=2')
  const second = await get(`/dois?words=varnhagen&limit=2&cursor=${first.next}`)
  t.equal(new Set([...first.items, ...second.items].map(({ id }) => id)).size, 3)
  t.equal(second.next, null)
  t.match(await get('/dois?q=nests'), { items: [{ title: 'Eagle nests', url: /nests$/ }] })
  t.match((await open(host, '')).body, /3 DOIs published now, 3 of them.*A description.*?>33%/s)

  await save('nests', { accessPolicy: PRIVATE })
  t.notMatch(JSON.stringify(await withKnex(database, (db) => db('doi_index'))), /eagle/i)
  t.strictSame(await found('words=eagle'), [])
  t.strictSame((await get('/dois?q=nests')).items[0].title, null)
  t.notMatch(JSON.stringify(await withKnex(database, (db) => db('doi_index'))), /eagle/i)
})

t.test(
  'a ledger from before the index is indexed whole, and exported without formulas',
  async (t) => {
    const knex = knexFor(await freshDatabase())
    t.teardown(() => knex.destroy())
    const host = await startAdmin(t, NEW, { options: { knex } })
    // The pass of the start would otherwise run beside the backfill.
    await eventually(async () => !(await host.get('/dois?words=sum')).indexing)
    const { statements, stop } = watchStatements(knex)
    t.teardown(stop)
    for (let n = 0; n < 55; n++) host.repository.put(`o${n}`, { title: `=SUM("a",${n})` })
    await host.doi.backfill()
    const touching = (table) => statements.filter((sql) => sql.includes(table)).length
    t.ok(touching('doi_objects') >= 55 && touching('doi_index') < 20, 'no job pays for the index')
    // More than a batch at one and the same time.
    await knex('doi_objects').update({ updated: 1000 })
    for (const table of ['doi_index', 'doi_facts']) await knex(table).delete()
    const response = await eventually(async () => {
      const answer = await open(host, '/dois.csv?words=sum')
      return answer.statusCode !== 503 && answer
    })
    const rows = parse(response.body, { bom: true, columns: true })
    t.equal(rows.length, 55)
    t.match(
      rows.find(({ id }) => id === 'o7'),
      { state: 'registered', title: /^'=SUM\("a",7\)$/ },
    )
  },
)

t.test('the page names its registrar, explains settings, and lists deposits', async (t) => {
  const host = await startAdmin(t, {
    'doi.storage': `file:${scratchFolder()}`,
    'doi.siteUrl': 'https://example.org',
  })
  const payload = { title: 'Moss <survey>', creators: [{ name: 'Ada Lee' }] }
  const made = await host.app.inject({
    method: 'POST',
    url: '/doi/deposits',
    headers: BEARER,
    payload,
  })
  t.equal(made.statusCode, 201, made.body)
  const { body } = await open(host, '/view/deposits')
  t.match(body, />sandbox<.*<dt>in progress<.*Moss &lt;survey.*By an admin/s)
  t.notMatch(body, 'view/item', "a draft's DOI has no history to link to")
  t.match(
    (await open(host, '/view/settings')).body,
    /Set for this site.*doi\.storage<.*Left at their defaults.*doi\.brake<.*?class="about">\w/s,
  )
})

t.test('a large record is shown in part on the pages, and whole by the API', async (t) => {
  const host = await startAdmin(t, NEW)
  const withAuthors = (name) =>
    emlWith(
      times(
        1500,
        (n) => `<creator><organizationName>${name} Lab ${n}</organizationName></creator>`,
      ).join(''),
    )
  await host.save('large', { metadata: withAuthors('Bay') })
  await host.save('large', { metadata: withAuthors('Cove') })
  const { body } = await open(host, '/view/item?id=large')
  t.match(body, /and 1,300 more values.*This is only its start/s)
  t.notMatch(body, 'Cove Lab 1499')
  t.match((await open(host, '/view/preview?id=large')).body, 'This is only its start')
  t.match((await host.get('/preview/large')).xml, 'Cove Lab 1499')
})
