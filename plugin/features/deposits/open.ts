import { DoiError } from '../../../hooks/errors.js'
import type { Part } from '../../core/feature.js'
import { DepositService } from './deposit-service.js'
import { DepositWorker } from './deposit-worker.js'
import { Files } from './files.js'
import { DepositAccess } from './http/access.js'
import type { DepositCore } from './properties.js'
import { followWorker } from './registering.js'
import { depositRepository } from './repository.js'
import { depositRoutes } from './routes.js'
import { repairTimes } from './sql/deposits.js'
import type { StorageAddress } from './storage/address.js'
import { openStorage } from './storage/index.js'

export async function openDeposits(core: DepositCore): Promise<Part> {
  const { settings, site } = core
  if (site.url === undefined) {
    throw new DoiError(
      'DOI_BAD_SETTING',
      "doi.storage is set, and a deposit's DOI leads to its landing page: set doi.siteUrl to this server's public address",
    )
  }
  const storage = await openStorage(settings.current.storage as StorageAddress, settings)
  const worker = new DepositWorker(core, storage)
  const deposits = new DepositService(core, storage, worker)
  const access = new DepositAccess(core, deposits, new Files(core, deposits))
  return {
    repository: depositRepository(core),
    observer: (trx, outcome) => followWorker(core, trx, outcome),
    routes: (app) => depositRoutes(app, access),
    assets: new URL('browser/', import.meta.url),
    async *recover(options) {
      yield* (await import('./recover.js')).recoverDeposits(core, storage, deposits, options)
    },
    checks: async () =>
      settings.current.storage?.kind === 'vospace'
        ? (await import('./storage/vospace/check.js')).checkVoSpace(storage)
        : [],
    repairTimes: () => repairTimes(core.ledger.db, settings.current),
    start: () => worker.start(),
    stop: () => worker.stop(),
    // What is locked by then is in the queue.
    beforeDrain: () => worker.flush(),
  }
}
