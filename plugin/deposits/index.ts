import { DoiError } from '../../hooks/errors.js'
import type { Part, Service } from '../service.js'
import { openStorage } from '../storage/index.js'
import { DEPOSITS } from './deposit.js'
import { Desk } from './desk.js'
import { Files } from './files.js'
import { Keeper } from './keeper.js'
import { followWorker } from './registering.js'
import { depositRepository } from './repository.js'

export interface Deposits extends Part {
  desk: Desk
  files: Files
  /** Resolves when no locking is due or in flight. What was locked is then in the worker's queue. */
  flush(): Promise<void>
}

/** Null where `doi.storage` is not set. */
export async function openDeposits(service: Service): Promise<Deposits | null> {
  const { settings, site } = service
  if (!settings.current.storage) return null
  if (site.url === undefined) {
    throw new DoiError(
      'DOI_BAD_SETTING',
      "doi.storage is set, and a deposit's DOI leads to its landing page: set doi.siteUrl to this server's public address",
    )
  }
  const storage = await openStorage(settings.current.storage, settings)
  service.repositories.set(DEPOSITS, depositRepository(service))
  service.observers.push(followWorker)
  const keeper = new Keeper(service, storage)
  const desk = new Desk(service, storage, keeper)
  return {
    desk,
    files: new Files(service, desk),
    start: () => keeper.start(),
    stop: () => keeper.stop(),
    flush: () => keeper.flush(),
  }
}
