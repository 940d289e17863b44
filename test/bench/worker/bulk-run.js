import { execFile } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { convert } from 'fastify-doi/crosswalks'
import { startSandbox } from 'fastify-doi/sandbox'
import { withScratchDatabase } from '../../support/scratch-database.js'
import { metadataOf, objectOf, PUBLISHER } from './bulk-objects.js'

const HOST = fileURLToPath(new URL('bulk-host.js', import.meta.url))

/** A `backfill` or a `recover`, by a host in a process of its own with an empty ledger on SQLite. */
export async function runBulkHost(call, count) {
  const sandbox = await startSandbox({ maxRequests: 0 })
  try {
    for (let n = 0; call === 'recover' && n < count; n++) {
      const [doi, object] = [`10.5072/fk2-${n}`, objectOf(`object-${n}`)]
      const { xml } = await convert(metadataOf(object.id), { doi, object, publisher: PUBLISHER })
      sandbox.seed({ doi, url: object.url, xml })
    }
    const { stdout } = await withScratchDatabase(undefined, (database) =>
      promisify(execFile)(process.execPath, [HOST, call, count, sandbox.url, database]),
    )
    const result = { ...JSON.parse(stdout), records: sandbox.records().length }
    if ([result.registered, result.saved, result.records].some((done) => done !== count))
      throw new Error(`Expected ${count} DOIs, got ${JSON.stringify(result)}`)
    return result
  } finally {
    await sandbox.close()
  }
}
