import { type Doi, doiPath } from '../crosswalks/doi.js'
import type { LiveSettings } from './config/live-settings.js'

/** Where the plugin's own pages are found. */
export class Site {
  constructor(
    private readonly settings: LiveSettings,
    /** Where the routes stand on this server, with no final slash: `/doi`. */
    private readonly prefix: string,
  ) {}

  /** The routes' public address. Never taken from a request, whose `Host` anybody can set. */
  get url(): string | undefined {
    const { siteUrl, nodeUrl, metadataUrl } = this.settings.current
    const onSite = nodeUrl ?? metadataUrl
    const root = siteUrl ?? (onSite && URL.canParse(onSite) ? new URL(onSite).origin : undefined)
    return root && root + this.prefix
  }

  /** For links between the pages. It includes the path that a proxy takes off. */
  get path(): string {
    const { siteUrl } = this.settings.current
    return (siteUrl ? new URL(siteUrl).pathname.replace(/\/$/, '') : '') + this.prefix
  }

  landingUrl(doi: Doi): string | undefined {
    const { url } = this
    return url && `${url}/landing/${doiPath(doi)}`
  }
}
