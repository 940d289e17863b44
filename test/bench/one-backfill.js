// node one-backfill.js COUNT REGISTRAR_URL LEDGER_FILE: prints its time and peak memory as JSON.
import Fastify from 'fastify'
import plugin from 'fastify-doi'
import '../../examples/no-real-registrar.js'

const [count, baseUrl, ledger] = process.argv.slice(2)

// It makes each object from its id and keeps nothing, so that the memory is the plugin's.
let saved = 0
const repository = {
  async *listObjects() {
    for (let n = 0; n < Number(count); n++) yield `object-${n}`
  },
  getObject: async (id) => ({
    id,
    formatId: 'http://www.openarchives.org/OAI/2.0/oai_dc/',
    rightsHolder: 'Bay Lab',
    dateUploaded: '2020-01-01',
    accessPolicy: [{ subject: 'public', permission: 'read' }],
  }),
  getMetadata: async (id) => ({
    'dc.title': `Readings of ${id}`,
    'dc.creator': 'Lee, Ada',
    'dc.type': 'Dataset',
  }),
  saveDoi: async () => void saved++,
}

const app = Fastify()
await app.register(plugin, {
  repository,
  properties: {
    'doi.enabled': true,
    'doi.assign': true,
    'doi.baseUrl': baseUrl,
    'doi.database': `sqlite:${ledger}`,
    'doi.publisher': 'Example Data Repository',
    'doi.siteUrl': 'https://repo.example.org',
    'doi.rateLimit': 0,
  },
})
await app.ready()

const start = performance.now()
const { states } = await app.doi.backfill({ until: 'settled' })
const seconds = (performance.now() - start) / 1000
await app.close()
const megabytes = process.resourceUsage().maxRSS / 1024
console.log(JSON.stringify({ seconds, megabytes, registered: states.registered, saved }))
