import type { VNode } from 'preact'
import { type Deposit, titleOf } from '../deposit.js'
import type { DepositCore } from '../properties.js'
import { Field } from './field.js'
import type { Row } from './form-fields.js'
import { contentsOf, DepositLayout, pathOf } from './parts.js'

/** Withdraws the deposit, or restores one that is withdrawn. */
export function withdrawalPage(
  core: DepositCore,
  deposit: Deposit,
  reason?: string,
  errors: Row = {},
): VNode {
  const path = pathOf(core, deposit)
  const restores = deposit.withdrawal !== null
  const verb = restores ? 'Restore' : 'Withdraw'
  const hint = 'It is kept in the history, and the owner is told. It is not public.'
  return (
    <DepositLayout core={core} title={`${verb} this deposit?`}>
      <h1>{verb} this deposit?</h1>
      <p class="notice warning">
        {restores
          ? 'Its files, its landing page and its DOI become public again.'
          : 'Its files close at once, and its landing page shows only the citation. Nothing is deleted, and you can restore it.'}
      </p>
      <dl class="card facts">
        <Identity deposit={deposit} />
      </dl>
      <form method="post" action={`${path}/withdrawal`} novalidate>
        <Field
          name="reason"
          label="Reason"
          value={reason}
          {...{ errors, hint }}
          rows={3}
          required={!restores}
        />
        <p class="actions">
          <button
            class={restores ? 'primary' : 'primary danger'}
            name="action"
            value={restores ? 'restored' : 'withdrawn'}
          >
            {verb} the deposit
          </button>
          <a href={path}>Cancel</a>
        </p>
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
