// node examples/dspace-host/start.js [datacite-mds | datacite-rest | ezid]
// Takes DSpace items through the life of a DOI. The sandbox plays both DSpace and the registrar:
// the adapter was written from DSpace's source, and has not met a live site.
// A real site needs none of this code, only local.cfg and `fastify-doi serve`.
import { fileURLToPath } from 'node:url'
import Fastify from 'fastify'
import doi from 'fastify-doi'
import { startSandbox } from 'fastify-doi/sandbox'
import '../no-real-registrar.js'

const [registrar] = process.argv.slice(2)
const sandbox = await startSandbox()
const { dspace } = sandbox
// DSpace's own variables would win over local.cfg, and could name a real site.
for (const name of Object.keys(process.env)) if (/__P__|\./.test(name)) delete process.env[name]
Object.assign(process.env, {
  dspace__P__server__P__url: sandbox.dspaceUrl,
  DOI_BASE_URL: sandbox.url,
  DOI_DATABASE: 'sqlite::memory:',
  DOI_RATE_LIMIT: '0',
  DOI_DSPACE_RATE_LIMIT: '0',
  // The example reports each change itself, so as not to wait for these two.
  DOI_FOLLOW: 'off',
  DOI_SWEEP: 'off',
  ...(registrar && { DOI_REGISTRAR: registrar }),
})

const app = Fastify()
await app.register(doi, { properties: fileURLToPath(new URL('local.cfg', import.meta.url)) })

async function show(event, { uuid }) {
  await app.doi.onUpdate(uuid)
  await app.doi.flush()
  const status = await app.doi.status(uuid)
  const requests = sandbox.requests.splice(0).length
  if (!status.doi) return console.log(`${event.padEnd(18)} no DOI. ${status.reason}`)
  const { state, xml } = sandbox.record(status.doi)
  const title = /<title\b[^>]*>([^<]*)/.exec(xml)[1]
  const language = /<language>([^<]*)/.exec(xml)?.[1] ?? 'none'
  console.log(
    `${event.padEnd(18)} ${state}, "${title}", language ${language} (requests: ${requests})`,
  )
}

const item = dspace.addItem({
  metadata: {
    'dc.title': 'River gauge readings',
    'dc.contributor.author': ['Varnhagen, Odile', 'Orrelle, Jun'],
    'dc.date.issued': '2020-05',
    'dc.type': 'Dataset',
    'dc.language.iso': 'en',
  },
})
const change = (changes) => dspace.editItem(item.uuid, changes)
const edit = (metadata) => change({ metadata })

await show('a new item', item)
await show('update', edit({ 'dc.title': 'River gauge readings, corrected' }))
await show('remove a property', edit({ 'dc.language.iso': [] }))
await show('withdraw', change({ withdrawn: true }))
await show('edit while hidden', edit({ 'dc.title': 'River gauge readings, final' }))
await show('reinstate', change({ withdrawn: false }))
const second = dspace.addVersion(item.uuid)
await show('a new version', second)
await show('a person', dspace.addItem({ entityType: 'Person' }))
for (const { handle, metadata } of [item, second])
  console.log(`dc.identifier of ${handle}: ${metadata['dc.identifier'].map(({ value }) => value)}`)

await app.close()
await sandbox.close()
