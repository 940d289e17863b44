import { DoiError } from '../../../hooks/errors.js'
import type { ConfiguredHost } from '../../core/host.js'
import { asRepository } from './adapter.js'
import { DSPACE_PROPERTIES, type DspaceSettings } from './properties.js'
import { DspaceSite } from './site.js'

export function configuredSite(settings: DspaceSettings): ConfiguredHost {
  const { dspaceUrl: url, dspaceUser: user, dspacePassword: password } = settings
  if (!url) {
    throw new DoiError(
      'DOI_BAD_SETTING',
      "doi.dspace.url is not set, and doi.repository=dspace needs it or dspace.server.url: give the address of DSpace's REST server, such as https://archive.example.org/server",
    )
  }
  const { key, aliases } = DSPACE_PROPERTIES.dspaceUiUrl
  const site = new DspaceSite({
    url,
    uiUrl: settings.dspaceUiUrl,
    // A staging copy has its own `dspace.ui.url`, so that cannot vouch for a site.
    overrulesLedger: !aliases.includes(settings.inForce[key]?.source ?? ''),
    account: user && password ? { user, password } : undefined,
    rule: {
      entityTypes: settings.dspaceEntityTypes,
      include: settings.dspaceInclude ?? [],
      exclude: settings.dspaceExclude ?? [],
      requireFiles: settings.dspaceRequireFiles,
    },
    rateLimit: settings.dspaceRateLimit,
    timeoutMs: settings.timeoutMs,
  })
  return { repository: asRepository(site), close: () => site.client.close() }
}
