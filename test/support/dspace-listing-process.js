// Lists a DSpace, and sends its parent the ids in batches, each with the size of the heap.
import { promisify } from 'node:util'
import { dspaceRepository } from 'fastify-doi/repositories'

const repository = dspaceRepository({ url: process.argv[2], rateLimit: 0 })
let ids = []
let batch = 500
async function report() {
  globalThis.gc()
  await promisify(process.send).call(process, { ids, heapUsed: process.memoryUsage().heapUsed })
  ids = []
  batch = Math.min(batch * 2, 10_000)
}
for await (const id of repository.listObjects()) if (ids.push(id) === batch) await report()
await report()
await repository.close()
process.disconnect()
