import { spawn } from 'node:child_process'
import { once } from 'node:events'
import Fastify from 'fastify'
import doi from 'fastify-doi'
import '../../../examples/no-real-registrar.js'
import { EML, eml, PUBLIC } from '../../support/memory-repository.js'

/** A sandbox in a process of its own. */
export async function startRemoteSandbox(latencyMs) {
  const args = [
    'dist/plugin/cli/main.js',
    'sandbox',
    '--port',
    '0',
    '--json',
    '--latency',
    latencyMs,
  ]
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] })
  const { url } = JSON.parse((await once(child.stdout, 'data'))[0])
  const get = async (path) => (await fetch(`${url}/sandbox${path}`)).json()
  const ended = once(child, 'exit')
  return { url, get, close: () => (child.kill(), ended) }
}

/** Has an object for any id, and lists `count` of them, without holding any. */
export function generatedRepository(count = 0) {
  return {
    getObject: async (id) => ({
      id,
      formatId: EML,
      rightsHolder: 'Staff',
      dateUploaded: '2024-01-01',
      accessPolicy: PUBLIC,
    }),
    getMetadata: async (id) => eml(`Dataset ${id}`),
    async *listObjects() {
      for (let n = 0; n < count; n++) yield `listed-${n}`
    },
  }
}

/** The same, with revisions, and keeping the DOIs that it is told. */
export function revisedRepository(count, prefix) {
  const plain = generatedRepository()
  return {
    dois: new Map(),
    reads: 0,
    async getObject(id) {
      return { ...(await plain.getObject(id)), doi: this.dois.get(id), metadataRevision: 1 }
    },
    getMetadata(id) {
      this.reads++
      return plain.getMetadata(id)
    },
    async *listObjects() {
      for (let n = 0; n < count; n++) yield `${prefix}-${n}`
    },
    async saveDoi(id, { doi }) {
      this.dois.set(id, doi)
    },
  }
}

export async function startBenchHost(
  { baseUrl, database, count, knex, repository = generatedRepository(count) },
  changes,
) {
  const properties = {
    'doi.enabled': true,
    'doi.baseUrl': baseUrl,
    'doi.database': database,
    'doi.publisher': 'Bench',
    'doi.nodeUrl': 'https://repo.example.org/mn',
    'doi.assign': true,
    'doi.suffix': 'random',
    ...changes,
  }
  const app = Fastify()
  app.get('/own', async () => ({ hello: 'world' }))
  await app.register(doi, { repository, properties, knex })
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  return Object.assign(app, { url })
}
