import { datacite } from './datacite/crosswalk.js'
import { dublinCore } from './dublin-core/crosswalk.js'
import { eml } from './eml/crosswalk.js'
import type { Crosswalk } from './engine/crosswalk.js'
import { neotoma } from './neotoma/crosswalk.js'

export const BUILT_IN: readonly Crosswalk[] = [eml, dublinCore, datacite, neotoma]
