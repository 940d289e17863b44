import type { PublicRecord } from '../../core/sync/public-view.js'

/** What a landing page shows. */
export interface LandingView extends PublicRecord {
  /** The page's own address: absolute wherever the site's is known. */
  url: string
}
