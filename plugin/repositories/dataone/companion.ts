import type { SystemMetadata } from '../../../crosswalks/index.js'
import { DoiError } from '../../../hooks/errors.js'
import type { DoiOwner } from '../../../hooks/repository.js'
import type { DataoneCore } from './properties.js'

/**
 * In companion mode, Metacat owns the DOIs. An edit switches that on at once, since the same edit
 * may switch sending on. Only a restart switches it off.
 */
export function metacatAsOwner({ settings, log }: DataoneCore): () => DoiOwner | undefined {
  const { dataoneCompanion, registrar, dataoneRereadAfterMs } = settings.current
  if (dataoneCompanion && registrar !== 'ezid') {
    throw new DoiError(
      'DOI_BAD_SETTING',
      `doi.dataone.companion is true, but doi.registrar is ${registrar}: Metacat registers its DOIs at EZID, so set it to ezid`,
    )
  }
  const metacat: DoiOwner = {
    name: 'Metacat',
    changedAt: (object) => (object as SystemMetadata).dateSysMetadataModified,
    rereadAfterMs: dataoneRereadAfterMs,
  }
  let wasOn = dataoneCompanion
  let isWarned = false
  return () => {
    const isOn = settings.current.dataoneCompanion
    if (wasOn && !isOn && !isWarned)
      log.warn('doi.dataone.companion is now off, which takes effect at the next start')
    wasOn ||= isOn
    isWarned = wasOn && !isOn
    return wasOn ? metacat : undefined
  }
}
