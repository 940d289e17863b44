// node bulk-host.js backfill|recover COUNT REGISTRAR_URL DATABASE: prints its time and peak memory as JSON.
import Fastify from 'fastify'
import plugin from 'fastify-doi'
import '../../../examples/no-real-registrar.js'
import { metadataOf, objectOf, PUBLISHER } from './bulk-objects.js'

const [call, count, baseUrl, database] = process.argv.slice(2)

let saved = 0
const repository = {
  async *listObjects() {
    for (let n = 0; n < Number(count); n++) yield `object-${n}`
  },
  getObject: async (id) => objectOf(id),
  getMetadata: async (id) => metadataOf(id),
  saveDoi: async () => void saved++,
}

const app = Fastify()
await app.register(plugin, {
  repository,
  properties: {
    'doi.enabled': true,
    'doi.assign': true,
    'doi.baseUrl': baseUrl,
    'doi.database': database,
    'doi.publisher': PUBLISHER,
    'doi.siteUrl': 'https://repo.example.org',
    'doi.rateLimit': 0,
  },
})
await app.ready()

const start = performance.now()
const report = await app.doi[call]({ until: 'settled' })
const { states } = report.sent ?? report
const seconds = (performance.now() - start) / 1000
await app.close()
const megabytes = process.resourceUsage().maxRSS / 1024
console.log(JSON.stringify({ seconds, megabytes, registered: states.registered, saved }))
