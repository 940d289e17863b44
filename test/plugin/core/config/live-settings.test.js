import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { startSandbox } from 'fastify-doi/sandbox'
import iconv from 'iconv-lite'
import t from 'tap'
import { scratchFolder } from '../../../support/database.js'
import { eventually, propertiesFor, startApp, startHost } from '../../../support/host.js'
import { MemoryRepository } from '../../../support/memory-repository.js'

async function startFromFile(t, changes, encode = (text) => text) {
  const sandbox = await startSandbox()
  t.teardown(() => sandbox.close())
  const file = join(scratchFolder(), 'doi.properties')
  const write = (changes) => {
    const entries = Object.entries(propertiesFor(sandbox, 'sqlite:ledger/doi.sqlite', changes))
    writeFileSync(file, encode(entries.map(([key, value]) => `${key} = ${value} \n`).join('')))
  }
  write(changes)
  const repository = new MemoryRepository()
  return { ...(await startApp(t, { repository, properties: file })), repository, sandbox, write }
}

t.test('editing the file switches sending on and off, and on again catches up', async (t) => {
  const { doi, repository, sandbox, write } = await startFromFile(t, { 'doi.enabled': 'false' })
  t.match(await doi.onInsert(repository.put('a.1.1'), { wait: 600_000 }), { state: 'pending' })
  await doi.flush()
  t.match(await doi.status('a.1.1'), { state: 'pending', error: 'doi.enabled is false' })
  t.strictSame(sandbox.requests, [])
  write({})
  await eventually(async () => (await doi.status('a.1.1')).state === 'registered')

  write({ 'doi.enabled': 'false' })
  await eventually(() =>
    doi.generateIdentifier('DOI').then(
      () => false,
      ({ code }) => code === 'DOI_DISABLED',
    ),
  )
  sandbox.clearRequests()
  await doi.onInsert(repository.put('b.1.1'))
  await doi.flush()
  t.strictSame(sandbox.requests, [])
})

t.test('a broken edit is reported, and the last good settings stay', async (t) => {
  const { doi, repository, logs, write } = await startFromFile(t)
  write({ 'doi.enabled': 'false', 'doi.concurrency': 'many' })
  const line = await eventually(() => logs.find(({ level }) => level === 50))
  t.match(line.msg, /last good ones stay: doi\.concurrency is "many"/)
  t.match(await doi.onInsert(repository.put('a.1.1'), { wait: 30_000 }), { state: 'registered' })
})

for (const [form, encode] of [
  ['UTF-8 with a byte-order mark', (text) => `\uFEFF${text}`],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['Latin-1 with CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'), 'latin1')],
  [
    'escapes and a continued line',
    (text) => text.replace('é de ', '\\u00e9 de \\\n    ').replace('è', '\\u00E8'),
  ],
]) {
  t.test(`a file in ${form} reads like any other`, async (t) => {
    const { doi, repository } = await startFromFile(
      t,
      { 'doi.publisher': 'Université de Genève' },
      encode,
    )
    const { doi: assigned } = await doi.onInsert(repository.put('a.1.1'), { wait: 30_000 })
    t.match((await doi.preview(assigned)).xml, '>Université de Genève</publisher>')
  })
}

t.test('a publisher in another code page is refused, and not published garbled', async (t) => {
  const inCodePage = (text) => iconv.encode(text, 'windows-1251')
  await t.rejects(startFromFile(t, { 'doi.publisher': 'Институт моря' }, inCodePage), {
    message: /doi\.publisher is in neither UTF-8 nor Latin-1\. Save the file as UTF-8/,
  })
  await t.resolves(startFromFile(t, { 'site.motto': 'Институт моря' }, inCodePage))
})

t.test('a wrong setting, a missing file or a missing repository stops the start', async (t) => {
  await t.rejects(startHost(t, { 'doi.pasword': 'x' }), { message: /Did you mean doi\.password/ })
  await t.rejects(startHost(t, { 'doi.crosswalk.modules': 'none.ts' }), {
    message: /doi\.crosswalk\.modules.*none\.ts/,
  })
  await t.rejects(
    startApp(t, { repository: new MemoryRepository(), properties: 'no.properties' }),
    { message: /no\.properties/ },
  )
  const properties = { 'doi.database': 'sqlite::memory:' }
  await t.rejects(startApp(t, { properties }), { message: /pass the repository option/ })
  await t.rejects(startApp(t, { repository: {} }), { message: /getObject and getMetadata/ })
})

t.test('an object with nowhere to lead fails with the settings to add', async (t) => {
  const { save } = await startHost(t, { 'doi.nodeUrl': '' })
  t.match(await save('a.1.1'), { state: 'failed', error: /doi\.nodeUrl/ })
  t.match(await save('a.1.1', { url: '/view/a' }), {
    state: 'failed',
    error: /"\/view\/a": expected an absolute/,
  })
  t.match(await save('a.1.1', { url: 'https://repo.example.org/a' }), { state: 'registered' })
})

t.test('doi.strict refuses what would otherwise take a fallback', async (t) => {
  const { doi, save } = await startHost(t, { 'doi.strict': 'true' })
  t.match(await save('a.1.1', { title: ' ' }), { state: 'failed', error: /title/ })
  await doi.reload({ 'doi.strict': false })
  t.match(await save('a.1.1'), { state: 'registered', warnings: [/title/] })
})
