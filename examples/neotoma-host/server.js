import Fastify from 'fastify'
import doi from 'fastify-doi'
import { neotomaRepository } from 'fastify-doi/repositories'
import { addDataset, findDataset, renameSite } from './datasets.js'

const text = (maxLength) => ({ type: 'string', minLength: 1, maxLength })
const degrees = (limit) => ({ type: 'number', minimum: -limit, maximum: limit })
const object = (properties, required = Object.keys(properties)) => ({
  type: 'object',
  properties,
  required,
})

const querystring = object({
  wait: { type: 'integer', minimum: 0, maximum: 30_000, default: 5000 },
})
const params = object({ id: { type: 'integer' } })
const upload = object(
  {
    site: text(128),
    type: text(64),
    pi: text(80),
    email: text(64),
    latitude: degrees(90),
    longitude: degrees(180),
  },
  ['site', 'type', 'pi'],
)

/** The host: a few routes of its own, and the plugin, with its ledger in Neotoma's database. */
export async function buildServer(knex, properties) {
  const app = Fastify()
  const repository = neotomaRepository(knex)
  await app.register(doi, { repository, knex, properties })

  // With ?wait=0, or while the registrar is slow, the state is `pending` and the client polls.
  app.post('/datasets', { schema: { querystring, body: upload } }, async (request, reply) => {
    const id = await knex.transaction((trx) => addDataset(trx, request.body))
    const result = await app.doi.onInsert(id, { wait: request.query.wait })
    reply.code(201)
    return { id, ...result, poll: `/doi/objects/${id}` }
  })

  const edit = { querystring, params, body: object({ site: text(128) }) }
  app.patch('/datasets/:id', { schema: edit }, async ({ params: { id }, query, body }, reply) => {
    const dataset = await findDataset(knex, id)
    if (!dataset) return reply.callNotFound()
    // Every dataset of the site has its name in the title.
    for (const other of await renameSite(knex, dataset.siteid, body.site))
      if (other !== id) await app.doi.onUpdate(other)
    return app.doi.onUpdate(id, { wait: query.wait })
  })
  return app
}
