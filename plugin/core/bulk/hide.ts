import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { DoiError, messageOf } from '../../../hooks/errors.js'
import { wasPublished } from '../../../hooks/step.js'
import { Lease, renewalInterval } from '../lease.js'
import { type Job, queue, releaseJob, renewLease } from '../ledger/queue.js'
import { type ObjectName, refOf } from '../ledger/ref.js'
import { findRegistration } from '../ledger/registrations.js'
import { RegistrarError } from '../registrars/registrar.js'
import { LeasedRegistration } from '../sync/leased-registration.js'
import { Interruption, LeaseLost } from '../sync/retry-policy.js'
import { Sender } from '../sync/sender.js'
import type { BulkContext } from './context.js'
import { requireEnabled } from './run.js'

const LEASE_WAIT_MS = 10_000
const LEASE_POLL_MS = 100

/**
 * Hides a DOI whatever its object's access, so that only an admin restores it. It holds the object's
 * lease, as a job does. If it breaks off, the job that it leaves queued puts the DOI back as it was.
 */
export async function hideByHand(context: BulkContext, name: ObjectName): Promise<void> {
  requireEnabled(context)
  const { ledger, registrar, suffixes, unknownDois } = context
  const scope = context.scope(name.repository)
  const { leaseMs } = scope.settings
  const job = await takeLease(context, name, leaseMs)
  const sent = { request: false, write: false }
  const lease = {
    renewEveryMs: renewalInterval(leaseMs),
    renew: () => renewLease(ledger.db, job, leaseMs),
    async release() {
      // Our write may have landed after the new holder's.
      if (!(await releaseJob(ledger.db, job)) && sent.write)
        await ledger.enqueue(name, { caller: 'recheck', resend: true })
      context.worker.wake()
    },
  }
  await Lease.during(lease, async () => {
    const known = await findRegistration(ledger.db, { ref: job.ref })
    if (!known || !wasPublished(known)) throw notPublished(name)
    const registration = new LeasedRegistration(scope, job, known)
    const sending = { registrar, suffixes, unknownDois, reads: context.worker.reads, sent }
    const sender = new Sender(scope, job, registration, sending)
    const mayShow = known.registrarState === 'published' || known.unconfirmedWrite !== null
    const after = mayShow ? await sender.send(known, { do: 'hide' }, null) : known
    if (!wasPublished(after)) throw notPublished(name)
    await registration.save({ ...after, registrarState: 'withdrawn' })
    await ledger.enqueue(name, { caller: 'admin' })
  }).catch((error: unknown) => {
    if (![RegistrarError, Interruption, LeaseLost].some((kind) => error instanceof kind))
      throw error
    throw new DoiError('DOI_TRY_LATER', `The DOI was not hidden. ${messageOf(error)}`)
  })
}

async function takeLease({ ledger }: BulkContext, name: ObjectName, leaseMs: number): Promise<Job> {
  const ref = refOf(name)
  const holder = randomUUID()
  for (let waited = 0; waited < LEASE_WAIT_MS; waited += LEASE_POLL_MS) {
    const now = Date.now()
    const lease = now + leaseMs
    const isTaken = await queue(ledger.db).where({ ref }).where('lease', '>', now).first('ref')
    const row =
      !isTaken &&
      (await ledger.transact(async (trx) => {
        // Unattended, so that its job lets nothing through that is held.
        await ledger.enqueue(name, { caller: 'recheck', unattended: true }, trx)
        await queue(trx).where({ ref }).where('lease', '<=', now).update({ holder, lease })
        return queue(trx).where({ ref, holder }).first()
      }))
    if (row) {
      const flags = { resend: false, forced: false, unattended: false, replace: false }
      return { ...row, ...flags, holder, lease, lane: 'live', caller: 'admin', deletion: 'none' }
    }
    await sleep(LEASE_POLL_MS)
  }
  throw new DoiError('DOI_TRY_LATER', `${name.id} is being sent just now. Try again in a moment.`)
}

function notPublished({ id }: ObjectName): DoiError {
  return new DoiError('DOI_BAD_OPTION', `${id} has no published DOI to hide.`)
}
