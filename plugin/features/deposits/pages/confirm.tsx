import type { VNode } from 'preact'
import { type Deposit, titleOf } from '../deposit.js'
import type { DepositCore } from '../properties.js'
import { recordOf } from '../record.js'
import { contentsOf, DepositLayout, Facts, pathOf } from './parts.js'

export function finalisePage(core: DepositCore, deposit: Deposit): VNode {
  const path = pathOf(core, deposit)
  const { rightsList } = recordOf(deposit, core.settings.current)
  return (
    <DepositLayout core={core} title="Finalise this deposit?">
      <h1>Finalise this deposit?</h1>
      <div class="notice warning">
        <p>
          <strong>This cannot be undone.</strong> The files become public and read-only, and the DOI
          is registered for good. Afterwards you can change only the journal reference.
        </p>
      </div>
      <div class="card">
        <Facts deposit={deposit}>
          <Identity deposit={deposit} />
        </Facts>
      </div>
      <p>
        <strong>Terms of publication:</strong> {rightsList[0]?.rights ?? rightsList[0]?.rightsUri}
      </p>
      <form class="actions" method="post" action={`${path}/finalise`}>
        <button class="primary">Publish the data and mint the DOI</button>
        <a href={path}>Not yet</a>
      </form>
    </DepositLayout>
  )
}

export function deletePage(core: DepositCore, deposit: Deposit): VNode {
  const path = pathOf(core, deposit)
  return (
    <DepositLayout core={core} title="Delete this draft?">
      <h1>Delete this draft?</h1>
      <p class="notice danger">
        <strong>This cannot be undone.</strong> Its files are deleted, and its DOI will never
        resolve. If you have cited that DOI, keep the draft.
      </p>
      <dl class="card facts">
        <Identity deposit={deposit} />
      </dl>
      <form class="actions" method="post" action={`${path}/delete`}>
        <button class="primary danger">Delete the draft</button>
        <a href={path}>Keep it</a>
      </form>
    </DepositLayout>
  )
}

function Identity({ deposit }: { deposit: Deposit }): VNode {
  return (
    <>
      <dt>Title</dt>
      <dd>{titleOf(deposit)}</dd>
      <dt>DOI</dt>
      <dd>{deposit.doi}</dd>
      <dt>Data</dt>
      <dd>{contentsOf(deposit)}</dd>
    </>
  )
}
