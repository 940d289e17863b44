import { setTimeout as sleep } from 'node:timers/promises'
import type { Doi } from '../../../crosswalks/doi.js'
import { type RegistrarCopy, RegistrarError } from '../registrars/registrar.js'
import { backoffMs, Interruption } from '../sync/retry-policy.js'
import type { BulkContext } from './context.js'
import { closingError } from './run.js'

const ATTEMPTS = 3
const PAUSE_POLL_MS = 100

/** Reads a DOI outside the worker: within the rate budget, heeding `Retry-After`, a few times. */
export async function readWithRetries(
  context: BulkContext,
  doi: Doi,
  { resolve = false } = {},
): Promise<RegistrarCopy | null> {
  for (let attempt = 1; ;) {
    if (context.stopped) throw closingError()
    const settings = context.settings.current
    try {
      const options = { passive: true }
      return (
        await context.registrar.call(
          settings,
          (registrar) => registrar.read(doi, { resolve }),
          options,
        )
      ).result
    } catch (error) {
      if (error instanceof Interruption) {
        await sleep(PAUSE_POLL_MS)
        continue
      }
      if (!(error instanceof RegistrarError) || error.kind !== 'temporary' || attempt === ATTEMPTS)
        throw error
      await sleep(backoffMs(attempt++, settings))
    }
  }
}
