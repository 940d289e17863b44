// One of the soak's hosts. Its objects are rows, saved in one transaction with their hooks.
import Fastify from 'fastify'
import doi from 'fastify-doi'
import { EML, eml, PRIVATE, PUBLIC } from '../support/memory-repository.js'
import { knexFor } from '../support/scratch-database.js'
import { SECRET } from '../model/model-repository.js'

const { database, properties } = JSON.parse(process.argv[2])
const db = knexFor(database, { log: { warn() {} }, pool: { min: 0, max: 5 } })
const find = (id) => db('things').where({ id }).first()

const repository = {
  async getObject(id) {
    const row = await find(id)
    if (!row || row.access === 'deleted') return row ? 'deleted' : null
    const accessPolicy = row.access === 'public' ? PUBLIC : PRIVATE
    return {
      id,
      doi: row.doi,
      accessPolicy,
      formatId: EML,
      rightsHolder: 'Staff',
      dateUploaded: '2024-01-01',
    }
  },
  async getMetadata(id) {
    const { title, access } = await find(id)
    return eml(access === 'public' ? title : SECRET)
  },
  async saveDoi(id, assigned) {
    await db('saved_dois').insert({ id, doi: assigned.doi })
    await db('things').where({ id }).update({ doi: assigned.doi })
  },
}

const app = Fastify()
await app.register(doi, { repository, properties, knex: db })
// The related objects belong to other writers, and are hooked in whatever order they come.
app.put('/things', ({ body: { related, ...row } }) =>
  db.transaction(async (trx) => {
    await trx('things').insert(row).onConflict('id').merge()
    for (const id of related) {
      const hook = id === row.id && row.access === 'deleted' ? 'onDelete' : 'onUpdate'
      await app.doi[hook](id, { trx })
    }
    return { saved: true }
  }),
)
await app.listen({ host: '127.0.0.1', port: 0 })
process.send(app.server.address().port)
