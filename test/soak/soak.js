// `npm run soak [-- DATABASE_URL...]`: three hosts on one database, under every fault at once.
import { setTimeout as sleep } from 'node:timers/promises'
import { startSandbox } from 'fastify-doi/sandbox'
import '../../examples/no-real-registrar.js'
import { plainBody, SECRET } from '../model/model-repository.js'
import { LOCAL_SERVERS, withKnex, withScratchDatabase } from '../support/scratch-database.js'
import { HostCluster, startDatabaseProxy } from './cluster.js'

const OBJECTS = Number(process.env.FASTIFY_DOI_SOAK_OBJECTS ?? 10_000)
const LIMIT_MS = 15 * 60_000
const LEASE_MS = 3000
const KILLS = 21
const WRITERS = 4

const given = process.argv.slice(2)
for (const [index, server] of (given.length > 0 ? given : Object.values(LOCAL_SERVERS)).entries()) {
  const registrar = index % 2 === 0 ? 'ezid' : 'datacite-rest'
  const report = await withScratchDatabase(server, (database) =>
    withKnex(database, (db) => soak(db, database, registrar)),
  )
  console.log(new URL(server).protocol.slice(0, -1), registrar, report)
  if (Object.values(report.breaches).some((count) => count > 0)) process.exitCode = 1
}

async function soak(db, database, registrar) {
  await db.schema.createTable('things', (table) => {
    table.string('id', 40).primary()
    for (const column of ['title', 'access', 'doi']) table.string(column)
  })
  await db.schema.createTable('saved_dois', (table) =>
    ['id', 'doi'].map((column) => table.string(column)),
  )

  const started = Date.now()
  const counts = { saves: 0, requests: 0, failed: 0, kills: 0, freezes: 0, cuts: 0, leaked: 0 }
  const sandbox = await startSandbox({ maxRequests: 0, latencyMs: 5 })
  failOneInFive(sandbox, counts)
  const proxy = await startDatabaseProxy(database)
  const properties = {
    'doi.enabled': true,
    'doi.registrar': registrar,
    'doi.baseUrl': sandbox.url,
    'doi.publisher': 'Soak',
    'doi.url.metadata': 'https://repo.example.org/<IDENTIFIER>',
    'doi.assign': true,
    'doi.suffix': 'random',
    'doi.rateLimit': 0,
    'doi.leaseMs': LEASE_MS,
    'doi.timeoutMs': 2000,
    'doi.retry.initialMs': 20,
    'doi.retry.maxMs': 500,
  }
  const cluster = new HostCluster({ database: proxy.database, properties }, proxy)
  const limit = setTimeout(() => cluster.crashes++, LIMIT_MS)
  try {
    await Promise.all([0, 1, 2].map((index) => cluster.start(index)))
    const things = new Map()
    const rowsIn = async (table) => Number((await db(table).count({ count: '*' }))[0].count)
    const queued = async () => (await rowsIn('doi_events')) + (await rowsIn('doi_queue'))
    const progress = () => things.size / OBJECTS
    await Promise.all([
      injectFaults(cluster, proxy, progress, counts),
      write(cluster, things, queued, counts),
    ])
    while (cluster.crashes === 0 && (await queued()) > 0) await sleep(500)

    const { leaked, ...done } = counts
    const breaches = {
      ...(await audit(db, sandbox, things)),
      leaked,
      'failed saves': cluster.failedSaves,
      'crashed or out of time': cluster.crashes,
    }
    return {
      objects: things.size,
      ...done,
      seconds: Math.round((Date.now() - started) / 1000),
      breaches,
    }
  } finally {
    clearTimeout(limit)
    await cluster.close()
    proxy.close()
    await sandbox.close()
  }
}

