import { datacite } from './datacite/crosswalk.js'
import { dublinCore } from './dublin-core/crosswalk.js'
import { eml } from './eml/crosswalk.js'
import type { Crosswalk } from './engine/crosswalk.js'
import { fgdc } from './fgdc/crosswalk.js'
import { iso } from './iso/crosswalk.js'
import { neotoma } from './neotoma/crosswalk.js'
import { schemaOrg } from './schema-org/crosswalk.js'

/**
 * In the order in which they are tried. JSON-LD may have Dublin Core keys beside its own, and
 * Dublin Core's root may be called `metadata`, as FGDC's is.
 */
export const BUILT_IN: readonly Crosswalk[] = [
  eml,
  schemaOrg,
  dublinCore,
  datacite,
  neotoma,
  iso,
  fgdc,
]
