import type { Crosswalk } from '../../crosswalks/index.js'
import type { Settings } from '../config/settings.js'
import type { Ledger } from '../ledger/ledger.js'
import { type Ref, refOf } from '../ledger/ref.js'
import type { Log } from '../log.js'
import type { Site } from '../site.js'
import type { Host } from './host.js'
import type { Observer } from './outcome.js'

/** What one look at one repository works with. The settings stay the same throughout. */
export interface Scope {
  repository: string
  host: Host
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
