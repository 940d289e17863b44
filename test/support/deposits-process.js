// A host with deposits in a process of its own, to be killed or to have its memory measured.
// It sends its address to its parent, and then answers each message with its memory in bytes.
import Fastify from 'fastify'
import plugin from 'fastify-doi'
import '../../examples/no-real-registrar.js'

const app = Fastify()
const authenticate = () => ({ subject: 'ada' })
await app.register(plugin, { properties: JSON.parse(process.argv[2]), authenticate })
process.on('disconnect', () => process.exit())
process.on('message', () =>
  process.send({ now: process.memoryUsage.rss(), peak: process.resourceUsage().maxRSS * 1024 }),
)
process.send(await app.listen({ host: '127.0.0.1', port: 0 }))
