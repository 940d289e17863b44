import type { SystemMetadata } from '../../../crosswalks/index.js'
import { DoiError } from '../../../hooks/errors.js'
import type { DoiOwner } from '../../../hooks/repository.js'
import type { DataoneSettings } from './properties.js'

/** In companion mode, Metacat owns the DOIs. */
export function metacatAsOwner(settings: DataoneSettings): DoiOwner | undefined {
  if (!settings.dataoneCompanion) return undefined
  if (settings.registrar !== 'ezid') {
    throw new DoiError(
      'DOI_BAD_SETTING',
      `doi.dataone.companion is true, but doi.registrar is ${settings.registrar}: Metacat registers its DOIs at EZID, so set it to ezid`,
    )
  }
  return {
    name: 'Metacat',
    changedAt: (object) => (object as SystemMetadata).dateSysMetadataModified,
    rereadAfterMs: settings.dataoneRereadAfterMs,
  }
}
