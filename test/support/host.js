import { setTimeout as sleep } from 'node:timers/promises'
import Fastify from 'fastify'
import plugin from 'fastify-doi'
import { startSandbox } from 'fastify-doi/sandbox'
import '../../examples/no-real-registrar.js'
import { chosen } from './chosen.js'
import { ledgerDatabase } from './database.js'
import { MemoryRepository } from './memory-repository.js'

export const NODE_URL = 'https://repo.example.org/mn'
export const REGISTRAR_NAMES = chosen(['ezid', 'datacite-rest', 'datacite-mds'])

export const isWrite = ({ method }) => method !== 'GET'

export function propertiesFor(sandbox, database, overrides = {}) {
  return {
    'doi.enabled': 'true',
    'doi.baseUrl': sandbox.baseUrl(overrides['doi.registrar'] ?? 'ezid'),
    'doi.database': database,
    'doi.publisher': 'Example Data Repository',
    'doi.nodeUrl': NODE_URL,
    'doi.rateLimit': '0',
    'doi.retry.initialMs': '30',
    'doi.retry.maxMs': '120',
    ...overrides,
  }
}

/** A Fastify app with the plugin, closed with the test. `logs` holds what it has logged. */
export async function startApp(t, options) {
  const logs = []
  const stream = { write: (line) => logs.push(JSON.parse(line)) }
  const app = Fastify({ logger: { level: 'debug', stream } })
  t.teardown(() => app.close())
  await app.register(plugin, options)
  await app.ready()
  return { app, doi: app.doi, logs }
}

/** A host with a repository, a ledger and a sandbox of its own, unless it is given them. */
export async function startHost(t, overrides = {}, given = {}) {
  const { repository = new MemoryRepository(), ...options } = given.options ?? {}
  const sandbox = given.sandbox ?? (await startSandbox(given.sandboxOptions))
  if (!given.sandbox) t.teardown(() => sandbox.close())
  const database = given.database ?? (await ledgerDatabase(t))
  const properties = propertiesFor(sandbox, database, overrides)
  const host = await startApp(t, { repository, properties, ...options })

  /** Puts an object, reports it and lets the worker finish. Resolves to its status. */
  async function save(id, fields) {
    const hook = repository.objects.has(id) ? 'onUpdate' : 'onInsert'
    await host.doi[hook](repository.put(id, fields))
    await host.doi.flush()
    return host.doi.status(id)
  }
  const reaches = (id, state) =>
    eventually(async () => {
      const status = await host.doi.status(id)
      return status?.state === state && status
    })
  /** Another instance, or the same one after a restart. */
  const another = (changes) =>
    startHost(
      t,
      { ...overrides, ...changes },
      { sandbox, database, options: { repository, ...options } },
    )
  return { ...host, repository, sandbox, database, save, reaches, another }
}

/** Resolves to the first truthy value of `check`. */
export async function eventually(check, limitMs = 30_000) {
  for (const deadline = Date.now() + limitMs; Date.now() < deadline; await sleep(10)) {
    const value = await check()
    if (value) return value
  }
  throw new Error(`This never came true: ${check}`)
}
