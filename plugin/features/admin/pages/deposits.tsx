import type { VNode } from 'preact'
import { counted, formatSize } from '../../../web/pages/format.js'
import { type DepositRow, DEPOSITS_PAGE } from '../sql/deposits.js'
import { AdminPage, type PageContext, Time, Title } from './parts.js'

export function DepositsPage(props: {
  context: PageContext
  deposits: DepositRow[]
  offset: number
}): VNode {
  const { context, deposits, offset } = props
  return (
    <AdminPage context={context} title="Deposits" section="deposits">
      <h1>Deposits</h1>
      <p class="muted">
        {deposits.length === 0
          ? 'There are none.'
          : 'Data that authors have uploaded, newest first.'}
      </p>
      <ul class="rows">
        {deposits.slice(0, DEPOSITS_PAGE).map(({ doi, title, owner, status, error, ...rest }) => (
          <li>
            <div>
              <Title of={title} />
              <a href={context.to('item', { id: doi })}>{doi}</a>
              <p class="aside">
                {owner} · {counted(rest.files, 'file')}, {formatSize(rest.bytes)} ·{' '}
                <Time at={rest.created} />
              </p>
              {error && <p class="words brief">{error}</p>}
            </div>
            <span class={`badge ${error ? 'danger' : ''}`}>{status}</span>
          </li>
        ))}
      </ul>
      {deposits.length > DEPOSITS_PAGE && (
        <a
          class="button small"
          rel="next"
          href={context.to('deposits', { offset: offset + DEPOSITS_PAGE })}
        >
          Next page
        </a>
      )}
    </AdminPage>
  )
}
