import type { Doi } from '../../../crosswalks/doi.js'
import type { Title } from '../../../crosswalks/index.js'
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

/** What the author says of a deposit. */
export interface Description {
  /** At least one, and the main one first. */
  titles: Title[]
  creators: { name: string }[]
  language?: string | undefined
  journalReference?: string | undefined
}

/** What a deposit is published under. It is fixed when the data is locked. */
export interface Terms {
  publisher: string
  rights: string
  issued: number
}

/** A change to the storage that has begun, and that the ledger may not show yet. */
export type Intent =
  | { do: 'store'; path: string; staged: string }
  | { do: 'remove'; path: string }
  | { do: 'describe' }
  | { do: 'delete' }

export interface Deposit {
  id: string
  doi: Doi
  owner: string
  status: Status
  description: Description
  /** Null until the data is locked, and so public. */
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

/** What a deposit starts with. */
export const NEW_DRAFT = {
  status: 'in progress',
  terms: null,
  files: 0,
  bytes: 0,
  error: null,
  retrying: false,
  intent: null,
} as const

export function nameOf(id: string): ObjectName {
  return { repository: DEPOSITS, id }
}

export function titleOf({ description }: Deposit): string {
  return description.titles[0]?.title ?? ''
}
