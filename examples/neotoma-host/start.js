// node examples/neotoma-host/start.js: Neotoma's tables in SQLite and a sandbox registrar, on
// loopback. Both forget all on exit.
import { startSandbox } from 'fastify-doi/sandbox'
import createKnex from 'knex'
import { loadNeotoma } from '../../fixtures/neotoma/load.js'
import '../no-real-registrar.js'
import { buildServer } from './server.js'

const knex = createKnex({
  client: 'better-sqlite3',
  connection: { filename: ':memory:' },
  useNullAsDefault: true,
})
await loadNeotoma(knex)

const sandbox = await startSandbox()
const app = await buildServer(knex, { 'doi.baseUrl': sandbox.url })
app.addHook('onClose', () => Promise.all([sandbox.close(), knex.destroy()]))
const origin = await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 0) })
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => app.close())
// Only now is the port known, and with it the address of the landing pages.
await app.doi.reload({ 'doi.enabled': true, 'doi.siteUrl': origin })

const { seen, actions } = await app.doi.backfill({ dryRun: true })
console.log(`Of ${seen} datasets, a backfill would register ${actions.register}. It gives:`)
await app.doi.backfill()
for (const id of await knex('datasets').orderBy('datasetid').pluck('datasetid')) {
  const { doi, state, warnings } = await app.doi.status(id)
  console.log(`${id}  ${state.padEnd(10)}  ${doi ? `${origin}/doi/landing/${doi}` : ''}`.trim())
  for (const warning of warnings) console.log(`      warning: ${warning}`)
}

const json = (body) => `-H content-type:application/json -d '${JSON.stringify(body)}'`
const upload = json({ site: 'Mud Pond', type: 'pollen', pi: 'Lee, Ada' })
console.log(`
Upload, and get the DOI:  curl ${origin}/datasets ${upload}
Upload without waiting:   curl '${origin}/datasets?wait=0' ${upload}
Poll:                     curl ${origin}/doi/objects/1006
Edit, for version 1.1:    curl -X PATCH ${origin}/datasets/1001 ${json({ site: 'Hail Pond' })}
Records at the sandbox:   ${sandbox.url}/sandbox/records
Serving at ${origin}. Ctrl-C stops it.`)
