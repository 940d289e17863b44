import type { VNode } from 'preact'
import { type Deposit, titleOf } from '../deposit.js'
import type { DepositCore } from '../properties.js'
import type { Page } from '../sql/deposits.js'
import { contentsOf, DepositLayout, Pager, pathOf, StatusBadge, Time } from './parts.js'

interface Listing {
  deposits: Deposit[]
  total: number
  page: Page
  /** Sees everybody's. */
  admin: boolean
}

export function listPage(core: DepositCore, { deposits, total, page, admin }: Listing): VNode {
  const title = admin ? 'All deposits' : 'My deposits'
  return (
    <DepositLayout core={core} title={title}>
      <div class="heading">
        <h1>{title}</h1>
        <a class="button primary" href={`${pathOf(core)}/new`}>
          Start a deposit
        </a>
      </div>
      {total === 0 ? (
        <HowItWorks />
      ) : (
        <ul class="deposits">
          {deposits.map((deposit) => (
            <li>
              <a href={pathOf(core, deposit)}>{titleOf(deposit)}</a>
              <StatusBadge deposit={deposit} />
              <p class="muted">
                <code>{deposit.doi}</code>
                <span>{contentsOf(deposit)}</span>
                <Time at={deposit.created} />
                {admin && <span>{deposit.owner}</span>}
              </p>
            </li>
          ))}
        </ul>
      )}
      <Pager path={pathOf(core)} page={page} total={total} />
    </DepositLayout>
  )
}

function HowItWorks(): VNode {
  return (
    <div class="card">
      <p>There are no deposits yet. One takes three steps:</p>
      <ol class="outline">
        <li>
          <strong>Describe it.</strong> You get a DOI at once, to cite in your paper.
        </li>
        <li>
          <strong>Upload the data.</strong> It stays private, for as long as you need.
        </li>
        <li>
          <strong>Finalise it.</strong> The data becomes public, and the DOI leads to it.
        </li>
      </ol>
    </div>
  )
}
