// A host in a process of its own, to be killed or frozen: it reports one object and then idles.
import Fastify from 'fastify'
import plugin from 'fastify-doi'
import { MemoryRepository } from './memory-repository.js'

const { properties, id, fields } = JSON.parse(process.argv[2])
const repository = new MemoryRepository()
const app = Fastify()
await app.register(plugin, { repository, properties })
await app.listen({ host: '127.0.0.1', port: 0 })
await app.doi.onInsert(repository.put(id, fields))
