import type { Feature } from '../../core/feature.js'
import { DEPOSIT_PROPERTIES, DEPOSITS, type DepositSettings } from './properties.js'

/** Lets authors upload data, and get a DOI for it. */
export const deposits: Feature<DepositSettings> = {
  properties: DEPOSIT_PROPERTIES,
  objects: { name: DEPOSITS, property: DEPOSIT_PROPERTIES.storage.key },
  isOn: ({ storage }) => storage !== undefined,
  open: async (core) => (await import('./open.js')).openDeposits(core),
}
