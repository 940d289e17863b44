import type { Knex } from 'knex'
import { type Doi, doiPath } from '../../crosswalks/doi.js'
import type { LiveSettings } from './config/live-settings.js'
import { findFact, saveFact } from './ledger/facts.js'

export const DEFAULT_PREFIX = '/doi'
const FACT = 'route prefix'

/** Where the plugin's own pages are found. */
export class Site {
  /** Where the routes stand on the server, with no final slash. */
  private prefix = DEFAULT_PREFIX

  constructor(private readonly settings: LiveSettings) {}

  /** A server notes its prefix in the ledger, so that the command line makes the same URLs. */
  async loadPrefix(db: Knex, prefix: string | undefined): Promise<void> {
    const noted = (await findFact(db, FACT))?.note ?? DEFAULT_PREFIX
    this.prefix = prefix ?? noted
    if (this.prefix !== noted) await saveFact(db, FACT, { note: this.prefix })
  }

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
