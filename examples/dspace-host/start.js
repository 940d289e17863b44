// node examples/dspace-host/start.js [datacite-mds | datacite-rest | ezid]
// Takes DSpace items through the life of a DOI, against the sandbox registrar.
import { fileURLToPath } from 'node:url'
import Fastify from 'fastify'
import doi from 'fastify-doi'
import { startSandbox } from 'fastify-doi/sandbox'
import '../no-real-registrar.js'
import { ItemRepository } from './repository.js'

const [registrar] = process.argv.slice(2)
const sandbox = await startSandbox()
Object.assign(process.env, {
  DOI_BASE_URL: sandbox.url,
  DOI_DATABASE: 'sqlite::memory:',
  DOI_RATE_LIMIT: '0',
  ...(registrar && { DOI_REGISTRAR: registrar }),
})

const repository = new ItemRepository()
const app = Fastify()
await app.register(doi, {
  repository,
  properties: fileURLToPath(new URL('local.cfg', import.meta.url)),
})

async function show(event, id) {
  await app.doi.flush()
  const { state, xml } = sandbox.record((await app.doi.status(id)).doi)
  const title = /<title\b[^>]*>([^<]*)/.exec(xml ?? '')?.[1]
  const language = /<language>([^<]*)/.exec(xml ?? '')?.[1] ?? 'none'
  const requests = sandbox.requests.splice(0).length
  const record = state === 'reserved' ? '' : `, "${title}", language ${language}`
  console.log(`${event.padEnd(18)} ${state}${record} (requests: ${requests})`)
}

const fields = {
  'dc.title': 'River gauge readings',
  'dc.contributor.author': ['Varnhagen, Odile', 'Orrelle, Jun'],
  'dc.date.issued': '2020-05',
  'dc.type': 'Dataset',
  'dc.language.iso': 'en',
}
const edit = (changes) =>
  repository.edit('gauges', { fields: { ...repository.items.get('gauges').fields, ...changes } })

const reserved = await app.doi.generateIdentifier('DOI')
await show('reserve', reserved)
await repository.install('gauges', { ...fields, 'dc.identifier': reserved })
await show('publish', 'gauges')
await edit({ 'dc.title': 'River gauge readings, corrected' })
await show('update', 'gauges')
await edit({ 'dc.language.iso': [] })
await show('remove a property', 'gauges')
await repository.edit('gauges', { readers: 'Administrator' })
await show('hide', 'gauges')
await edit({ 'dc.title': 'River gauge readings, final' })
await show('edit while hidden', 'gauges')
await repository.edit('gauges', { readers: 'Anonymous' })
await show('restore', 'gauges')

await repository.install('bees', { ...fields, 'dc.title': 'Orchard pollinator counts' })
await show('a new item', 'bees')
console.log(`Its dc.identifier is now ${repository.items.get('bees').fields['dc.identifier']}`)

await app.close()
await sandbox.close()
