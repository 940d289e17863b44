import { toDataCiteJson } from '../../../../crosswalks/index.js'
import type { Static } from '../../../web/schema.js'
import { type Deposit, titleOf } from '../deposit.js'
import type { DepositCore } from '../properties.js'
import { recordOf } from '../record.js'
import { listedFile } from '../repository.js'
import { listFiles } from '../sql/files.js'
import { findStatuses } from '../sql/history.js'
import { type DepositSummary, type DepositView, MOST_PER_PAGE } from './schemas.js'

const timeOf = (ms: number): string => new Date(ms).toISOString()

export function summaryOf({ site }: DepositCore, deposit: Deposit): Static<typeof DepositSummary> {
  const { id, doi, status, error, retrying, owner } = deposit
  return {
    ...{ id, doi, status, owner },
    ...(error && { error, retrying }),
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
): Promise<Static<typeof DepositView>> {
  const { ledger, settings, site } = core
  const { id } = deposit
  const files = await listFiles(ledger.db, id, { offset: 0, limit: MOST_PER_PAGE })
  const history = await findStatuses(ledger.db, id)
  return {
    ...summaryOf(core, deposit),
    ...deposit.description,
    metadata: toDataCiteJson(recordOf(deposit, settings.current)),
    files: files.map((file) => listedFile(site, id, file)),
    history: history.map(({ status, at, error }) => {
      return { status, at: timeOf(at), error: error ?? undefined }
    }),
  }
}
