import type { VNode } from 'preact'
import { counted, formatSize } from '../../../web/pages/format.js'
import { type DepositRow, DEPOSITS_PAGE } from '../sql/deposits.js'
import { AdminPage, type PageContext, personName, Time, Title } from './parts.js'

const STATUSES = {
  'in progress': 'The author is still at work. Its DOI is set aside, and nothing is public.',
  'locking data': 'The author has finalised it. Its files are being made read-only and public.',
  'error locking data': 'Its files could not be locked. The cause is shown with the deposit.',
  'locked data': 'Its files are read-only and public. Its DOI is published next.',
  registering: 'Its record is on its way to the registrar, or is held for your approval.',
  'error registering': 'Its record could not be sent. The cause is shown with the deposit.',
  minted: 'Its DOI is published.',
}

/** Before these, nothing is queued for the registrar, and the DOI's own page has nothing to show. */
const WITH_HISTORY = ['registering', 'error registering', 'minted']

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
      <details>
        <summary>What the statuses mean</summary>
        <dl class="facts">
          {Object.entries(STATUSES).map(([status, meaning]) => (
            <div>
              <dt>{status}</dt>
              <dd>{meaning}</dd>
            </div>
          ))}
        </dl>
      </details>
      <ul class="rows">
        {deposits.slice(0, DEPOSITS_PAGE).map(({ doi, title, owner, status, error, ...rest }) => (
          <li>
            <div>
              <Title of={title} />
              {WITH_HISTORY.includes(status) ? (
                <a href={context.to('item', { id: doi })}>{doi}</a>
              ) : (
                doi
              )}
              <p class="aside">
                By {personName(owner)} · {counted(rest.files, 'file')}, {formatSize(rest.bytes)} ·{' '}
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
