import t from 'tap'
import { PRIVATE } from '../../../support/memory-repository.js'
import { refuse, startAdmin } from './admin-host.js'

const LONG = 'x'.repeat(200)
const host = await startAdmin(t, { 'doi.assign': 'true', 'doi.legacyIds': 'false' })
const { doi, repository, save, get } = host

for (const id of [
  'doi:10.5072/FK2TIDE',
  'doi:10.5072/FK2TIDY',
  'Ökologie 1',
  '50%_off',
  '50 cents',
])
  await save(id)
for (const id of ['a.b', 'a-b', 'ab', `${LONG}1`, `${LONG}2`, 'hidden', 'edited']) await save(id)
await save('hidden', { accessPolicy: PRIVATE })
await save('private', { accessPolicy: PRIVATE })
await save('doi:10.1234/foreign')
for (const id of ['refused 1', 'refused 2']) await refuse(host, id, 'too dull')
await refuse(host, 'doi:10.5072/FK2ODD', 'too odd')
const reserved = (await doi.generateIdentifier('DOI')).slice('doi:'.length).toLowerCase()
await doi.reload({ 'doi.enabled': 'false' })
for (const id of ['edited', 'refused 2', 'Queued', 'doi:10.5072/FK2TIN'])
  await doi.onUpdate(repository.put(id))

async function all(query, limit = 50) {
  const items = []
  let cursor = ''
  do {
    const page = await get(`/dois?${new URLSearchParams({ ...query, limit, cursor })}`)
    items.push(...page.items)
    cursor = page.next
  } while (cursor)
  return items
}
const found = async (query) => (await all(query, 2)).map(({ id, doi }) => id ?? doi).sort()

t.test('it lists each item once, with the state that status gives, failures first', async (t) => {
  const items = await all({})
  const expected = [...repository.objects.keys(), reserved].filter((id) => !id.includes('foreign'))
  t.same(items.map(({ id, doi }) => id ?? doi).sort(), expected.sort())
  for (const item of items) t.has(item, await doi.status(item.id ?? item.doi))
  t.equal(items[0].state, 'failed')
  t.same(await all({}, 1), items)
})

t.test('each state has as many items as the status counts', async (t) => {
  for (const [state, count] of Object.entries((await get('/status')).counts)) {
    t.ok(count > 0)
    t.same(
      (await all({ state }, 2)).map((item) => item.state),
      Array(count).fill(state),
    )
  }
})

t.test('a cause gives its group of failures', async (t) => {
  const { cause } = (await get('/status')).failures.find((group) => /dull/.test(group.cause))
  t.same(await found({ cause }), ['refused 1', 'refused 2'])
  t.same(await found({ cause, state: 'failed' }), ['refused 1'])
  t.same(await found({ cause, state: 'pending' }), ['refused 2'])
  t.same(await found({ cause, q: 'refused 1' }), ['refused 1'])
})

t.test('a DOI is found in any form, by its start and by its suffix', async (t) => {
  for (const q of [
    '10.5072/fk2tide',
    ' DOI:10.5072/FK2TIDE ',
    'https://doi.org/10.5072%2FFK2tide',
    'FK2TIDE',
    'tide',
  ])
    t.same(await found({ q }), ['doi:10.5072/FK2TIDE'], q)
  t.same(await found({ q: 'fk2ti' }), [
    'doi:10.5072/FK2TIDE',
    'doi:10.5072/FK2TIDY',
    'doi:10.5072/FK2TIN',
  ])
  t.same(await found({ q: reserved }), [reserved])
  const edited = (await doi.status('edited')).doi
  t.same(await found({ q: edited }), ['edited'])
  t.same(await found({ q: edited, state: 'pending' }), ['edited'])
  t.same(await found({ q: edited, state: 'registered' }), [])
  const withDoi = (await all({})).filter(({ doi }) => doi).map(({ id, doi }) => id ?? doi)
  for (const q of ['10.', 'doi:10.50', 'https://doi.org/10.5072/'])
    t.same(await found({ q }), withDoi.sort(), q)
})

t.test('an id is found by its start, in any case, and no sign is a wildcard', async (t) => {
  t.same(await found({ q: 'ökol' }), ['Ökologie 1'])
  t.same(await found({ q: 'queu' }), ['Queued'])
  t.same(await found({ q: 'a.' }), ['a.b'])
  t.same(await found({ q: '50%' }), ['50%_off'])
  t.same(await found({ q: `${LONG}2` }), [`${LONG}2`])
  for (const q of ['%', '_', '\\', '!', "'", '?']) t.same(await found({ q }), [], q)
})
