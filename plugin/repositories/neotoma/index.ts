import type { Feature } from '../../core/feature.js'
import { NEOTOMA_PROPERTIES, type NeotomaSettings } from './properties.js'

/** The datasets of a Neotoma database. */
export const neotoma: Feature<NeotomaSettings> = {
  properties: NEOTOMA_PROPERTIES,
  host: {
    name: 'neotoma',
    open: async (...given) => (await import('./configured.js')).configuredNeotoma(...given),
  },
}
