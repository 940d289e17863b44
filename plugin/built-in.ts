import type { Feature } from './core/feature.js'
import { propertyTable } from './core/service.js'
import { admin } from './features/admin/index.js'
import { deposits } from './features/deposits/index.js'
import { landing } from './features/landing/index.js'
import { mail } from './features/mail/index.js'
import { dataone } from './repositories/dataone/index.js'
import { demo } from './repositories/demo/index.js'
import { dspace } from './repositories/dspace/index.js'
import { neotoma } from './repositories/neotoma/index.js'

/** Every feature and built-in repository. Their properties and routes keep this order. */
export const FEATURES: Feature[] = [landing, admin, dataone, dspace, neotoma, demo, mail, deposits]

export const ALL_PROPERTIES = propertyTable(FEATURES)
