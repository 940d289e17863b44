import { isProvisional, newRegistration, type Registration } from '../../../hooks/step.js'
import { noTarget } from '../../../hooks/target.js'
import type { LeasedRegistration } from './leased-registration.js'
import { type PendingRecord, placeholderDoi } from './pending-record.js'
import { isRefusal, SuffixTaken } from './retry-policy.js'
import type { Scope } from './scope.js'
import type { Sender } from './sender.js'
import type { Suffixes } from './suffixes.js'

interface DoiChoice {
  scope: Scope
  registration: LeasedRegistration
  sender: Sender
  suffixes: Suffixes
  record: PendingRecord
  /** The object may be given a new DOI. */
  eligible: boolean
  /** Runs before a suffix is spent, and may throw to prevent that. */
  beforeNewDoi(this: void, placeholder: Registration): Promise<void>
}

type Publish = (known: Registration) => Promise<void>

/**
 * Calls `publish` with the DOI that the object has or gets, if any. Where a new suffix proves to be
 * somebody else's, it calls again with another.
 */
export async function withDoi(choice: DoiChoice, publish: Publish): Promise<void> {
  const { registration, sender, record, eligible } = choice
  try {
    const kept = await keptDoi(choice)
    if (kept) return await publish(kept)
  } catch (error) {
    if (!(error instanceof SuffixTaken)) throw error
  }

  const assignment = await record.assignment(eligible)
  if (assignment.gets === 'new') return withNewDoi(choice, publish)
  if (assignment.gets !== 'known') return
  await registration.claimIfReserved(assignment)
  const known = registration.stored ?? newRegistration(assignment.doi, assignment.origin)
  try {
    await record.build(known.doi)
  } catch (error) {
    // The DOI may be live. The ledger must know, to hide it should the object become private.
    if (isRefusal(error) && known.registrarState === 'unread' && known.origin !== 'metadata')
      await sender.read(known, record.bareClaimant(known.doi))
    throw error
  }
  await publish(known)
}

/** The DOI in the ledger, unless it is provisional and the object would now get another, or none. */
async function keptDoi(choice: DoiChoice): Promise<Registration | null> {
  const { registration, sender, record, eligible } = choice
  let known = registration.stored
  if (known?.unconfirmedWrite && isProvisional(known)) known = await sender.read(known, null)
  if (!known || !isProvisional(known)) return known
  const now = await record.assignment(eligible)
  if (now.gets === 'known' ? now.doi === known.doi : now.gets === 'new' && !known.disclosed)
    return known
  await registration.abandon()
  return null
}

async function withNewDoi(choice: DoiChoice, publish: Publish): Promise<void> {
  const { scope, sender, suffixes, record } = choice
  const { settings } = scope
  const placeholder = newRegistration(placeholderDoi(scope), 'chosen')
  // No number and no reservation is spent on an object that cannot make a record.
  if (settings.suffix !== 'random' && !(await record.build(placeholder.doi)).target)
    throw noTarget()
  await choice.beforeNewDoi(placeholder)
  if (settings.suffix === 'registrar')
    return publish(await sender.mint()).finally(() => sender.saveMinted())
  await suffixes.offer(settings, (doi) => publish(newRegistration(doi, 'chosen')))
}
