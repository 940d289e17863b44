import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { DoiError } from '../../../hooks/errors.js'
import type { DatabaseAddress } from '../../core/config/values.js'
import type { ConfiguredHost } from '../../core/host.js'
import { connect } from '../../core/ledger/database.js'
import type { Log } from '../../core/log.js'
import type { NeotomaSettings } from './properties.js'
import { neotomaRepository } from './repository.js'

export function configuredNeotoma(
  settings: NeotomaSettings,
  folder: string,
  log: Log,
): ConfiguredHost {
  const locationOf = (address: DatabaseAddress): string =>
    address.dialect === 'sqlite' ? resolve(folder, address.file) : address.url
  const address = settings.neotomaDatabase ?? settings.database
  if (address.dialect === 'sqlite' && !existsSync(locationOf(address))) {
    throw new DoiError(
      'DOI_BAD_SETTING',
      `There is no Neotoma database at ${locationOf(address)}: set doi.neotoma.database`,
    )
  }
  const knex = connect(address, folder, log)
  return {
    repository: neotomaRepository(knex, {
      schema: settings.neotomaSchema,
      doiColumn: settings.neotomaDoiColumn,
      dataUrl: settings.neotomaDataUrl,
      excludedTypes: settings.neotomaExcludedTypes,
      needsSamples: settings.neotomaNeedsSamples,
      waitMs: settings.neotomaWaitMs,
      blur: settings.neotomaBlur,
      notice: settings.neotomaNotice,
      year: settings.neotomaYear,
      doimeta: settings.neotomaDoimeta,
      freeze: settings.neotomaFreeze,
      snapshotSize: settings.neotomaSnapshotSize,
    }),
    // Two connections of one process to one SQLite file would block each other.
    ...(locationOf(address) === locationOf(settings.database) && { knex }),
    close: () => knex.destroy(),
  }
}
