import type { Doi } from '../../../crosswalks/doi.js'
import type { RelationType, ResourceTypeGeneral, Title } from '../../../crosswalks/index.js'
import type { ObjectName } from '../../core/ledger/ref.js'
import { DEPOSITS } from './properties.js'

export const STATUSES = [
  'in progress',
  'locking data',
  'error locking data',
  'locked data',
  'registering',
  'error registering',
  'minted',
] as const
export type Status = (typeof STATUSES)[number]

export interface Author {
  name: string
  /** As its URL. */
  orcid?: string | undefined
  affiliation?: string | undefined
  organisation?: boolean | undefined
}

export interface Funding {
  funder: string
  award?: string | undefined
}

export interface RelatedWork {
  /** A DOI, a URL or the like. */
  identifier: string
  /** Of the deposit to that work. */
  relation: RelationType
}

/** What the author says of a deposit. A list with nothing in it is absent. */
export interface Description {
  /** At least one, and the main one first. */
  titles: Title[]
  creators: Author[]
  language?: string | undefined
  journalReference?: string | undefined
  abstract?: string | undefined
  keywords?: string[] | undefined
  funding?: Funding[] | undefined
  relatedWorks?: RelatedWork[] | undefined
  resourceType?: ResourceTypeGeneral | undefined
  /** One of `doi.deposits.licences`. It takes the place of the terms' rights. */
  licence?: string | undefined
}

export interface Withdrawal {
  at: number
  by: string
  reason: string
}

/** Of its first publication, by an admin. */
export type Review = 'waiting' | 'rejected'

/** What a deposit is published under. It is fixed when the data is locked. */
export interface Terms {
  publisher: string
  rights: string
  issued: number
  /** `doi.review` was on, so nothing of it is public until it is minted. */
  needsReview?: true
}

/** A change to the storage that has begun, and that the ledger may not show yet. */
export type Intent =
  | { do: 'store'; path: string; staged: string }
  | { do: 'remove'; path: string }
  | { do: 'remove folder'; path: string }
  | { do: 'describe' }
  | { do: 'delete' }

export interface Deposit {
  id: string
  doi: Doi
  owner: string
  /** The owner's, if `authenticate` gave one. */
  email: string | null
  /** It leaves the status as it is. */
  withdrawal: Withdrawal | null
  review: Review | null
  status: Status
  description: Description
  /** Null until the data is locked. */
  terms: Terms | null
  files: number
  bytes: number
  /** Why its status is an error, or why a minted one's latest edit has not reached the registrar. */
  error: string | null
  /** The service tries again by itself. */
  retrying: boolean
  intent: Intent | null
  created: number
}

/** What a deposit's folder says of it: enough to restore it to a ledger that has lost it. */
export type Manifest = Pick<
  Deposit,
  'doi' | 'owner' | 'email' | 'created' | 'description' | 'terms' | 'withdrawal'
>

/** What a deposit starts with. */
export const NEW_DRAFT = {
  status: 'in progress',
  terms: null,
  files: 0,
  bytes: 0,
  error: null,
  retrying: false,
  intent: null,
  withdrawal: null,
  review: null,
} as const

/** Whether anybody may download its files. */
export function isOpen({ terms, withdrawal, review, status }: Deposit): boolean {
  if (!terms || withdrawal || review) return false
  return status === 'minted' || !terms.needsReview
}

export function nameOf(id: string): ObjectName {
  return { repository: DEPOSITS, id }
}

export function titleOf({ description }: Deposit): string {
  return description.titles[0]?.title ?? ''
}
