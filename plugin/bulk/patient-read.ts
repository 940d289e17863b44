import { setTimeout as sleep } from 'node:timers/promises'
import type { Doi } from '../../crosswalks/doi.js'
import { type RegistrarCopy, RegistrarError } from '../registrars/registrar.js'
import type { Service } from '../service.js'
import { backoffMs, Interruption } from '../sync/setbacks.js'
import { closing } from './run.js'

const ATTEMPTS = 3
const PAUSE_POLL_MS = 100

/** Reads a DOI outside the worker: within the rate budget, heeding `Retry-After`, a few times. */
export async function readPatiently(service: Service, doi: Doi): Promise<RegistrarCopy | null> {
  const { line } = service.registry
  for (let attempt = 1; ;) {
    if (service.stopped) throw closing()
    const settings = service.settings.current
    try {
      const options = { passive: true }
      return (await line.call(settings, (registrar) => registrar.read(doi), options)).result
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
