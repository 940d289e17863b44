import type { VNode } from 'preact'
import type { HoldReason } from '../../../../hooks/holds.js'
import type { Hold } from '../../../core/bulk/holds.js'
import { counted, figure } from '../../../web/pages/format.js'
import { AdminPage, Differences, type PageContext, Post, Time } from './parts.js'

const REASONS: Record<HoldReason, [heading: string, meaning: string]> = {
  'mass-change': [
    'Many changes that nobody asked for',
    'Scheduled work would hide, repoint or rewrite these DOIs. If a fault in the repository or the settings is the cause, mend that, and these lift by themselves.',
  ],
  'different-work': [
    'Seems to be a different work',
    'The object no longer looks like the work that its DOI cites. Approve only if it is the same work.',
  ],
  'unknown-ledger': [
    'The ledger may be lost or old',
    'The registrar has DOIs of this site that the ledger lacks, so these objects may have DOIs already. Run fastify-doi recover before you approve any.',
  ],
  review: [
    'Waiting for review',
    'The setting doi.review holds these records before they are first published.',
  ],
}

const CHANGES: Record<Hold['action'], string> = {
  register: 'Would publish a new DOI',
  takeover: "Would take over the registrar's record",
  update: 'Would update the record',
  restore: 'Would restore the DOI',
  hide: 'Would hide the DOI',
  repair: 'Would send the record again',
  nothing: 'Would send nothing',
}

export interface HeldGroup {
  reason: HoldReason
  count: number
  /** The first of them. */
  holds: Hold[]
}

interface HeldProps {
  context: PageContext
  groups: HeldGroup[]
  enabled: boolean
  /** What the form before this page did. */
  decided: { approved?: number; rejected?: number }
}

export function HeldPage({ context, groups, enabled, decided }: HeldProps): VNode {
  const { approved, rejected } = decided
  return (
    <AdminPage context={context} title="Held changes" section="held">
      <h1>Held changes</h1>
      {(approved ?? rejected) && (
        <p class="notice success" role="status">
          {approved
            ? `You approved ${counted(approved, 'change')}. Sending has begun.`
            : `You rejected ${counted(rejected ?? 0, 'change')}. None is asked about again until its object changes.`}
        </p>
      )}
      <p class="muted">
        {groups.length === 0
          ? 'Nothing is held.'
          : 'A held change is not sent to the registrar until you approve it. If you reject it, you are not asked again until its object changes.'}
        {!enabled && ' While doi.enabled is false, nothing can be approved.'}
      </p>
      {groups.map(({ reason, count, holds }) => (
        <section aria-labelledby={reason}>
          <h2 id={reason}>
            {REASONS[reason][0]} <span class="badge warning">{reason}</span>
          </h2>
          <p>{REASONS[reason][1]}</p>
          {count > 1 && (
            <details>
              <summary>Decide all {figure(count)} at once</summary>
              <Post action={context.to('decide')} fields={{ reason }}>
                <label class="choice">
                  <input type="checkbox" name="all" value="yes" required /> I mean all of them, and
                  know that a published DOI is permanent
                </label>
                <Buttons enabled={enabled} suffix=" all" />
              </Post>
            </details>
          )}
          {holds.map((hold, index) => (
            <HoldCard context={context} hold={hold} enabled={enabled} id={`${reason}-${index}`} />
          ))}
          {count > holds.length && (
            <p class="muted">
              Not shown: {figure(count - holds.length)}. The command <code>fastify-doi held</code>{' '}
              lists all.
            </p>
          )}
        </section>
      ))}
    </AdminPage>
  )
}

function HoldCard(props: {
  context: PageContext
  hold: Hold
  enabled: boolean
  id: string
}): VNode {
  const { context, enabled } = props
  const { id, doi, title, reason, message, action, since, differences } = props.hold
  return (
    <article class="card history-entry" aria-labelledby={props.id}>
      <header>
        <h3 id={props.id}>
          <a href={context.to('item', { id })}>{title ?? id}</a>
        </h3>
        <Time at={since} />
      </header>
      <p class="aside">
        {id} · {doi ?? 'No DOI yet'}
      </p>
      <p class="words">
        <strong>{CHANGES[action]}.</strong> {message}
      </p>
      <Differences of={differences} />
      <Post action={context.to('decide')} fields={{ id, reason }}>
        <Buttons enabled={enabled} />
      </Post>
    </article>
  )
}

function Buttons({ enabled, suffix = '' }: { enabled: boolean; suffix?: string }): VNode {
  return (
    <div class="actions">
      <button class="small primary" name="decision" value="approve" disabled={!enabled}>
        Approve{suffix}
      </button>
      <button class="small" name="decision" value="reject">
        Reject{suffix}
      </button>
    </div>
  )
}

export function HeldNotice(props: {
  context: PageContext
  held: Partial<Record<HoldReason, number>>
}): VNode | null {
  const groups = Object.entries(props.held) as [HoldReason, number][]
  const total = groups.reduce((sum, [, count]) => sum + count, 0)
  if (total === 0) return null
  return (
    <div class="notice warning">
      <p>
        <strong>
          {counted(total, 'change')} {total === 1 ? 'waits' : 'wait'} for your approval
        </strong>
      </p>
      {groups.map(([reason, count]) => (
        <p>
          {REASONS[reason][0]}: {figure(count)}
        </p>
      ))}
      <p>
        <a href={props.context.to('held')}>Look at the held changes</a>
      </p>
    </div>
  )
}
