import { foldCase } from '../crosswalks/doi.js'
import type { Registration } from './step.js'

/** A record that the registrar already has under a DOI. */
export interface Found {
  state: 'reserved' | 'published' | 'hidden'
  url: string | null
  xml: string | null
  title: string | null
}

/** The object that lays claim to it. */
export interface Claimant {
  id: string
  /** Its target, and the identifiers in its metadata, such as a Handle. */
  addresses: string[]
  title: string | null
}

/** Whether the record is one of our own creations, whose reply was lost. */
export function isOwnAttempt({ attempts }: Registration, found: Found): boolean {
  // A creation at MDS that broke off halfway has metadata but no URL yet.
  const lacksUrl = found.url === null && found.state === 'reserved'
  return attempts.some(({ url, title }) => title === found.title && (lacksUrl || url === found.url))
}

/** The ledger's view of a DOI that is, or from now on will be, this object's. */
export function adopt(known: Registration, found: Found, own: boolean): Registration {
  const inherited = !own && found.state !== 'reserved'
  return {
    ...known,
    shown: true,
    standing: found.state === 'hidden' ? 'withdrawn' : found.state,
    doubt: null,
    attempts: [],
    url: found.url,
    pinned: inherited && found.url !== null,
    // Which of our attempts arrived is not known, so the next step sends the record again.
    xml: own ? null : found.xml,
    rich: inherited,
    told: known.told || inherited,
  }
}

/**
 * Whether the record is another item's: its DOI was pasted into this one, or two legacy ids fold
 * into it. A URL that differs from ours proves nothing, since sites move.
 */
export function isAnothers(known: Registration, found: Found, claimant: Claimant): boolean {
  if (known.origin === 'id' || found.url === null) return false
  const theirs = split(found.url)
  const ours = claimant.addresses.map(split)
  if (names(theirs.whole, claimant.id) || names(foldCase(theirs.whole), known.doi)) return false
  if (ours.some(({ whole }) => whole === theirs.whole)) return false
  if (ours.some(({ handle }) => handle && handle === theirs.handle)) return false

  // The same address but for its last part is a neighbour's. An item can have a page under its
  // Handle and one under its id, so Handles are compared only with Handles.
  if (ours.some(({ parent }) => parent === theirs.parent)) return true
  if (theirs.handle && ours.some(({ handle }) => handle)) return true
  // Anybody can type into a metadata field, so there the title must vouch for the claim.
  return known.origin === 'metadata' && found.title?.toLowerCase() !== claimant.title?.toLowerCase()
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
