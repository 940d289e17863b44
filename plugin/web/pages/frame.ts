import type { Core } from '../../core/feature.js'

/** What every page shows of its site. */
export interface Frame {
  /** Where links between the pages start. */
  path: string
  name: string
  /** The site's own front page. */
  home: string | undefined
}

export function frameOf({ site, settings }: Core): Frame {
  const { publisher = 'DOI service', siteUrl } = settings.current
  return {
    path: site.path,
    name: publisher,
    home: siteUrl ?? (site.url && new URL(site.url).origin),
  }
}
