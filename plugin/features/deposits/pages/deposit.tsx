import type { VNode } from 'preact'
import { resolverUrl } from '../../../../crosswalks/doi.js'
import { formatSize } from '../../../web/pages/format.js'
import { causeFor } from '../causes.js'
import { type Deposit, titleOf } from '../deposit.js'
import { allows, isCorrectable } from '../lifecycle.js'
import type { DepositCore } from '../properties.js'
import { bytesOwnedBy, type Page } from '../sql/deposits.js'
import { listFiles, listFolders } from '../sql/files.js'
import { findStatuses, type StatusChange } from '../sql/history.js'
import { FileTable, UploadForm } from './files.js'
import { contentsOf, DepositLayout, Facts, Pager, pathOf, StatusBadge, Time } from './parts.js'
import { isProcessing, Notice, Steps } from './progress.js'

const FILES_PER_PAGE = 100
const MOST_FOLDERS = 500

interface Props {
  core: DepositCore
  deposit: Deposit
}

interface PageState {
  isAdmin: boolean
  /** Of the first file to list. */
  offset?: string | undefined
  /** Why each file of a form's upload was refused. */
  refused?: string[]
  /** Why it cannot be finalised. */
  finaliseError?: string
}

/** The script fetches this page again, and replaces each `data-live` part that has changed. */
export async function depositPage(
  core: DepositCore,
  deposit: Deposit,
  { isAdmin, offset, refused = [], finaliseError }: PageState,
): Promise<VNode> {
  const { id, doi, status } = deposit
  const path = pathOf(core, deposit)
  const page = pageAt(Number(offset), deposit.files)
  const files = await listFiles(core.ledger.db, id, page)
  const history = await findStatuses(core.ledger.db, id)
  const isDraft = allows(deposit, 'update')
  const folders = isDraft ? await listFolders(core.ledger.db, id, MOST_FOLDERS) : []
  const { quotaBytes } = core.settings.current
  const quota =
    isDraft &&
    quotaBytes &&
    `. Your deposits use ${formatSize(await bytesOwnedBy(core.ledger.db, deposit.owner))} of ${formatSize(quotaBytes)}.`
  const props = { core, deposit }
  return (
    <DepositLayout core={core} title={titleOf(deposit)} scripts={['deposit']}>
      <h1>{titleOf(deposit)}</h1>
      <div
        id="status"
        role="status"
        data-path={path}
        data-live
        data-processing={isProcessing(deposit) || undefined}
      >
        <p class="identity">
          <StatusBadge deposit={deposit} />
          {status === 'minted' ? (
            <a href={resolverUrl(doi)}>{resolverUrl(doi)}</a>
          ) : (
            <span class="doi">{resolverUrl(doi)}</span>
          )}
        </p>
        {isDraft && (
          <p class="muted">
            You can cite this DOI now: it will not change. It starts to resolve when you finalise.
          </p>
        )}
        {!deposit.withdrawal && <Steps deposit={deposit} />}
        <Notice {...props} isAdmin={isAdmin} />
        {finaliseError && <p class="notice danger">{finaliseError}</p>}
      </div>
      {isProcessing(deposit) && (
        <noscript>
          <p>
            <a href={path}>Check the status again</a>
          </p>
        </noscript>
      )}

      <h2>Files</h2>
      {isDraft && <UploadForm {...props} refused={refused} />}
      <div id="files" tabindex={-1} data-live>
        <p class="muted">
          {contentsOf(deposit)}
          {quota}
        </p>
        {files.length > 0 && <FileTable {...props} files={files} folders={folders} page={page} />}
        <Pager path={path} page={page} total={deposit.files} />
      </div>

      <div id="details" data-live>
        <div class="heading">
          <h2>Details</h2>
          {allows(deposit, 'cite') && !deposit.withdrawal && (isDraft || !isAdmin) && (
            <a href={`${path}/edit`}>{isDraft ? 'Edit details' : 'Edit the journal reference'}</a>
          )}
        </div>
        <Facts deposit={deposit} />
        {isDraft ? <NextSteps path={path} /> : <History history={history} isAdmin={isAdmin} />}
        {isAdmin && deposit.terms && <AdminActions {...props} />}
      </div>
    </DepositLayout>
  )
}

/** Past the end, as after a removal, it is the last page. */
function pageAt(offset: number, total: number): Page {
  const number = Math.floor(Math.min(offset || 0, total - 1) / FILES_PER_PAGE)
  return { offset: Math.max(number, 0) * FILES_PER_PAGE, limit: FILES_PER_PAGE }
}

function NextSteps({ path }: { path: string }): VNode {
  return (
    <div class="card next">
      <h2>When the data is final</h2>
      <p>Finalising makes the files public and registers the DOI. You will be asked to confirm.</p>
      <p class="actions">
        <a class="button primary" href={`${path}/finalise`}>
          Finalise…
        </a>
        <a class="button danger" href={`${path}/delete`}>
          Delete this draft…
        </a>
      </p>
    </div>
  )
}

function AdminActions({ core, deposit }: Props): VNode {
  const path = pathOf(core, deposit)
  return (
    <div class="card next">
      <h2>For admins</h2>
      <p class="actions">
        {isCorrectable(deposit) && (
          <a class="button" href={`${path}/edit`}>
            Correct the description
          </a>
        )}
        {deposit.withdrawal ? (
          <a class="button" href={`${path}/withdrawal`}>
            Restore…
          </a>
        ) : (
          <a class="button danger" href={`${path}/withdrawal`}>
            Withdraw…
          </a>
        )}
      </p>
    </div>
  )
}

function History({ history, isAdmin }: { history: StatusChange[]; isAdmin: boolean }): VNode {
  return (
    <>
      <h2>History</h2>
      <ol class="history">
        {history.map((entry) => {
          const { status, at, action, actor, reason } = entry
          const note = reason ?? causeFor(isAdmin, entry)
          return (
            <li>
              <Time at={at} exact />
              <span>
                {action ? `${action} by ${actor}` : status}
                {note && <span class="cause">{note}</span>}
              </span>
            </li>
          )
        })}
      </ol>
    </>
  )
}