function failOneInFive(sandbox, counts) {
  const faults = [
    { status: 500 },
    { status: 503 },
    { status: 429 },
    { mode: 'reset' },
    { mode: 'lose-reply' },
  ]
  let drawn
  // The first fault sees every request, and never fires.
  sandbox.fail({
    when(request) {
      counts.requests++
      if (plainBody(request).includes(SECRET)) counts.leaked++
      drawn = Math.random() < 0.2 ? faults[counts.failed++ % faults.length] : undefined
      return false
    },
  })
  for (const fault of faults) sandbox.fail({ ...fault, when: () => drawn === fault })
}

/** Each writer has objects of its own, and soon comes back to some: often while they are being sent. */
function write(cluster, things, queued, counts) {
  let recent = []
  const save = async (id, access) => {
    const row = { id, access, title: `Edit ${++counts.saves}.` }
    things.set(id, { ...row, everPublic: access === 'public' || things.get(id)?.everPublic })
    const others = recent.filter(() => Math.random() < 0.25)
    const related = [id, ...others.filter((other) => other !== id)].sort(() => Math.random() - 0.5)
    await cluster.save({ ...row, related }, counts.saves)
    recent = [id, ...recent.filter((other) => other !== id)].slice(0, 6)
  }
  const writer = async (first) => {
    for (let n = first; n < OBJECTS && cluster.crashes === 0; n += WRITERS) {
      await save(`thing-${n}`, Math.random() < 0.1 ? 'private' : 'public')
      const earlier = things.get(`thing-${n - WRITERS * Math.floor(Math.random() ** 2 * 60)}`)
      if (earlier && earlier.access !== 'deleted' && Math.random() < 0.5) {
        await save(
          earlier.id,
          ['public', 'public', 'public', 'private', 'deleted'][counts.saves % 5],
        )
      }
      // Not far ahead of the disasters, so that each of them meets work in flight.
      while (n / OBJECTS > (counts.kills + 3) / (KILLS + 1) && cluster.crashes === 0)
        await sleep(50)
      while (n % 40 < WRITERS && cluster.crashes === 0 && (await queued()) > 100) await sleep(50)
    }
  }
  return Promise.all(Array.from({ length: WRITERS }, (_, first) => writer(first)))
}

/** Spreads the disasters over the run. */
async function injectFaults(cluster, proxy, progress, counts) {
  for (let kill = 1; kill <= KILLS && cluster.crashes === 0; kill++) {
    while (progress() < kill / (KILLS + 1) && cluster.crashes === 0) await sleep(20)
    await cluster.kill(kill % 3)
    await cluster.start(kill % 3)
    counts.kills++
    if (kill % 7 === 2)
      await cluster.freeze((kill + 2) % 3, 2 * LEASE_MS).then(() => counts.freezes++)
    if (kill % 7 === 5) await proxy.cut(2000).then(() => counts.cuts++)
  }
}

async function audit(db, sandbox, things) {
  const byObject = new Map()
  for (const record of sandbox.records()) {
    const id = record.url.split('/').at(-1)
    byObject.set(id, [...(byObject.get(id) ?? []), record])
  }
  const breaches = { lost: 0, doubled: 0, stale: 0, 'not hidden': 0, 'never public': 0 }
  const note = (kind, id) => breaches[kind]++ < 5 && console.error(kind, id)
  for (const { id, doi } of await db('saved_dois'))
    if (byObject.get(id)?.[0].doi !== doi) note('doubled', id)
  // The table is the truth: a save that was cut off may have committed after the one that followed it.
  for (const { id, title, access, doi } of await db('things')) {
    const [record, ...others] = byObject.get(id) ?? []
    if (others.length > 0) note('doubled', id)
    if (record && !things.get(id).everPublic) note('never public', id)
    if (access !== 'public') {
      if (record?.state === 'published') note('not hidden', id)
    } else if (record?.state !== 'published' || record.doi !== doi) note('lost', id)
    else if (!record.xml.includes(`>${title}<`)) note('stale', id)
  }
  return breaches
}
