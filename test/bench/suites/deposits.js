import { equal } from 'node:assert/strict'
import { fork } from 'node:child_process'
import { createHash, randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { chmodSync, mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { startSandbox } from 'fastify-doi/sandbox'
import pMap from 'p-map'
import { request } from 'undici'
import { ALL_PROPERTIES } from '#plugin/built-in.js'
import { LiveSettings } from '#plugin/core/config/live-settings.js'
import { connect } from '#plugin/core/ledger/database.js'
import { addLastFiles } from '#plugin/features/deposits/sql/files.js'
import { openStorage } from '#plugin/features/deposits/storage/index.js'
import '../../../examples/no-real-registrar.js'
import { median } from '../timing.js'

const GIGABYTE = 2 ** 30
const [FEW, MANY] = [1000, 10_000]

export default async function* deposits() {
  for (const backEnd of ['folder', 'VOSpace']) {
    yield await withHost(backEnd, (host) => streaming(backEnd, host))
    yield await withHost(backEnd, (host) => locking(backEnd, host))
  }
}

async function withHost(backEnd, measure) {
  const folder = mkdtempSync(join(tmpdir(), 'fastify-doi-bench-'))
  const sandbox = await startSandbox({ maxRequests: 0 })
  const properties = {
    'doi.enabled': 'true',
    'doi.baseUrl': sandbox.url,
    'doi.publisher': 'Example Data Repository',
    'doi.siteUrl': 'https://data.example.org',
    'doi.database': `sqlite:${join(folder, 'doi.sqlite')}`,
    'doi.storage': backEnd === 'folder' ? `file:${folder}` : sandbox.vospace.container,
    'doi.storage.url': `${sandbox.url}/vospace`,
    'doi.storage.token': 'apitest',
  }
  const script = new URL('../../support/deposits-process.js', import.meta.url)
  const child = fork(script, [JSON.stringify(properties)], { execArgv: [] })
  try {
    const [origin] = await once(child, 'message')
    return await measure({ ...clientOf(child, `${origin}/doi/deposits`), properties })
  } finally {
    child.kill('SIGKILL')
    await sandbox.close()
    for (const path of readdirSync(folder, { recursive: true }))
      chmodSync(join(folder, path), 0o700)
    rmSync(folder, { recursive: true, force: true })
  }
}

function clientOf(child, base) {
  async function send(method, path, body) {
    const headers = { 'content-type': 'application/json' }
    const reply = await request(base + path, { method, body, headers })
    if (reply.statusCode >= 300) throw new Error(await reply.body.text())
    return reply.body
  }
  const call = async (...what) => (await send(...what)).json()
  const details = JSON.stringify({ title: 'Tides', creators: [{ name: 'Field Station' }] })
  return {
    send,
    call,
    create: async () => (await call('POST', '', details)).id,
    async memory() {
      child.send('memory')
      return (await once(child, 'message'))[0]
    },
  }
}

async function streaming(backEnd, { send, call, create, memory }) {
  const id = await create()
  const block = randomBytes(2 ** 20)
  const sent = createHash('sha256')
  const blocks = Array(GIGABYTE / block.length).fill(block)
  for (const each of blocks) sent.update(each)
  const expected = sent.digest('hex')
  await call('PUT', `/${id}/files/warm-up`, 'x')
  const before = (await memory()).now

  const start = performance.now()
  const { checksum } = await call('PUT', `/${id}/files/big`, Readable.from(blocks))
  const middle = performance.now()
  const received = createHash('sha256')
  for await (const chunk of await send('GET', `/${id}/files/big`)) received.update(chunk)
  const seconds = (from, to) => ((to - from) / 1000).toFixed(1)
  const times = `up in ${seconds(start, middle)} s, down in ${seconds(middle, performance.now())} s`
  equal(checksum.value, expected)
  equal(received.digest('hex'), expected)
  return {
    measure: `${backEnd}: extra memory for a 1 GiB upload and download`,
    value: ((await memory()).peak - before) / 1e6,
    unit: ' MB',
    atMost: 100,
    detail: `peak resident size over ${Math.round(before / 1e6)} MB at rest; ${times}`,
  }
}

/**
 * Leaves what that many uploads would, in a fraction of their time. All are in one folder, where a
 * listing or a look-up that is not linear would show.
 */
async function putFiles(properties, id, count) {
  const settings = await LiveSettings.open(ALL_PROPERTIES, properties, undefined, console)
  const storage = await openStorage(settings.current.storage, settings)
  const db = connect(settings.current.database, settings.folder, console)
  const bytes = Buffer.from('1,2,3\n')
  const measure = { size: bytes.length, checksum: createHash('sha256').update(bytes).digest('hex') }
  const files = Array.from({ length: count }, (_, index) => ({ path: `${index}.csv`, ...measure }))
  const write = ({ path }) => storage.write(`${id}/data/${path}`, [bytes], bytes.length)
  await pMap(files, write, { concurrency: 32 })
  await addLastFiles(db, id, files)
  await Promise.all([storage.close(), db.destroy()])
  return id
}

async function locking(backEnd, { call, create, properties }) {
  const fill = async (count) => putFiles(properties, await create(), count)
  /** By the deposit's own history, so that polling does not count. */
  async function lockMs(id) {
    await call('POST', `/${id}/mint`)
    const statusOf = async () => (await call('GET', '')).deposits.find((it) => it.id === id).status
    while ((await statusOf()) === 'locking data') await sleep(100)
    const [, locking, locked] = (await call('GET', `/${id}`)).history
    equal(locked.status, 'locked data', locked.error)
    return Date.parse(locked.at) - Date.parse(locking.at)
  }

  const ids = await pMap([FEW, FEW, MANY, FEW, FEW], fill, { concurrency: 1 })
  const [, first, many, ...later] = await pMap(ids, lockMs, { concurrency: 1 })
  const few = median([first, ...later])
  return {
    measure: `${backEnd}: time to lock one of 10,000 files, against one of 1,000`,
    value: many / MANY / (few / FEW),
    unit: '×',
    atMost: 2,
    detail: `${many} ms against ${few} ms; linear is 1×, and quadratic 10×`,
  }
}
