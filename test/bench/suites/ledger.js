// A large ledger against one of ten thousand DOIs. FASTIFY_DOI_BENCH_DOIS sets the large one's size.
import assert from 'node:assert/strict'
import { databaseAddress } from '#plugin/core/config/values.js'
import { connect, dialectOf } from '#plugin/core/ledger/database.js'
import { claimJobs, findWork } from '#plugin/core/ledger/claim.js'
import { releaseJob } from '#plugin/core/ledger/queue.js'
import { HOST } from '#plugin/core/ledger/ref.js'
import { scratchDatabase } from '../../support/scratch-database.js'
import { CAUSES, doiOf, fillLedger, idOf } from '../large-ledger.js'
import { compare, longestOwnStall } from '../timing.js'
import { startBenchHost } from '../worker/setup.js'

const SMALL = 10_000
const LARGE = Number(process.env.FASTIFY_DOI_BENCH_DOIS ?? 1_000_000)
const TOKEN = 'bench'

const SEARCHES = {
  'of everything': {},
  'for the registered': { state: 'registered' },
  'for the pending': { state: 'pending' },
  'for the failed': { state: 'failed' },
  'by cause': { cause: CAUSES[1] },
  'by DOI': { q: `https://doi.org/${doiOf(5000)}` },
  'by suffix': { q: doiOf(5000).slice('10.5072/'.length) },
  'by the start of all DOIs': { q: 'doi:10.5072/' },
  'by id': { q: idOf(5000) },
  'by the start of all ids': { q: 'urn:uuid:' },
  'by the start of all ids, for the failed': { q: 'urn:uuid:', state: 'failed' },
  'by DOI, for the pending': { q: doiOf(5007), state: 'pending' },
  'by words that all have': { words: 'tide Lee' },
  'by a word that one has': { words: 'kelp' },
  'for warnings': { warnings: 'true' },
}

export default async function* ledger() {
  const server = process.env.FASTIFY_DOI_TEST_DATABASE
  for (const url of server ? [undefined, server] : [undefined]) {
    const closers = []
    try {
      const small = await openFilled(url, SMALL, closers)
      const large = await openFilled(url, LARGE, closers)
      const where = `${large.dialect}, ${LARGE.toLocaleString('en')} DOIs`
      for await (const result of measure(large, small))
        yield { ...result, measure: `${where}, ${result.measure}` }
    } finally {
      for (const close of closers.reverse()) await close()
    }
  }
}

/** Sending is off, so the queue stays as it is. */
async function openFilled(server, size, closers) {
  const { address: database, drop } = await scratchDatabase(server)
  const knex = connect(databaseAddress(database), '.', { debug() {} })
  closers.push(drop, () => knex.destroy())
  const start = () =>
    startBenchHost(
      { baseUrl: 'http://127.0.0.1:9', database },
      { 'doi.enabled': false, 'doi.admin.token': TOKEN },
    )
  // A start makes the tables.
  await (await start()).close()
  const dialect = dialectOf(knex)
  await fillLedger(knex, dialect, size)
  const app = await start()
  closers.push(() => app.close())
  return { app, knex, dialect, size, calls: 0, claimed: [] }
}

async function* measure(large, small) {
  const both = (task, options) =>
    compare(
      () => task(large),
      () => task(small),
      options,
    )
  async function growth(name, task, rest) {
    const { a, b, ratio } = await both(task, { rounds: 300, warmUp: 30, rest })
    const detail = `${a.toFixed(2)} ms against ${b.toFixed(2)} ms`
    return { measure: `${name}, against 10,000`, value: ratio, unit: '×', atMost: 2, detail }
  }
  const stalls = []
  async function latency(name, path, isRight) {
    const request = async ({ app }) => {
      const headers = { authorization: `Bearer ${TOKEN}` }
      const reply = await fetch(`${app.url}/doi/admin${path}`, { headers })
      assert(isRight(await (path === '/' ? reply.text() : reply.json())), name)
    }
    const { a, b } = await both(request, { rounds: 5, warmUp: 1 })
    stalls.push({ name, ms: await longestOwnStall(() => request(large)) })
    return {
      measure: name,
      value: a,
      unit: ' ms',
      atMost: 1000,
      detail: `${b.toFixed(1)} ms at 10,000`,
    }
  }

  async function release() {
    for (const { knex, claimed } of [large, small])
      for (const job of claimed.splice(0)) await releaseJob(knex, job)
  }
  yield await growth('finding and claiming 8 jobs', claim, release)
  await release()
  yield await growth("one DOI's status", lookUp(doiOf))
  yield await growth("one id's status", lookUp(idOf))
  yield await latency(
    'the status route',
    '/status',
    ({ failures }) => failures.length === CAUSES.length,
  )
  yield await latency('the overview page', '/', (page) => page.includes('<svg'))
  for (const [name, query] of Object.entries(SEARCHES))
    yield await latency(
      `a search ${name}`,
      `/dois?${new URLSearchParams(query)}`,
      ({ items }) => items.length > 0,
    )
  const [{ name, ms }] = stalls.sort((one, other) => other.ms - one.ms)
  yield { measure: 'longest event-loop stall', value: ms, unit: ' ms', atMost: 100, detail: name }
}

async function claim(subject) {
  const { knex, dialect } = subject
  const repositories = [HOST]
  await findWork(knex, repositories)
  const lane = subject.calls++ % 2 ? 'live' : 'backlog'
  subject.claimed = await claimJobs(knex, dialect, {
    lane,
    count: 8,
    leaseMs: 60_000,
    repositories,
  })
  assert.equal(subject.claimed.length, 8)
}

/** Another row each time, from all over the ledger. */
function lookUp(nameOf) {
  return async (subject) =>
    assert(await subject.app.doi.status(nameOf((subject.calls++ * 7919) % subject.size)))
}
