import type { Service } from '../service.js'
import { Mailer } from './mailer.js'
import { noteOutcome } from './observer.js'

/** Always there, since `doi.mail.enabled` can change while the host runs. */
export function openMail(service: Service): Mailer {
  const mailer = new Mailer(service)
  const wake = (): void => mailer.wake()
  service.observers.push(async (trx, outcome) => {
    const { current } = service.settings
    if (current.mailEnabled && (await noteOutcome(trx, outcome, current, service.log)))
      trx.executionPromise.then(wake, () => {})
  })
  return mailer
}
