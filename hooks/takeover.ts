import { type Doi, foldCase } from '../crosswalks/doi.js'
import { Refusal } from './errors.js'
import { ABSENT, type Kept, type Registration } from './step.js'

/** A record that the registrar already has under a DOI. */
export interface Found {
  state: 'reserved' | 'published' | 'hidden'
  url: string | null
  xml: string | null
  title: string | null
  version: string | null
  /** What a takeover would keep of it. */
  kept: Kept
  /** It is another account's. */
  foreign?: boolean
  /** An earlier system hid it because its object was private, as the plugin would. */
  hiddenAsPrivate?: boolean
}

/** The object that lays claim to it. */
export interface Claimant {
  id: string
  /** Its target, and the identifiers in its metadata, such as a Handle. */
  addresses: string[]
  title: string | null
}

export interface ReadResult {
  known: Registration
  /** `taken`: the suffix is somebody else's, and another must be chosen. */
  is: 'absent' | 'own' | 'inherited' | 'not ours' | 'taken'
}

/**
 * What the registrar's record means for a DOI. Without a claimant, nothing is taken over.
 * Throws a `Refusal` where the record is somebody else's and the DOI cannot be swapped.
 */
export function afterReading(
  known: Registration,
  found: Found | null,
  claimant: Claimant | null,
  forced = false,
): ReadResult {
  if (!found) return { known: { ...known, ...ABSENT }, is: 'absent' }
  // A ledger from a backup may not know that it has published a DOI which it had given out.
  const isAtItsTarget =
    known.origin === 'chosen' && known.disclosed && !!claimant?.addresses.includes(found.url ?? '')
  const own =
    !found.foreign &&
    (known.registrarState === 'reserved' || isOwnAttempt(known, found) || isAtItsTarget)
  if (!own) {
    if (!claimant) return { known: { ...known, unconfirmedWrite: null }, is: 'not ours' }
    if (!known.disclosed) return { known, is: 'taken' }
    if (known.origin === 'chosen' || found.foreign) throw takenByAnother(known.doi)
    if (!forced && isAnothers(known, found, claimant)) throw anotherItemsDoi(known.doi, found)
  }

  const inherited = !own && found.state !== 'reserved'
  const adopted: Registration = {
    ...known,
    disclosed: known.disclosed || found.state !== 'reserved',
    registrarState: forced ? found.state : stateOfFound(found),
    unconfirmedWrite: null,
    attempts: [],
    url: found.url,
    urlInherited: inherited && found.url !== null,
    // Which of our attempts arrived is not known, so the next step sends the record again.
    xml: own ? null : found.xml,
    kept: inherited ? found.kept : null,
    content: inherited ? 'inherited' : null,
    contentVersion:
      inherited && found.version ? { version: found.version, digest: null } : known.contentVersion,
    announced: known.announced || inherited,
  }
  return { known: adopted, is: own ? 'own' : 'inherited' }
}

export function stateOfFound({ state, hiddenAsPrivate }: Found): Registration['registrarState'] {
  return state === 'hidden' && !hiddenAsPrivate ? 'withdrawn' : state
}

export function takenByAnother(doi: Doi): Refusal {
  return new Refusal(
    'DOI_TAKEN',
    `The registrar holds ${doi} for somebody else, and it is not overwritten. Ask the registrar whose it is.`,
  )
}

function anotherItemsDoi(doi: Doi, { url, title }: Found): Refusal {
  return new Refusal(
    'DOI_ANOTHER_ITEMS',
    `The DOI ${doi} is registered for ${url ?? `"${title}"`}, which seems to be another item, so nothing was written. Remove the DOI from this object; if it is this object's after all, retry with force.`,
  )
}

/** Whether the record is one of our own creations, whose reply was lost. */
function isOwnAttempt({ attempts }: Registration, found: Found): boolean {
  // A creation at MDS that broke off halfway has metadata but no URL yet.
  const lacksUrl = found.url === null && found.state === 'reserved'
  return attempts.some(({ url, title }) => title === found.title && (lacksUrl || url === found.url))
}

/**
 * Whether the record is another item's: its DOI was pasted into this one, or two legacy ids fold
 * into it. A URL that differs from ours proves nothing, since sites move.
 */
function isAnothers(known: Registration, found: Found, claimant: Claimant): boolean {
  // Anybody can type into a metadata field, so there the title must vouch for the claim.
  const isUnconfirmed =
    known.origin === 'metadata' && found.title?.toLowerCase() !== claimant.title?.toLowerCase()
  if (known.origin === 'id') return false
  if (found.url === null)
    return isUnconfirmed && found.title !== null && !found.title.startsWith('(:')
  const theirs = split(found.url)
  const ours = claimant.addresses.map(split)
  if (names(theirs.whole, claimant.id) || names(foldCase(theirs.whole), known.doi)) return false
  if (ours.some(({ whole }) => whole === theirs.whole)) return false
  if (ours.some(({ handle }) => handle && handle === theirs.handle)) return false

  // The same address but for its last part is another item's. An item can have a page under its
  // Handle and one under its id, so Handles are compared only with Handles.
  if (ours.some(({ parent }) => parent === theirs.parent)) return true
  if (theirs.handle && ours.some(({ handle }) => handle)) return true
  return isUnconfirmed || ours.some(({ whole }) => differsInId(whole, theirs.whole, claimant.id))
}

/** Whether their address is ours with another id in it, wherever that stands. */
function differsInId(ours: string, theirs: string, id: string): boolean {
  const parts = ours.split(/([/?&=#])/)
  const others = theirs.split(/([/?&=#])/)
  const isAlike = (part: string, index: number): boolean => part === others[index] || part === id
  return parts.length === others.length && parts.every(isAlike)
}

function split(url: string): { whole: string; parent: string; handle: string | undefined } {
  const address = url.replace(/^\w+:\/\/(?:www\.)?/, '').replace(/\/+$/, '')
  const whole = address.replace(/(?:%[0-9a-f]{2})+/gi, (escapes) =>
    Buffer.from(escapes.replaceAll('%', ''), 'hex').toString(),
  )
  const handle = /(?:^hdl:|^hdl\.handle\.net\/|\/handle\/)([\d.]+\/[^?#]+)/.exec(whole)?.[1]
  return { whole, parent: address.replace(/[^/=]*$/, ''), handle }
}

function names(address: string, identifier: string): boolean {
  return address.endsWith(identifier) && /[/=:#]$/.test(address.slice(0, -identifier.length))
}
