import { saveFact } from '../../core/ledger/facts.js'
import { backoffMs } from '../../core/sync/retry-policy.js'
import { failureDigest, holdDigest, pauseAlert } from './alerts.js'
import { announcement, HostUnavailable } from './announcement.js'
import type { Message } from './message.js'
import { storedMessage } from './notification.js'
import { LAST_MAILED } from './observer.js'
import { type Batch, postponeBatch, removeBatch } from './outbox.js'
import type { MailCore } from './properties.js'
import { type Smtp, SmtpError } from './smtp.js'

/** A mail that the server keeps deferring is given up, once it is this old and was tried so often. */
const GIVE_UP = { ageMs: 5 * 86_400_000, attempts: 10 }

const WRITERS: Record<
  Batch['kind'],
  (core: MailCore, batch: Batch, closed: AbortSignal) => Promise<Message | null>
> = {
  notice: announcement,
  digest: announcement,
  failure: failureDigest,
  hold: holdDigest,
  pause: pauseAlert,
  message: storedMessage,
}

export interface DeliveryContext {
  smtp: Smtp
  closed: AbortSignal
  /** Renews the lease. False if another instance has taken over. */
  renewLease(this: void): Promise<boolean>
}

/** Writes and sends one mail, and settles its rows. An outage is thrown, as an `SmtpError`. */
export async function deliver(
  core: MailCore,
  batch: Batch,
  context: DeliveryContext,
): Promise<void> {
  const { ledger, log, settings } = core
  const { address: to, kind } = batch
  try {
    const message = await WRITERS[kind](core, batch, context.closed)
    if (!(await context.renewLease())) return
    if (message) {
      await context.smtp.send(message, batch)
      log.info({ to, kind }, 'A DOI mail was sent')
      if (kind === 'failure' || kind === 'hold')
        await saveFact(ledger.db, LAST_MAILED[kind], { counter: Date.now() })
    }
  } catch (error) {
    if (!(error instanceof SmtpError || error instanceof HostUnavailable)) throw error
    const failureKind = error instanceof SmtpError ? error.kind : 'deferred'
    if (failureKind === 'outage') {
      // To the back of the line, in case it is this very mail that the server chokes on.
      await postponeBatch(ledger, batch, { due: Date.now() })
      throw error
    }
    const attempts = batch.attempts + 1
    const isStale = attempts >= GIVE_UP.attempts && Date.now() - batch.queued > GIVE_UP.ageMs
    if (failureKind === 'deferred' && !isStale) {
      log.warn({ to, kind }, `The mail to ${to} will be tried again: ${error.message}`)
      const due = Date.now() + backoffMs(attempts, settings.current)
      return postponeBatch(ledger, batch, { due, attempts })
    }
    log.warn({ to, kind }, `The mail to ${to} was refused, and is dropped: ${error.message}`)
  }
  await removeBatch(ledger, batch)
}
