import type { ObjectName } from '../ledger/ref.js'
import type { Difference } from '../sync/differences.js'
import { statusOf } from '../sync/status.js'
import type { BulkContext } from './context.js'

export interface NotRepaired {
  cause: 'held' | 'failed' | 'pending' | 'not-public' | 'differs'
  message: string
}

/** Why a repair has not mended a drift, from how the object's job has ended. */
export async function whyNotRepaired(
  { ledger, settings, registrar }: BulkContext,
  drift: ObjectName & { differences: Difference[] },
): Promise<NotRepaired> {
  const status = await statusOf(ledger.db, drift, settings.current, registrar.pause)
  const { state, held, error, reason } = status ?? {}
  if (held) return { cause: 'held', message: `It is held for your approval. ${held.message}` }
  if (state === 'failed') return { cause: 'failed', message: `It has failed: ${error}` }
  if (state === 'pending')
    return {
      cause: 'pending',
      message: error ? `It is still queued: ${error}` : 'It is still queued.',
    }
  const isMissing = drift.differences.some(
    ({ property, after }) => property === 'state' && after[0] === 'missing',
  )
  if (isMissing && (state === 'private' || state === 'hidden'))
    return {
      cause: 'not-public',
      message:
        'The registrar has lost this DOI. Its object is private, deleted or withdrawn, so its record is not sent.',
    }
  return {
    cause: 'differs',
    message: reason ?? error ?? "A second read did not show that the registrar's copy is right.",
  }
}
