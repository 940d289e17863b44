import type { Crosswalk } from '../../../crosswalks/index.js'
import type { Settings } from '../config/settings.js'
import type { Ledger } from '../ledger/ledger.js'
import { HOST, type Ref, refOf } from '../ledger/ref.js'
import type { Log } from '../log.js'
import type { Site } from '../site.js'
import type { HostClient } from './host-client.js'
import type { Observer } from './outcome.js'

/** What one job or request works with, in one repository. The settings stay the same throughout. */
export interface Scope {
  repository: string
  host: HostClient
  settings: Settings
  crosswalks: Crosswalk[]
  ledger: Ledger
  observers: Observer[]
  site: Site
  log: Log
}

export function refIn({ repository }: Scope, id: string): Ref {
  return refOf({ repository, id })
}

/** What the admin wants for the DOI of an object that is not public. A feature's own objects
 * are closed only by an admin who means to withdraw them. */
export function withdrawalIn({ settings, repository, host }: Scope): 'hidden' | 'kept' {
  if (host.doiOwner) return 'kept'
  return settings.onWithdraw === 'hide' || repository !== HOST ? 'hidden' : 'kept'
}
