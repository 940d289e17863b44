import type { VNode } from 'preact'
import { formatSize } from '../../../web/pages/format.js'
import type { Deposit } from '../deposit.js'
import { allows } from '../lifecycle.js'
import type { DepositCore } from '../properties.js'
import { filePath } from '../repository.js'
import type { Page } from '../sql/deposits.js'
import type { DepositFile } from '../sql/files.js'
import { pathOf } from './parts.js'

interface Props {
  core: DepositCore
  deposit: Deposit
}

export function UploadForm({ core, deposit, refused }: Props & { refused: string[] }): VNode {
  const path = pathOf(core, deposit)
  const { maxFileBytes } = core.settings.current
  return (
    <form
      id="upload"
      method="post"
      action={`${path}/upload`}
      enctype="multipart/form-data"
      data-files={`${path}/files/`}
      data-announce={`${path}/announce`}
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
      <div id="hidden" class="notice" hidden>
        <p />
        <button type="button" class="small">
          Upload the hidden files too
        </button>
      </div>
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

export function FileTable(
  props: Props & { files: DepositFile[]; folders: string[]; page: Page },
): VNode {
  const { core, deposit, files, folders, page } = props
  const isDraft = allows(deposit, 'update')
  const action = `${pathOf(core, deposit)}/remove?offset=${page.offset}`
  return (
    <>
      <form method="post" action={action}>
        {isDraft && (
          <p class="actions">
            <button class="small">Remove the ticked files</button>
          </p>
        )}
        <table class="uploaded">
          <thead>
            <tr>
              {isDraft && <td />}
              <th>Name</th>
              <th class="checksum">SHA-256</th>
              <th class="number">Size</th>
              {isDraft && <td />}
            </tr>
          </thead>
          <tbody>
            {files.map(({ path, size, checksum }) => (
              <tr>
                {isDraft && (
                  <td>
                    <input type="checkbox" name="path" value={path} aria-label={`Tick ${path}`} />
                  </td>
                )}
                <td class="name">
                  <a href={core.site.path + filePath(deposit.id, path)}>{path}</a>
                </td>
                <td class="checksum">
                  <code title={checksum}>{checksum.slice(0, 12)}…</code>
                </td>
                <td class="number">{formatSize(size)}</td>
                {isDraft && (
                  <td class="number">
                    <button class="small" name="only" value={path} aria-label={`Remove ${path}`}>
                      Remove
                    </button>
                  </td>
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </form>
      {folders.length > 0 && (
        <form class="actions" method="post" action={action}>
          <select id="folder" name="folder" aria-label="Folder to remove" required>
            <option value="">Choose a folder…</option>
            {folders.map((folder) => (
              <option value={folder}>{folder}/</option>
            ))}
          </select>
          <button class="small">Remove the folder and its files</button>
        </form>
      )}
    </>
  )
}
