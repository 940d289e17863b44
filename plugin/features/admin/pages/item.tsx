import type { VNode } from 'preact'
import type { RegistrarStatus } from '../../../../hooks/step.js'
import { handleOf } from '../items.js'
import type { History, Item } from '../schemas.js'
import {
  AdminPage,
  Differences,
  DoiLink,
  MEANINGS,
  Name,
  type PageContext,
  Post,
  RecordText,
  SandboxNote,
  StateBadge,
  Target,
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
  /** Null unless the object is public. */
  title: string | null
  target: string | null
  registrarState: RegistrarStatus | undefined
  /** What the form before this page asked for. */
  asked: 'retry' | 'hide' | undefined
}

const RETRIED: Partial<Record<Item['state'], string>> = {
  pending: 'It is queued, and has not been sent yet.',
  failed: 'It was tried again, and failed again.',
  registered: 'Done. The DOI is published, and the registrar has its record.',
}

function feedbackOn({ asked, item: { state, held } }: ItemProps): string | undefined {
  if (asked === 'hide' && state === 'pending') return 'The request to hide the DOI is queued.'
  if (asked === 'hide')
    return state === 'hidden' ? 'The DOI is hidden, and stays so until you restore it.' : undefined
  if (asked && held) return 'It was looked at again, and still waits for your approval.'
  return asked && (RETRIED[state] ?? `It was looked at again, and is ${state}.`)
}

export function ItemPage(props: ItemProps): VNode {
  const { context, item, title, target, history, next } = props
  const feedback = feedbackOn(props)
  const { id, doi, state, error, held, reason, warnings } = item
  const name = id ?? doi ?? ''
  return (
    <AdminPage context={context} title={name} busy={state === 'pending' && !held}>
      <p class="eyebrow">{id ? 'Object' : 'DOI without an object'}</p>
      <Name of={name} />
      <div id="feedback" role="status" data-live>
        {feedback && <p class="notice info">{feedback}</p>}
      </div>
      <div id="item-state" data-live>
        <dl class="facts across">
          <Fact name="State" value={<StateBadge state={state} />} />
          <Fact
            name="DOI"
            value={doi ? <DoiLink doi={doi} resolves={target !== null} /> : 'None'}
          />
          <Fact
            name={item.state === 'hidden' ? 'Registered URL' : 'Leads to'}
            value={target && <Target url={target} />}
          />
          <Fact name="Title" value={title} />
        </dl>
        <p class="aside">{MEANINGS[state]}</p>
        {target && <SandboxNote context={context} />}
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
      {id && <Controls {...props} />}
      <section id="history" data-live>
        <h2>History</h2>
        {history.length === 0 && <p class="muted">No request to the registrar is on record.</p>}
        {history.map((entry) => (
          <HistoryEntry entry={entry} />
        ))}
        {next && <a href={context.to('item', { id: name, before: next })}>Earlier history</a>}
      </section>
    </AdminPage>
  )
}

export function Fact({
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

function Controls({ context, item, registrarState }: ItemProps): VNode {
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
        {registrarState === 'withdrawn' && (
          <Post action={context.to('retry')} fields={{ id, force: 'yes' }}>
            <button>Restore the DOI</button>
          </Post>
        )}
      </div>
      <p class="aside">
        Retry reads the object again, and sends what has changed. Preview shows that, and sends
        nothing.
      </p>
      {registrarState === 'published' && (
        <details>
          <summary>Hide this DOI</summary>
          <p>
            Its record is hidden at the registrar, until you restore it here. The object itself
            stays as public as it is.
          </p>
          <Post action={context.to('hide')} fields={{ id }}>
            <button class="danger small">Hide it</button>
          </Post>
        </details>
      )}
      {item.state === 'failed' && (
        <details>
          <summary>Overrule a safeguard</summary>
          <p>
            A forced retry publishes a DOI that somebody withdrew at the registrar, and overwrites a
            record there that seems to be another item's. It mends no other failure, and never
            publishes a private object.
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
          <summary>What was sent</summary>
          <RecordText of={[url, payload].filter(Boolean).join('\n\n')} />
        </details>
      )}
      {ok && reply && (
        <details>
          <summary>The registrar's reply</summary>
          <RecordText of={reply} />
        </details>
      )}
    </article>
  )
}
