import type { VNode } from 'preact'
import type { DoiPreview } from '../../../core/sync/preview.js'
import { handleOf } from '../items.js'
import type { History, Item } from '../schemas.js'
import {
  AdminPage,
  Differences,
  Name,
  type PageContext,
  Post,
  StateBadge,
  Time,
  Warnings,
} from './parts.js'

type Entry = History['history'][number]

const ACTIONS: Record<Entry['action'], string> = {
  reserve: 'Reserved the DOI',
  create: 'Sent the record as a new DOI',
  update: 'Sent the record',
  hide: 'Asked to hide the DOI',
  read: 'Read the record back',
  takeover: "Found an earlier system's record",
}

interface ItemProps extends History {
  context: PageContext
  item: Item
  /** Of the latest record. */
  title: string | undefined
}

export function ItemPage({ context, item, title, history, next }: ItemProps): VNode {
  const { id, doi, state, error, held, reason, warnings } = item
  const name = id ?? doi ?? ''
  const target = history.find(({ ok, url }) => ok && url)?.url
  return (
    <AdminPage context={context} title={name} busy={state === 'pending' && !held}>
      <p class="eyebrow">{id ? 'Object' : 'DOI without an object'}</p>
      <Name of={name} />
      <div id="item-state" data-live>
        <dl class="facts across">
          <Fact name="State" value={<StateBadge state={state} />} />
          <Fact name="DOI" value={doi ?? 'None is certain yet'} />
          <Fact name="Leads to" value={target} />
          <Fact name="Title" value={title} />
        </dl>
        {error && (
          <div class={`notice ${state === 'pending' ? 'warning' : 'danger'}`}>
            <p>
              <strong>{state === 'pending' ? 'Why it is waiting' : 'Why it failed'}</strong>
            </p>
            <p class="words">{error}</p>
          </div>
        )}
        {held && (
          <div class="notice warning">
            <p>
              <strong>It waits for your approval</strong>
            </p>
            <p class="words">{held.message}</p>
            <a href={`${context.to('held')}#${held.reason}`}>Look at the held changes</a>
          </div>
        )}
        {reason && <p class="notice words">It gets no DOI. {reason}</p>}
        <Warnings of={warnings} />
      </div>
      {id && <Controls context={context} item={item} />}
      <section id="history" data-live>
        <h2>History</h2>
        {history.length === 0 && (
          <p class="muted">There are no dealings with the registrar to show.</p>
        )}
        {history.map((entry) => (
          <HistoryEntry entry={entry} />
        ))}
        {next && <a href={context.to('item', { id: name, before: next })}>Earlier history</a>}
      </section>
    </AdminPage>
  )
}

function Fact({
  name,
  value,
}: {
  name: string
  value: VNode | string | null | undefined
}): VNode | null {
  if (!value) return null
  return (
    <div>
      <dt>{name}</dt>
      <dd>{value}</dd>
    </div>
  )
}

function Controls({ context, item }: Pick<ItemProps, 'context' | 'item'>): VNode {
  const id = handleOf(item)
  return (
    <div id="controls" data-live>
      <div class="actions">
        <Post action={context.to('retry')} fields={{ id }}>
          <button class={item.state === 'failed' ? 'primary' : undefined}>Retry</button>
        </Post>
        <a class="button" href={context.to('preview', { id })}>
          Preview
        </a>
      </div>
      {(item.state === 'failed' || item.state === 'hidden') && (
        <details>
          <summary>Overrule a safeguard</summary>
          <p>
            A forced retry publishes a DOI that somebody withdrew at the registrar, and overwrites a
            record there that seems to be another item's. It never publishes a private object.
          </p>
          <Post action={context.to('retry')} fields={{ id, force: 'yes' }}>
            <button class="danger small">Force it</button>
          </Post>
        </details>
      )}
    </div>
  )
}

function HistoryEntry({ entry }: { entry: Entry }): VNode {
  const { at, action, ok, url, payload, reply, changes } = entry
  return (
    <article class="card history-entry">
      <header>
        <h3>{ACTIONS[action]}</h3>
        <span class={`badge ${ok ? 'success' : 'danger'}`}>{ok ? 'succeeded' : 'failed'}</span>
        <Time at={at} />
      </header>
      {!ok && <p class="words">{reply}</p>}
      {changes?.length === 0 && <p class="muted">The record is the same as the one before.</p>}
      {changes && changes.length > 0 && <Differences of={changes} />}
      {(url ?? payload) && (
        <details>
          <summary>Payload</summary>
          <pre>{[url, payload].filter(Boolean).join('\n\n')}</pre>
        </details>
      )}
      {ok && reply && (
        <details>
          <summary>The registrar's reply</summary>
          <pre>{reply}</pre>
        </details>
      )}
    </article>
  )
}

const PLANS: Record<DoiPreview['action'], string> = {
  register: 'Its DOI would be published',
  takeover: "The registrar's record would be taken over",
  update: 'Its record would be updated',
  restore: 'Its DOI would be restored',
  hide: 'Its DOI would be hidden',
  nothing: 'Nothing would be sent',
  fail: 'It would fail',
}

export function PreviewPage(props: {
  context: PageContext
  id: string
  preview: DoiPreview
  isListed: boolean
}): VNode {
  const { context, id, preview } = props
  const { action, reason, doi, url, xml, differences, warnings } = preview
  return (
    <AdminPage context={context} title={`Preview of ${id}`}>
      <p class="eyebrow">Preview</p>
      <Name of={id} />
      {props.isListed && (
        <p>
          <a href={context.to('item', { id })}>Its state and history</a>
        </p>
      )}
      <div class={`notice ${action === 'fail' ? 'danger' : 'info'}`}>
        <p>
          <strong>{PLANS[action]}</strong>
        </p>
        <p class="words">{reason}</p>
        {preview.held && (
          <p class="words">It would wait for your approval. {preview.held.message}</p>
        )}
      </div>
      <Warnings of={warnings} />
      {differences.length > 0 && (
        <>
          <h2>What would change</h2>
          <Differences of={differences} />
        </>
      )}
      {xml && (
        <>
          <h2>The record as it is made now</h2>
          <dl class="facts across">
            <Fact name="DOI" value={doi ?? 'Not chosen yet: the record holds a placeholder'} />
            <Fact name="Leads to" value={url} />
          </dl>
          <pre>{xml}</pre>
        </>
      )}
    </AdminPage>
  )
}
