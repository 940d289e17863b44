import type { Doi } from '../../../crosswalks/doi.js'

export const REGISTRAR_NAMES = ['ezid', 'datacite-mds', 'datacite-rest'] as const
export type RegistrarName = (typeof REGISTRAR_NAMES)[number]

export interface Account {
  /** Without a final slash. It may have a path. */
  baseUrl: string
  username: string
  password: string
  /** For EZID: DataCite's REST API, where `read` may look at the public copy. No password goes there. */
  dataciteUrl?: string | undefined
}

/** EZID's reserved, public and unavailable; DataCite's draft, findable and registered. */
export type RegistrarState = 'reserved' | 'published' | 'hidden'

export interface RegistrarCopy {
  /** MDS cannot tell a hidden DOI from a published one, and calls both `published`. */
  state: RegistrarState
  /** Null where none was set, or where it is the registrar's own page. */
  url: string | null
  xml: string | null
  /** At EZID, the metadata beside the XML: `datacite.title` and the like. */
  elements?: Record<string, string | undefined>
  /** At EZID, where there is no XML: what those elements say, as DataCite XML that may be incomplete. */
  elementsXml?: string
  /** At EZID: hidden the way that Metacat marks a private object, which is nobody's withdrawal. */
  hiddenAsPrivate?: true
  /** Set where a published DOI is known not to resolve to `url`: where it does, or null for nowhere. */
  resolvesTo?: string | null
  /** At EZID, with `resolve` and `dataciteUrl`: the record that DataCite shows, or null for none. */
  publicXml?: string | null
  /** All that the registrar said, for the history. */
  raw: string
  /**
   * Set where DataCite says that the DOI is another account's, and withholds some of it. The
   * state is then `reserved` for a draft and a hidden DOI alike. Its absence proves nothing.
   */
  foreign?: true
}

export interface ListedDoi {
  doi: Doi
  /**
   * Absent where the list does not tell the state. It comes from an index that may be a little
   * behind. Unlike `read`, it gives the true state at MDS too.
   */
  copy?: RegistrarCopy
}

export interface Change {
  /** Absent: the URL stays. */
  url?: string
  /** Absent: the metadata stays. */
  xml?: string
  /**
   * Publish a reserved or hidden DOI. Otherwise the state is left alone where the API allows it,
   * so that an update does not undo somebody's withdrawal.
   */
  publish: boolean
}

/**
 * What the three APIs have in common. A method resolves only to what the reply proves;
 * everything else is a `RegistrarError`. An error of the transport passes through as it is.
 */
export interface Registrar {
  /** Has the registrar choose a suffix, and reserves the DOI without metadata. */
  mint(shoulder: string): Promise<Doi>
  /** Reserves a DOI without any object's metadata. Never overwrites. */
  reserve(doi: Doi): Promise<'reserved' | 'taken'>
  /** Creates and publishes a DOI. Never overwrites. */
  create(doi: Doi, record: { url: string; xml: string }): Promise<'published' | 'taken'>
  /** Changes a DOI that is ours. `accepted` means stored, with the state not reported. */
  update(doi: Doi, change: Change): Promise<RegistrarState | 'accepted' | 'missing'>
  /** Withdraws a published DOI, with no metadata but the registrar's own, where that needs upgrading. */
  hide(doi: Doi): Promise<'hidden' | 'reserved' | 'missing'>
  /** `resolve` also asks where a published DOI really leads, which takes up to two more requests. */
  read(doi: Doi, options?: { resolve?: boolean }): Promise<RegistrarCopy | null>
  /**
   * Each DOI of the account under any of these bare, lower-case shoulders, once, in every state.
   * Rejects, perhaps after some DOIs, unless the list is whole. A DOI of the last moments may be
   * missing. It changes nothing, though some of its requests are POSTs.
   */
  list(starts: string[]): AsyncIterable<ListedDoi>
  /**
   * Rejects unless the account can sign in and register DataCite DOIs under the shoulder, and with
   * `mints`, unless the registrar can choose suffixes there. Stores nothing.
   */
  checkCredentials(shoulder: string, needs?: { mints?: boolean }): Promise<void>
  /** Refuses a URL that the registrar would refuse, as far as it can be asked. Stores nothing. */
  checkUrl(shoulder: string, url: string): Promise<void>
}

export interface HttpRequest {
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  url: string
  headers: Record<string, string>
  body?: string | Uint8Array
  /** A file is wanted: a success comes as `bytes`, and a redirect as a reply like any other. */
  download?: true
}

export interface HttpReply {
  status: number
  /** Names in lower case. */
  headers: Record<string, string | undefined>
  body: string
  /** Of a download, and of a reply so huge that reading all of `body` at once would take long. */
  bytes?: Uint8Array
}

/** Sends one request. The worker wraps it with the rate budget and the public-read gate. */
export type Transport = (request: HttpRequest) => Promise<HttpReply>

export type FailureKind =
  /** The network, a time-out, 408, 429, 5xx, or a reply that is not the registrar's. */
  | 'temporary'
  /** May be either temporary or a refusal, like MDS's 403: worth a few attempts. */
  | 'doubtful'
  | 'credentials'
  | 'refused'

export interface FailureDetails {
  /** True only where it is certain that the whole operation wrote nothing. */
  unwritten?: boolean
  status?: number
  retryAfterMs?: number
  /** The reply was longer than the transport takes. */
  oversize?: boolean
}

/** Its message quotes the registrar's own words, and never holds the password. */
export class RegistrarError extends Error {
  override readonly name = 'RegistrarError'
  readonly code: string

  constructor(
    readonly kind: FailureKind,
    message: string,
    readonly details: FailureDetails = {},
  ) {
    super(message)
    this.code = `DOI_REGISTRAR_${kind.toUpperCase()}`
  }
}
