import type { Feature } from '../../core/feature.js'
import { HOST } from '../../core/ledger/ref.js'
import { siteOf } from './adapter.js'
import { DSPACE_PROPERTIES, type DspaceSettings } from './properties.js'

/** A DSpace site as the host, read over its REST API. */
export const dspace: Feature<DspaceSettings> = {
  properties: DSPACE_PROPERTIES,
  host: {
    name: 'dspace',
    open: async (settings) => (await import('./configured.js')).configuredSite(settings),
  },
  async open(core) {
    const site = siteOf(core.repositories.get(HOST))
    if (!site) return {}
    site.attach(core)
    return { checks: async () => (await import('./checks.js')).checkSite(site, core) }
  },
}
