import { toDataCiteJson } from '../../../../crosswalks/index.js'
import type { Static } from '../../../web/schema.js'
import { causeFor } from '../causes.js'
import { type Deposit, titleOf } from '../deposit.js'
import type { DepositCore } from '../properties.js'
import { publishedRecord } from '../published-record.js'
import { listedFile } from '../repository.js'
import { listFiles } from '../sql/files.js'
import { findStatuses } from '../sql/history.js'
import { type DepositSummary, type DepositView, MOST_PER_PAGE } from './schemas.js'

const timeOf = (ms: number): string => new Date(ms).toISOString()

export function summaryOf(
  { site }: DepositCore,
  deposit: Deposit,
  isAdmin: boolean,
): Static<typeof DepositSummary> {
  const { id, doi, status, error, retrying, owner, withdrawal, review } = deposit
  return {
    ...{ id, doi, status, owner },
    ...(error && { error: causeFor(isAdmin, deposit), retrying }),
    withdrawn: withdrawal ? { ...withdrawal, at: timeOf(withdrawal.at) } : undefined,
    review: review ?? undefined,
    title: titleOf(deposit),
    created: timeOf(deposit.created),
    fileCount: deposit.files,
    size: deposit.bytes,
    landingUrl: status === 'minted' ? site.landingUrl(doi) : undefined,
  }
}

export async function viewOf(
  core: DepositCore,
  deposit: Deposit,
  isAdmin: boolean,
): Promise<Static<typeof DepositView>> {
  const { ledger, site } = core
  const { id } = deposit
  const files = await listFiles(ledger.db, id, { offset: 0, limit: MOST_PER_PAGE })
  const history = await findStatuses(ledger.db, id)
  return {
    ...summaryOf(core, deposit, isAdmin),
    ...deposit.description,
    metadata: toDataCiteJson((await publishedRecord(core, deposit)).record),
    files: files.map((file) => listedFile(site, id, file)),
    history: history.map((entry) => ({
      status: entry.status,
      at: timeOf(entry.at),
      error: causeFor(isAdmin, entry),
      action: entry.action ?? undefined,
      by: entry.actor ?? undefined,
      reason: entry.reason ?? undefined,
    })),
  }
}
