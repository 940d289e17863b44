import type { Doi } from '../../../crosswalks/doi.js'
import type { Registration } from '../../../hooks/step.js'
import type { BulkContext } from '../bulk/context.js'
import type { BulkReport, SendOptions } from '../bulk/outcome.js'
import type { BulkRun } from '../bulk/run.js'
import type { ObjectName } from '../ledger/ref.js'
import type { Scratch } from './scratch.js'

export const MOST_REPORTED = 1000

export interface RecoverOptions extends SendOptions {
  /** Report what would be matched, and write nothing. */
  dryRun?: boolean
  /** Note the DOIs that match no object as such, so that they no longer hold new DOIs back. */
  acceptUnmatched?: boolean
}

export interface RecoverReport {
  /** The account's published and hidden DOIs under the shoulders. */
  listed: number
  /** Of those, how many the ledger had, how many it gains, and how many match no object. */
  known: number
  recovered: number
  unmatched: number
  /** Of the recovered, how many are published for an object that is private or deleted. */
  toHide: number
  /** The first thousand of the unmatched, apart from those accepted earlier. */
  problems: { doi: string; url: string | null; title: string | null; reason: string }[]
  /** The first thousand that are matched by their records alone. An identical private object would fit too. */
  byRecord: { doi: string; id: string }[]
  /** The first thousand DOIs that are hidden though their objects are public. They stay so. */
  withdrawn: string[]
  /** How the jobs that followed went. Absent in a dry run. */
  sent?: BulkReport
}

/** What the steps of one `recover` share. */
export interface Recovery {
  context: BulkContext
  options: RecoverOptions
  scratch: Scratch
  bulk: BulkRun
  report: RecoverReport
  /** The DOIs that a feature has restored, or would. */
  restored: Map<Doi, ObjectName>
}

export function noteIfWithdrawn(
  { withdrawn }: RecoverReport,
  { doi, registrarState }: Registration,
): void {
  if (registrarState === 'withdrawn' && withdrawn.length < MOST_REPORTED) withdrawn.push(doi)
}
