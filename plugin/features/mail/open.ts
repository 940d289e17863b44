import { type Check, failed, ok } from '../../core/check.js'
import type { Part } from '../../core/feature.js'
import { Mailer } from './mailer.js'
import { addNotification } from './notification.js'
import { noteOutcome } from './observer.js'
import type { MailCore, MailSettings } from './properties.js'
import { repairTimes } from './repair-times.js'
import { Smtp } from './smtp.js'

/** It stays open when `doi.mail.enabled` is switched off again, and then does nothing. */
export function openMail(core: MailCore): Part {
  const mailer = new Mailer(core)
  const wake = (): void => mailer.wake()
  return {
    async observer(trx, outcome) {
      const { current } = core.settings
      if (current.mailEnabled && (await noteOutcome(trx, outcome, current, core.log)))
        trx.executionPromise.then(wake, () => {})
    },
    async deliver(trx, notification) {
      if (!core.settings.current.mailEnabled) return
      await addNotification(core, trx, notification)
      trx.executionPromise.then(wake, () => {})
    },
    repairTimes: () => repairTimes(core),
    checks: async () => [await checkServer(core.settings.current)],
    start: () => mailer.start(),
    stop: () => mailer.stop(),
    afterDrain: () => mailer.flush(),
  }
}

async function checkServer(settings: MailSettings): Promise<Check> {
  const smtp = new Smtp(settings, new AbortController().signal)
  try {
    await smtp.verify()
    return ok('mail', `${settings.mailHost} takes mail`)
  } catch (error) {
    return failed('mail', error, 'Check doi.mail.host, doi.mail.port and the account.')
  } finally {
    smtp.close()
  }
}
