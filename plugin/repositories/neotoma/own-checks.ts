import type { Check } from '../../core/check.js'

/** A key that survives `{ ...repository, getObject }`, by which a host changes one method. */
export const CHECKS = Symbol('Neotoma checks')

export interface WithChecks {
  [CHECKS]?: () => Promise<Check[]>
}
