import { timeOf } from './access.js'
import type { DoiOwner, RepositoryObject } from './repository.js'
import type { Registration } from './step.js'
import { type Found, stateOfFound } from './takeover.js'

// Where another system owns the DOIs, the plugin only follows their state and URL, and puts its
// record back after that system's writes.

const DAY_MS = 86_400_000

/** When the owner's write may have arrived, so that the DOI is read again. Null after the last time. */
export function nextReread(owner: DoiOwner, object: RepositoryObject, now: number): number | null {
  const changed = timeOf(owner.changedAt(object))
  if (changed === null) return null
  const times = owner.rereadAfterMs.map((delay) => changed + delay).filter((time) => time > now)
  return times.length > 0 ? Math.min(...times) : null
}

/** Whether the registrar has the owner's record of a recent change, and never had one of ours. */
export function awaitsFirstRecord(
  known: Registration,
  owner: DoiOwner,
  object: RepositoryObject,
  now: number,
): boolean {
  const changed = timeOf(owner.changedAt(object))
  return known.content === 'inherited' && changed !== null && now - changed < DAY_MS
}

/**
 * What a later read means. Unlike the first, it takes nothing over. Our record stays in the ledger,
 * marked as in doubt, so that the brake compares the next one with ours and not with the owner's.
 */
export function afterRereading(
  known: Registration,
  found: Found,
  recordDiffers: boolean,
): Registration {
  const isOurs = known.content === 'metadata' || known.content === 'fallbacks'
  const staysHidden = found.state === 'hidden' && known.registrarState === 'hidden'
  return {
    ...known,
    registrarState: staysHidden ? 'hidden' : stateOfFound(found),
    unconfirmedWrite: isOurs && recordDiffers ? 'content' : null,
    announced: known.announced || found.state !== 'reserved',
    ...(!isOurs && { xml: found.xml }),
    ...(found.url !== known.url && {
      url: found.url,
      urlInherited: found.url !== null,
      inheritedUrl: null,
    }),
  }
}
