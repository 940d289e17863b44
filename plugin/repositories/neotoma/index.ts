import type { Feature } from '../../core/feature.js'
import { HOST } from '../../core/ledger/ref.js'
import { CHECKS, type WithChecks } from './own-checks.js'
import { NEOTOMA_PROPERTIES, type NeotomaSettings } from './properties.js'

/** The datasets of a Neotoma database. */
export const neotoma: Feature<NeotomaSettings> = {
  properties: NEOTOMA_PROPERTIES,
  host: {
    name: 'neotoma',
    open: async (...given) => (await import('./configured.js')).configuredNeotoma(...given),
  },
  open: ({ repositories }) =>
    Promise.resolve({ checks: (repositories.get(HOST) as WithChecks | undefined)?.[CHECKS] }),
}
