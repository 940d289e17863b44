import type { Doi } from '../crosswalks/doi.js'
import type { Property } from '../crosswalks/record/record.js'
import type { FoundIn } from './assignment.js'
import type { ContentVersion } from './content-version.js'
import type { Target } from './target.js'

/** A DOI's state at the registrar, as of its last reply. */
export type RegistrarStatus =
  /** The plugin did not make this DOI, and has not read it yet. */
  | 'unread'
  | 'absent'
  | 'reserved'
  | 'published'
  /** By the plugin, which restores it when the object comes back. */
  | 'hidden'
  /** By somebody else, so that only an admin restores it. */
  | 'withdrawn'

/** Enough of a send to know it again at the registrar, should its reply be lost. */
export interface Attempt {
  url: string
  title: string
}

/** What is left of an earlier system's record in ours. */
export interface Kept {
  values: Partial<Record<Property, unknown[]>>
  /** For each group of those values, a digest of the host's own when it was first kept. */
  hosts: Record<string, string>
}

/** What the ledger knows about one DOI. */
export interface Registration {
  doi: Doi
  origin: FoundIn | 'chosen'
  /** False until a DOI chosen here is published. Once true, the plugin never swaps it. */
  disclosed: boolean
  registrarState: RegistrarStatus
  /** Set before a write and cleared by its reply: what may have changed without our knowing. */
  unconfirmedWrite: 'content' | 'state' | null
  /** Creations whose outcome is unknown. */
  attempts: Attempt[]
  url: string | null
  /** The URL is an earlier system's. */
  urlInherited: boolean
  /** An earlier system's URL that a setting has replaced. It comes back when that is removed. */
  inheritedUrl: string | null
  kept: Kept | null
  /** The `dateUploaded` of the object that the record describes. */
  uploaded: number | null
  xml: string | null
  /** What that record was made of: the object's metadata, fallbacks alone, or an earlier system's. */
  content: 'metadata' | 'fallbacks' | 'inherited' | null
  contentVersion: ContentVersion | null
  /** The last write that the registrar refused. A mere recheck does not send it again. */
  refused: { digest: string; code: string; message: string } | null
  /** The host holds the DOI. */
  savedInHost: boolean
  /** It was told a second time, and still does not show it. Some hosts never do. */
  savedTwice: boolean
  /** Its first publication has been made known, or was not ours to make known. */
  announced: boolean
}

export interface Publication {
  xml: string
  onlyFallbacks: boolean
  target: Target | null
  kept: Kept | null
  contentVersion: ContentVersion | null
  /** The name of another system that owns the DOI's state and URL. */
  owner?: string | undefined
}

/** What the repository asks for: this record, no record, or (`doi.onWithdraw=keep`) no change. */
export type Wanted = Publication | 'hidden' | 'kept'

export type Step =
  | { do: 'nothing' }
  | { do: 'read' }
  | { do: 'create'; url: string; xml: string }
  | { do: 'update'; url?: string; xml?: string; publish: boolean }
  | { do: 'hide' }
  | { do: 'ask for a URL' }

export function newRegistration(doi: Doi, origin: Registration['origin']): Registration {
  const chosen = origin === 'chosen'
  return {
    doi,
    origin,
    disclosed: !chosen,
    registrarState: chosen ? 'absent' : 'unread',
    unconfirmedWrite: null,
    attempts: [],
    url: null,
    urlInherited: false,
    inheritedUrl: null,
    kept: null,
    uploaded: null,
    savedTwice: false,
    xml: null,
    content: null,
    contentVersion: null,
    refused: null,
    savedInHost: !chosen && origin !== 'legacy',
    announced: false,
  }
}

export function reservation(doi: Doi): Registration {
  return { ...newRegistration(doi, 'chosen'), disclosed: true, registrarState: 'reserved' }
}

/** The registrar has no such DOI. */
export const ABSENT = {
  registrarState: 'absent',
  unconfirmedWrite: null,
  url: null,
  xml: null,
  urlInherited: false,
  inheritedUrl: null,
  kept: null,
  content: null,
} as const satisfies Partial<Registration>

