import { execFile } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { connect } from '#plugin/core/ledger/database.js'
import { databaseAddress } from '#plugin/core/config/values.js'
import { LOCAL_SERVERS, withKnex, withScratchDatabase } from '../../support/scratch-database.js'
import { compare } from '../timing.js'
import { restore } from '../../support/ledger-copy.js'
import { watchStatements } from '../../support/statements.js'
import { sweepOnce } from '../../support/sweep.js'
import { revisedRepository, startBenchHost, startRemoteSandbox } from '../worker/setup.js'

const REST = { 'doi.registrar': 'datacite-rest', 'doi.rateLimit': 0 }
/** DOIs that go first, untimed, so that the code is compiled and the connections are open. */
const WARM_UP = 500
const MEASURES = { hooks, statements, draining, zeroLatency, rateLimit, ownRoute }

export default async function* () {
  const server = process.env.FASTIFY_DOI_TEST_DATABASE
  const only = process.env.FASTIFY_DOI_BENCH_ONLY?.split(',') ?? Object.keys(MEASURES)
  const databases = server
    ? [[server.startsWith('postgres') ? 'PostgreSQL' : 'MariaDB', server]]
    : [['SQLite'], ...Object.entries(LOCAL_SERVERS)]
  for (const [name, url] of databases) {
    const failure =
      url &&
      (await withKnex(url, (db) => db.raw('select 1')).then(
        () => null,
        (error) => error,
      ))
    if (failure) yield { measure: name, skipped: failure.message }
    for (const measure of failure ? [] : only) {
      for (const result of await withScratchDatabase(url, MEASURES[measure])) {
        yield { ...result, measure: `${name}, ${result.measure}` }
      }
    }
  }
}

/** Runs `use` with a sandbox and a function that starts hosts, and closes them all. */
async function withSandbox(latencyMs, database, use) {
  const sandbox = await startRemoteSandbox(latencyMs)
  const hosts = []
  const start = async (changes, options) => {
    hosts.push(await startBenchHost({ baseUrl: sandbox.url, database, ...options }, changes))
    return hosts.at(-1)
  }
  try {
    return await use(start, sandbox)
  } finally {
    for (const host of hosts) await host.close()
    await sandbox.close()
  }
}

async function hooks(database) {
  // The plugin's own settings for the connection, durable commits among them, serve both sides.
  const knex = connect(databaseAddress(database), '.', { debug() {} })
  await knex.schema.createTable('bare', (table) => {
    table.string('id', 40).primary()
    table.bigint('changed')
  })
  let n = 0
  const bare = () => knex('bare').insert({ id: `o${n++}`, changed: Date.now() })
  const results = await withSandbox(100, database, async (start, sandbox) => {
    const { doi } = await start(REST, { knex })
    const measure = async (state) => {
      const { a, b, ratio } = await compare(() => doi.onInsert(`o${n++}`), bare, {
        rounds: 2000,
        warmUp: 500,
        rest: () => sleep(1),
      })
      const detail = `${a.toFixed(3)} ms against ${b.toFixed(3)} ms`
      return {
        measure: `a hook against a bare insert, registrar ${state}`,
        value: ratio,
        unit: '×',
        atMost: 1.3,
        detail,
      }
    }
    const up = await measure('up')
    await sandbox.close()
    return [up, await measure('down')]
  })
  await knex.destroy()
  return results
}

/** With a host that takes its DOIs, at each registrar's own suffixes and concurrency. */
async function statements(database) {
  const count = 1000
  const knex = connect(databaseAddress(database), '.', { debug() {} })
  const { statements: sent, stop } = watchStatements(knex)
  const results = await withSandbox(10, database, async (start) => {
    const found = []
    for (const registrar of ['ezid', 'datacite-rest']) {
      const repository = revisedRepository(count, registrar)
      const settings = { 'doi.registrar': registrar, 'doi.suffix': undefined, 'doi.rateLimit': 0 }
      const host = await start(settings, { knex, repository })
      const each = async (work) => {
        const before = sent.length
        await work()
        return (sent.length - before) / count
      }
      found.push({
        measure: `${registrar}, SQL statements for a new DOI in a backfill`,
        value: await each(() => host.doi.backfill()),
        atMost: 12,
      })
      if (repository.dois.size !== count) throw new Error(`${repository.dois.size} DOIs were saved`)
      repository.reads = 0
      const value = await each(() => sweepOnce({ doi: host.doi, database }))
      found.push(
        {
          measure: `${registrar}, statements for an unchanged object in a sweep`,
          value,
          atMost: 1,
        },
        {
          measure: `${registrar}, calls of getMetadata in that sweep`,
          value: repository.reads,
          atMost: 0,
        },
      )
      await host.close()
      await restore(database)
    }
    return found
  })
  stop()
  await knex.destroy()
  return results
}

