// A host with deposits and a repository, in a process of its own. It sends its address to its parent. Of each two
// messages, it answers the second with its longest event-loop stall since the first.
import { once } from 'node:events'
import Fastify from 'fastify'
import plugin from 'fastify-doi'
import '../../examples/no-real-registrar.js'
import { MemoryRepository, PRIVATE, PUBLIC } from '../support/memory-repository.js'
import { longestOwnStall } from './timing.js'

const app = Fastify()
const authenticate = () => ({ subject: 'ada', admin: true })
const repository = new MemoryRepository()
await app.register(plugin, { properties: JSON.parse(process.argv[2]), authenticate, repository })
app.addContentTypeParser('text/xml', { parseAs: 'buffer', bodyLimit: 2 ** 26 }, (_, body, done) =>
  done(null, body),
)
async function report(id, fields) {
  await app.doi.onUpdate(repository.put(id, fields))
  await app.doi.flush()
  return app.doi.status(id)
}
app.put('/objects/:id', ({ params: { id }, body }) => report(id, { metadata: body }))
app.put('/objects/:id/private', ({ params: { id } }) => report(id, { accessPolicy: PRIVATE }))
app.put('/objects/:id/public', ({ params: { id } }) => report(id, { accessPolicy: PUBLIC }))
app.put('/verify', () => app.doi.verify())
process.on('disconnect', () => process.exit())
for (let answer = await app.listen({ host: '127.0.0.1', port: 0 }); ;) {
  process.send(answer)
  await once(process, 'message')
  answer = await longestOwnStall(() => (process.send('watching'), once(process, 'message')))
}
