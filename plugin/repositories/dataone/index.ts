import { DoiError } from '../../../hooks/errors.js'
import type { Feature } from '../../core/feature.js'
import { HOST } from '../../core/ledger/ref.js'
import { memberNodeOf } from './adapter.js'
import { DATAONE_PROPERTIES, type DataoneSettings } from './properties.js'
import { dataoneRoutes } from './routes.js'

/** A DataONE Member Node as the host, and DataONE's calls that concern DOIs, for any host. */
export const dataone: Feature<DataoneSettings> = {
  properties: DATAONE_PROPERTIES,
  host: {
    name: 'dataone',
    open: async (...given) => (await import('./configured.js')).configuredNode(...given),
  },
  async open(core) {
    const repository = core.repositories.get(HOST)
    if (!repository) return {}
    const node = memberNodeOf(repository)
    // Ignoring it would mint and publish what the admin meant to leave to Metacat.
    if (core.settings.current.dataoneCompanion && !(node && repository.doiOwner)) {
      throw new DoiError(
        'DOI_BAD_SETTING',
        'doi.dataone.companion is true, but the repository is no Member Node: set doi.repository=dataone, or pass dataoneRepository()',
      )
    }
    node?.attach(core)
    return {
      routes: async (app) => dataoneRoutes(app, core, node !== undefined),
      checks: node && (async () => (await import('./checks.js')).checkNode(core, node)),
    }
  },
}