/** The registrar has taken what was sent. */
export function afterSending(
  known: Registration,
  { url, xml }: { url?: string; xml?: string },
  wanted: Publication,
  registrarState: RegistrarStatus,
): Registration {
  const content = wanted.onlyFallbacks ? 'fallbacks' : 'metadata'
  return {
    ...known,
    ...{ registrarState, disclosed: true, unconfirmedWrite: null, attempts: [], refused: null },
    ...(url && { url }),
    ...(url &&
      known.urlInherited &&
      wanted.target?.explicit && { urlInherited: false, inheritedUrl: known.url }),
    ...(xml && { xml, content, contentVersion: wanted.contentVersion, kept: wanted.kept }),
  }
}

/** The next thing to do to make the registrar agree with the repository. */
export function nextStep(known: Registration, wanted: Wanted): Step {
  if (known.registrarState === 'withdrawn') return { do: 'nothing' }
  if (typeof wanted === 'string') return towardsHidden(known, wanted)
  return wanted.owner ? towardsRecord(known, wanted) : towardsPublished(known, wanted)
}

/** A reserved DOI gets the record too, since its owner may publish it without a sign. */
function towardsRecord(known: Registration, wanted: Publication): Step {
  const { registrarState, unconfirmedWrite } = known
  if (registrarState === 'unread') return { do: 'read' }
  const isOpen = registrarState === 'published' || registrarState === 'reserved'
  const differs = unconfirmedWrite !== null || wanted.xml !== known.xml
  return isOpen && differs && !keepsMetadata(known, wanted)
    ? { do: 'update', publish: false, xml: wanted.xml }
    : { do: 'nothing' }
}

function towardsHidden(
  { registrarState, unconfirmedWrite }: Registration,
  wanted: 'hidden' | 'kept',
): Step {
  // Hiding blindly could hide somebody else's DOI, and at MDS it would create a draft.
  if (unconfirmedWrite && (registrarState === 'absent' || registrarState === 'reserved'))
    return { do: 'read' }
  const mayShow =
    registrarState === 'published' || (registrarState === 'hidden' && unconfirmedWrite !== null)
  return mayShow && wanted === 'hidden' ? { do: 'hide' } : { do: 'nothing' }
}

function towardsPublished(known: Registration, wanted: Publication): Step {
  const { registrarState, unconfirmedWrite } = known
  if (registrarState === 'unread' || (registrarState === 'absent' && unconfirmedWrite))
    return { do: 'read' }

  const url = urlFor(known, wanted)
  if (!url) return { do: 'ask for a URL' }
  if (registrarState === 'absent') return { do: 'create', url, xml: wanted.xml }

  const publish = registrarState !== 'published' || unconfirmedWrite === 'state'
  const sendAll = publish || unconfirmedWrite !== null
  const sendUrl = sendAll || url !== known.url
  const sendXml = !keepsMetadata(known, wanted) && (sendAll || wanted.xml !== known.xml)
  if (!sendUrl && !sendXml) return { do: 'nothing' }
  return { do: 'update', publish, ...(sendUrl && { url }), ...(sendXml && { xml: wanted.xml }) }
}

export function urlFor(known: Registration, { target, owner }: Publication): string | null {
  if (owner) return known.url ?? target?.url ?? null
  if (target?.explicit) return target.url
  return (known.urlInherited ? known.url : known.inheritedUrl) ?? target?.url ?? known.url
}

/** A record made only of fallbacks never replaces a published one, nor any of the DOI's owner. */
export function keepsMetadata(known: Registration, wanted: Publication): boolean {
  const isBetter = !!wanted.owner || known.content === 'metadata' || known.content === 'inherited'
  return wanted.onlyFallbacks && isBetter
}

/** Nothing was published under it, and nobody but the host has seen it: the host may yet think again. */
export function isProvisional(known: Registration): boolean {
  const isHosts = known.origin === 'object' || known.origin === 'metadata'
  return !known.disclosed || (isHosts && known.registrarState === 'absent' && !known.announced)
}

export function isAtRegistrar({ registrarState }: Registration): boolean {
  return registrarState !== 'unread' && registrarState !== 'absent'
}

export function wasPublished({ registrarState }: Registration): boolean {
  return (
    registrarState === 'published' || registrarState === 'hidden' || registrarState === 'withdrawn'
  )
}
