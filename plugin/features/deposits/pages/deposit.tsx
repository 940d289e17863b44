import type { VNode } from 'preact'
import { resolverUrl } from '../../../../crosswalks/doi.js'
import { formatSize } from '../../../web/pages/format.js'
import { type Deposit, titleOf } from '../deposit.js'
import { allows } from '../lifecycle.js'
import type { DepositCore } from '../properties.js'
import { filePath } from '../repository.js'
import type { Page } from '../sql/deposits.js'
import { type DepositFile, listFiles } from '../sql/files.js'
import { findStatuses, type StatusChange } from '../sql/history.js'
import { contentsOf, DepositLayout, Facts, Pager, pathOf, StatusBadge, Time } from './parts.js'
import { isProcessing, Notice, Steps } from './progress.js'

const FILES_PER_PAGE = 100

interface Props {
  core: DepositCore
  deposit: Deposit
}

interface PageState {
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
  { offset, refused = [], finaliseError }: PageState,
): Promise<VNode> {
  const { id, doi, status } = deposit
  const path = pathOf(core, deposit)
  const page = pageAt(Number(offset), deposit.files)
  const files = await listFiles(core.ledger.db, id, page)
  const history = await findStatuses(core.ledger.db, id)
  const isDraft = allows(deposit, 'update')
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
          <StatusBadge status={status} />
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
        <Steps deposit={deposit} />
        <Notice {...props} />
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
        <p class="muted">{contentsOf(deposit)}</p>
        {files.length > 0 && <FileTable {...props} files={files} page={page} />}
        <Pager path={path} page={page} total={deposit.files} />
      </div>

      <div id="details" data-live>
        <div class="heading">
          <h2>Details</h2>
          {allows(deposit, 'cite') && (
            <a href={`${path}/edit`}>{isDraft ? 'Edit details' : 'Edit the journal reference'}</a>
          )}
        </div>
        <Facts deposit={deposit} />
        {isDraft ? <NextSteps path={path} /> : <History history={history} />}
      </div>
    </DepositLayout>
  )
}

/** Past the end, as after a removal, it is the last page. */
function pageAt(offset: number, total: number): Page {
  const number = Math.floor(Math.min(offset || 0, total - 1) / FILES_PER_PAGE)
  return { offset: Math.max(number, 0) * FILES_PER_PAGE, limit: FILES_PER_PAGE }
}

function UploadForm({ core, deposit, refused }: Props & { refused: string[] }): VNode {
  const path = pathOf(core, deposit)
  const { maxFileBytes } = core.settings.current
  return (
    <form
      id="upload"
      method="post"
      action={`${path}/upload`}
      enctype="multipart/form-data"
      data-files={`${path}/files/`}
      data-limit={maxFileBytes}
      data-limit-words={formatSize(maxFileBytes)}
    >
      <div class="drop">
        <div data-scripted hidden>
          <p class="invitation">Drop files or folders here</p>
          <p class="actions">
            <button type="button" id="choose-files">
              Choose files
            </button>
            <button type="button" id="choose-folder">
              Choose a folder
            </button>
          </p>
        </div>
        <div data-plain>
          <label for="chosen">Files to upload</label>
          <p class="actions">
            <input id="chosen" type="file" name="files" multiple required />
            <button>Upload</button>
          </p>
        </div>
        <p class="hint">
          Up to {formatSize(maxFileBytes)} each. A file replaces one of the same name.
        </p>
      </div>
      <div id="transfer" hidden>
        <progress aria-label="Upload progress" />
        <button type="button" class="small">
          Stop
        </button>
      </div>
      <p id="tally" role="status" />
      <div id="refused" class="notice danger" role="alert" hidden={refused.length === 0}>
        <p>
          <strong>Not uploaded:</strong>
        </p>
        <ul>
          {refused.map((message) => (
            <li>{message}</li>
          ))}
        </ul>
        <button type="button" class="small" hidden>
          Try these again
        </button>
      </div>
    </form>
  )
}

function FileTable(props: Props & { files: DepositFile[]; page: Page }): VNode {
  const { core, deposit, files, page } = props
  const isDraft = allows(deposit, 'update')
  return (
    <form method="post" action={`${pathOf(core, deposit)}/remove?offset=${page.offset}`}>
      <table class="files">
        <thead>
          <tr>
            <th>Name</th>
            <th class="checksum">SHA-256</th>
            <th class="number">Size</th>
            {isDraft && <td />}
          </tr>
        </thead>
        <tbody>
          {files.map(({ path, size, checksum }) => (
            <tr>
              <td>
                <a href={core.site.path + filePath(deposit.id, path)}>{path}</a>
              </td>
              <td class="checksum">
                <code title={checksum}>{checksum.slice(0, 12)}…</code>
              </td>
              <td class="number">{formatSize(size)}</td>
              {isDraft && (
                <td class="number">
                  <button class="small" name="path" value={path} aria-label={`Remove ${path}`}>
                    Remove
                  </button>
                </td>
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </form>
  )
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

function History({ history }: { history: StatusChange[] }): VNode {
  return (
    <>
      <h2>History</h2>
      <ol class="history">
        {history.map(({ status, at, error }) => (
          <li>
            <Time at={at} exact />
            <span>
              {status}
              {error && <span class="cause">{error}</span>}
            </span>
          </li>
        ))}
      </ol>
    </>
  )
}
