import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { DoiError } from '../../../hooks/errors.js'
import type { DatabaseAddress } from '../../config/values.js'
import { connect } from '../../ledger/database.js'
import type { BuiltInHost } from '../configured.js'
import { neotomaRepository } from './repository.js'

export const configuredNeotoma: BuiltInHost = (settings, folder, log) => {
  const placeOf = (address: DatabaseAddress): string =>
    address.dialect === 'sqlite' ? resolve(folder, address.file) : address.url
  const address = settings.neotomaDatabase ?? settings.database
  if (address.dialect === 'sqlite' && !existsSync(placeOf(address))) {
    throw new DoiError(
      'DOI_BAD_SETTING',
      `There is no Neotoma database at ${placeOf(address)}: set doi.neotoma.database`,
    )
  }
  const knex = connect(address, folder, log)
  return {
    repository: neotomaRepository(knex, {
      schema: settings.neotomaSchema,
      doiColumn: settings.neotomaDoiColumn,
      dataUrl: settings.neotomaDataUrl,
    }),
    // Two connections of one process to one SQLite file would block each other.
    ...(placeOf(address) === placeOf(settings.database) && { knex }),
    close: () => knex.destroy(),
  }
}
