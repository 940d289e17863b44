import type { VNode } from 'preact'
import type { Planned } from '../../../core/bulk/planned.js'
import { counted } from '../../../web/pages/format.js'
import { hasWholePlan } from '../runs.js'
import type { Report } from '../schemas.js'
import { type PageContext, Title } from './parts.js'

export const WOULD: Record<Planned['action'], string> = {
  register: 'would be minted',
  takeover: 'would be taken over',
  update: 'would be updated',
  restore: 'would be restored',
  hide: 'would be hidden',
  nothing: 'would be left alone',
  fail: 'would fail',
}

export function PlannedEntry(props: { context: PageContext; planned: Planned }): VNode {
  const { id, action, reason, held, title, year, url, warnings } = props.planned
  return (
    <div>
      <Title of={title && year ? `${title} (${year})` : title} />
      <a href={props.context.to('preview', { id })}>{id}</a>{' '}
      <span class="aside">
        {WOULD[action]}. {reason}
      </span>
      {url && <p class="aside">{url}</p>}
      {held && <p class="words">Held until you approve it: {held}</p>}
      {warnings.map((warning) => (
        <p class="words">Warning: {warning}</p>
      ))}
    </div>
  )
}

/** Why objects would be left alone, and the way to the whole table. */
export function PlanSummary(props: { context: PageContext; id: string; report: Report }): VNode {
  const { leftAlone = [] } = props.report
  return (
    <>
      {leftAlone.length > 0 && (
        <section>
          <h2>Why some would be left alone</h2>
          <ul>
            {leftAlone.map(({ count, reason }) => (
              <li>
                <strong>{counted(count, 'object')}:</strong> {reason}
              </li>
            ))}
          </ul>
        </section>
      )}
      {hasWholePlan(props.report) ? (
        <a class="button small" href={props.context.to('plan', { id: props.id })}>
          Export as CSV
        </a>
      ) : (
        <p class="muted">
          For a table of all the objects, run this dry run on the command line with{' '}
          <code>--csv FILE</code>.
        </p>
      )}
    </>
  )
}
