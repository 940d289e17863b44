import type { Core } from '../../core/feature.js'

/** What every page shows of its site. */
export interface Frame {
  /** Where links between the pages start. */
  path: string
  name: string
}

export function frameOf({ site, settings }: Core): Frame {
  return { path: site.path, name: settings.current.publisher ?? 'DOI service' }
}
