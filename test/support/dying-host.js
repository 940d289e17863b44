// A host whose process dies whenever the metadata of one object is read. It ends once its queue is empty.
import Fastify from 'fastify'
import plugin from 'fastify-doi'
import { MemoryRepository } from './memory-repository.js'

const { properties, ids, fatal } = JSON.parse(process.argv[2])
const repository = new MemoryRepository()
for (const id of ids) repository.put(id)
const read = repository.getMetadata.bind(repository)
repository.getMetadata = (id) => (id === fatal ? process.kill(process.pid, 'SIGKILL') : read(id))
const app = Fastify()
await app.register(plugin, { repository, properties })
await app.doi.flush()
await app.close()