/** New DOIs a second, and the share of that time in which this process was busy. */
function drain(database, latencyMs, count) {
  return withSandbox(latencyMs, database, async (start, sandbox) => {
    const { doi } = await start({ ...REST, 'doi.concurrency': 16 })
    for (let n = 0; n < WARM_UP; n++) await doi.onInsert(`warm-up ${n}`)
    await doi.flush()
    await doi.reload({ 'doi.enabled': false })
    for (let n = 0; n < count; n++) await doi.onInsert(`o${n}`)
    const [began, loop] = [performance.now(), performance.eventLoopUtilization()]
    await doi.reload({ 'doi.enabled': true })
    await doi.flush()
    const rate = count / ((performance.now() - began) / 1000)
    const busy = performance.eventLoopUtilization(loop).utilization
    const { records } = await sandbox.get('')
    if (records !== count + WARM_UP)
      throw new Error(`${records - WARM_UP} of ${count} DOIs arrived`)
    return {
      rate,
      detail: `${rate.toFixed(0)} DOIs a second, with the host's event loop ${(busy * 100).toFixed(0)}% busy`,
    }
  })
}

async function draining(database) {
  const { rate, detail } = await drain(database, 100, 2000)
  return [
    {
      measure: '2,000 DOIs at 100 ms, 16 at a time, against the bound',
      value: rate / 1.6,
      unit: '%',
      atLeast: 95,
      atMost: 100,
      detail,
    },
  ]
}

async function zeroLatency(database) {
  const { rate, detail } = await drain(database, 0, 4000)
  return [{ measure: 'DOIs at zero latency', value: rate, unit: ' a second', detail }]
}

function rateLimit(database) {
  const budget = 600
  return withSandbox(100, database, async (start, sandbox) => {
    const settings = { ...REST, 'doi.rateLimit': budget }
    const hosts = [await start(settings), await start(settings)]
    for (let n = 0; n < budget * 1.2; n++) await hosts[n % 2].doi.onInsert(`o${n}`)
    await Promise.all(hosts.map(({ doi }) => doi.flush()))
    const times = (await sandbox.get('/requests')).map(({ at }) => at)
    const minutes = times
      .filter((at) => at + 60_000 <= times.at(-1))
      .map((from) => times.filter((at) => at >= from && at <= from + 60_000).length)
    const share = (count) => (count / budget) * 100
    return [
      {
        measure: 'two instances, the leanest minute against the budget',
        value: share(Math.min(...minutes)),
        unit: '%',
        atLeast: 95,
      },
      {
        measure: 'two instances, the fullest minute against the budget',
        value: share(Math.max(...minutes)),
        unit: '%',
        atMost: 100,
      },
    ]
  })
}

/** EZID's defaults are the hardest, since they have no rate limit. */
function ownRoute(database) {
  return withSandbox(100, database, async (start, sandbox) => {
    const host = await start({ 'doi.suffix': undefined }, { count: 5000 })
    const p99 = async () =>
      Number(
        (
          await promisify(execFile)(process.execPath, [
            'test/bench/worker/latency-client.js',
            host.url,
            '15',
          ])
        ).stdout,
      )
    const idle = await p99()
    const backfill = host.doi.backfill().catch(() => {})
    const busy = await p99()
    const { records } = await sandbox.get('')
    await host.close().then(() => backfill)
    const detail = `${busy.toFixed(2)} ms against ${idle.toFixed(2)} ms, while ${records} DOIs were made`
    return [
      {
        measure: "the host's own p99 during a backfill, above idle",
        value: busy - idle,
        unit: ' ms',
        atMost: 5,
        detail,
      },
    ]
  })
}
