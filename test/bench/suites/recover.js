import { growthOf } from '../growth.js'
import { runBulkHost } from '../worker/bulk-run.js'

const COUNT = Number(process.env.FASTIFY_DOI_BENCH_RECOVER ?? 100_000)

export default () => growthOf('Recovery', COUNT, (count) => runBulkHost('recover', count))
