import type { VNode } from 'preact'
import { counted, figure } from '../../../web/pages/format.js'
import type { Statistics } from '../indexing/read.js'
import { queueInWords } from '../../../web/pages/queue-in-words.js'
import { type Run, STATES, type Status } from '../schemas.js'
import { HeldNotice } from './held.js'
import {
  AdminPage,
  ENVIRONMENTS,
  MEANINGS,
  type PageContext,
  Post,
  Time,
  Title,
  TONES,
} from './parts.js'
import { Pictures } from './pictures.js'
import { RunList } from './runs.js'
import { SearchForm } from './search.js'
import { SettingsProblem } from './settings.js'

const RUNS_SHOWN = 5
const DRIFTS_SHOWN = 5

const PAUSES: Record<NonNullable<Status['paused']>['cause'], [heading: string, advice: string]> = {
  disabled: ['Sending is switched off', 'Changes are queued, and go out once doi.enabled is true.'],
  outage: ['Sending is paused: the registrar is failing or out of reach', 'It resumes by itself.'],
  throttled: ['Sending is paused: the registrar asks us to wait', 'It resumes by itself.'],
  credentials: [
    'Sending is paused: the registrar refuses the account',
    'Nothing is lost: it resumes once that is mended.',
  ],
}

interface OverviewProps {
  context: PageContext
  status: Status
  verified: Run | undefined
  /** Of the drifted DOIs. */
  titles: Map<string, string>
  pictures: { statistics: Statistics; isWhole: boolean }
  /** The form before this page has queued failures again. */
  retried: boolean
}

export function OverviewPage(props: OverviewProps): VNode {
  const { context, status, verified, titles, pictures, retried } = props
  const states = [...STATES, ...(status.counts.excluded ? (['excluded'] as const) : [])]
  const { counts, queue, runs, enabled } = status
  const busy = (enabled && queue.depth > 0) || runs.some(({ state }) => state === 'running')
  return (
    <AdminPage context={context} title="DOI overview" section="" busy={busy}>
      <h1>DOI overview</h1>
      <p class="muted">{ENVIRONMENTS[context.environment][1]}</p>
      <div id="notices" data-live>
        {retried && (
          <p class="notice info" role="status">
            {busy
              ? 'The failures are being tried again.'
              : 'The failures were tried again. Any that remain are listed below.'}
          </p>
        )}
        <Pause paused={status.paused} />
        <HeldNotice context={context} held={status.held} />
        <SettingsProblem problem={status.settingsProblem} />
      </div>
      <div id="counts" data-live>
        <ul class="tiles">
          {states.map((state) => (
            <li class={counts[state] ? TONES[state] : undefined}>
              <a href={context.to('search', { state })}>
                <strong>{figure(counts[state] ?? 0)}</strong> {state}
              </a>
            </li>
          ))}
        </ul>
        <p class="muted">{queueInWords(queue)}</p>
        {status.setback && <p class="muted">Being retried: {status.setback}</p>}
      </div>
      <details>
        <summary>What the states mean</summary>
        <dl class="facts">
          {states.map((state) => (
            <div>
              <dt>{state}</dt>
              <dd>{MEANINGS[state]}</dd>
            </div>
          ))}
        </dl>
      </details>
      <SearchForm context={context} query={{}} />
      <section id="failures" data-live>
        <h2>Failures</h2>
        <Failures context={context} status={status} />
      </section>
      <div id="pictures" data-live>
        <Pictures {...pictures} />
      </div>
      <section id="drift" data-live>
        <h2>Drift at the registrar</h2>
        <Drift context={context} verified={verified} titles={titles} />
      </section>
      <section id="runs" data-live>
        <h2>Bulk work</h2>
        <RunList context={context} runs={runs.slice(0, RUNS_SHOWN)} />
        <p>
          <a href={context.to('runs')}>Start a backfill, resync or verify</a>
        </p>
      </section>
    </AdminPage>
  )
}

function Pause({ paused }: Pick<Status, 'paused'>): VNode | null {
  if (!paused) return null
  const [heading, advice] = PAUSES[paused.cause]
  return (
    <div class={`notice ${paused.cause === 'credentials' ? 'danger' : 'warning'}`}>
      <p>
        <strong>{heading}</strong>
      </p>
      <p class="words">{paused.reason}</p>
      <p>
        {advice}
        {paused.until && (
          <>
            {' '}
            The next try is at <Time at={paused.until} />.
          </>
        )}
      </p>
    </div>
  )
}

function Failures({
  context,
  status: { failures, enabled },
}: Pick<OverviewProps, 'context' | 'status'>): VNode {
  if (failures.length === 0) return <p class="muted">Nothing has failed.</p>
  const action = context.to('retry-failed')
  return (
    <>
      <ul class="rows">
        {failures.map(({ cause, code, count }, index) => (
          <li>
            <div>
              <p class="words" id={`cause-${index}`}>
                {cause}
              </p>
              <p class="aside">
                <a href={context.to('search', { cause })} aria-describedby={`cause-${index}`}>
                  {counted(count, 'object')}
                </a>{' '}
                · <code>{code}</code>
              </p>
            </div>
            <Post action={action} fields={{ cause }}>
              <button class="small" disabled={!enabled} aria-describedby={`cause-${index}`}>
                Retry
              </button>
            </Post>
          </li>
        ))}
      </ul>
      {failures.length > 1 && (
        <Post action={action}>
          <button class="small" disabled={!enabled}>
            Retry all failures
          </button>
        </Post>
      )}
    </>
  )
}

function Drift({
  context,
  verified,
  titles,
}: Pick<OverviewProps, 'context' | 'verified' | 'titles'>): VNode {
  if (!verified?.result)
    return (
      <Post action={context.to('start')} fields={{ kind: 'verify' }}>
        <p class="muted">DOIs have not been compared with the registrar yet.</p>
        <button class="small">Compare now</button>
      </Post>
    )
  const { checked = 0, drifted = [], unreadable = [], omitted = {} } = verified.result
  const found = drifted.length + (omitted.drifted ?? 0)
  const unread = unreadable.length + (omitted.unreadable ?? 0)
  return (
    <>
      <p>
        <a href={context.to('run', { id: verified.id })}>The latest verify</a>, at{' '}
        <Time at={verified.started} />, checked {counted(checked, 'DOI')} and found{' '}
        {found === 0 ? 'no drift' : `drift in ${figure(found)}`}.
        {unread > 0 && ` It could not read ${figure(unread)}.`}
      </p>
      {found > 0 && (
        <ul class="rows">
          {drifted.slice(0, DRIFTS_SHOWN).map(({ doi, repaired, differences }) => (
            <li>
              <div>
                <Title of={titles.get(doi)} />
                <a href={context.to('item', { id: doi })}>{doi}</a>
                <p class="aside">{differences.map(({ property }) => property).join(', ')}</p>
              </div>
              <span class={`badge ${repaired ? 'success' : 'warning'}`}>
                {repaired ? 'repaired' : 'drifted'}
              </span>
            </li>
          ))}
        </ul>
      )}
    </>
  )
}
