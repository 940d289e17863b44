import type { VNode } from 'preact'
import { counted, figure } from '../../../web/pages/format.js'
import type { RunSummary } from '../schemas.js'
import {
  AdminPage,
  ENVIRONMENTS,
  type PageContext,
  personName,
  Post,
  StateBadge,
  Time,
} from './parts.js'

export function nameOf({ kind, dryRun }: RunSummary): string {
  return `${kind.charAt(0).toUpperCase()}${kind.slice(1)}${dryRun ? ', dry run' : ''}`
}

export function Origin({ run }: { run: RunSummary }): VNode {
  return (
    <p class="aside">
      <Time at={run.started} />
      {run.startedBy && ` · by ${personName(run.startedBy)}`}
    </p>
  )
}

export function RunProgress({ run: { state, progress } }: { run: RunSummary }): VNode | null {
  if (state !== 'running') return null
  const { phase, done, total, paused } = progress
  const words =
    total === null
      ? `${counted(done, 'object')} looked at`
      : `${figure(done)} of ${figure(total)} ${phase === 'sending' ? 'dealt with' : 'looked at'}`
  return (
    <div class="progress">
      <progress aria-label={words} {...(total && { value: done, max: total })} />
      <p class="aside">
        {words}
        {paused && `. Sending is paused: ${paused}`}
      </p>
    </div>
  )
}

export function RunList({ context, runs }: { context: PageContext; runs: RunSummary[] }): VNode {
  if (runs.length === 0) return <p class="muted">Nothing has been run yet.</p>
  return (
    <ul class="rows">
      {runs.map((run) => (
        <li>
          <div>
            <a href={context.to('run', { id: run.id })}>{nameOf(run)}</a>
            <Origin run={run} />
            <RunProgress run={run} />
            {run.error && <p class="words brief">{run.error}</p>}
          </div>
          <StateBadge state={run.state} />
        </li>
      ))}
    </ul>
  )
}

export function RunsPage(props: {
  context: PageContext
  runs: RunSummary[]
  enabled: boolean
}): VNode {
  const { context, runs, enabled } = props
  const start = (label: string, sends: boolean, fields: Record<string, string>): VNode => (
    <Post action={context.to('start')} fields={fields}>
      <button class="small" disabled={sends && !enabled}>
        {label}
      </button>
    </Post>
  )
  const busy = runs.some(({ state }) => state === 'running')
  return (
    <AdminPage context={context} title="Bulk work on DOIs" section="runs" busy={busy}>
      <h1>Bulk work</h1>
      {!enabled && (
        <p class="notice warning">
          While <code>doi.enabled</code> is false, only what sends nothing can be run.
        </p>
      )}
      <div class="operations">
        <section class="card" aria-labelledby="backfill">
          <h2 id="backfill">Backfill</h2>
          <p>
            Gives a DOI to every object that should have one. A dry run lists them first, and
            changes nothing.
          </p>
          <div class="actions">
            {start('Dry run', false, { kind: 'backfill', dryRun: 'yes' })}
            {start('Backfill…', true, { kind: 'backfill' })}
          </div>
        </section>
        <section class="card" aria-labelledby="resync">
          <h2 id="resync">Resync</h2>
          <p>
            Makes the records again, after a changed crosswalk or URL, and sends those that differ.
          </p>
          <div class="actions">
            {start('Dry run', false, { kind: 'resync', dryRun: 'yes' })}
            {start('Resync', true, { kind: 'resync' })}
          </div>
        </section>
        <section class="card" aria-labelledby="verify">
          <h2 id="verify">Verify</h2>
          <p>
            Compares each DOI with the registrar's copy. A repair sends what differs again, and
            restores a DOI that somebody hid there.
          </p>
          <div class="actions">
            {start('Verify', false, { kind: 'verify' })}
            {start('Verify and repair', true, { kind: 'verify', repair: 'yes' })}
          </div>
        </section>
      </div>
      <section id="runs" data-live>
        <h2>Recent runs</h2>
        <RunList context={context} runs={runs} />
      </section>
    </AdminPage>
  )
}

export function ConfirmBackfillPage(props: {
  context: PageContext
  registrar: string
  shoulder: string
}): VNode {
  const { context, registrar, shoulder } = props
  const isReal = context.environment === 'production'
  return (
    <AdminPage context={context} title="Confirm the backfill" section="runs">
      <h1>Start the backfill?</h1>
      <div class="notice warning">
        <p>
          <strong>
            {isReal
              ? 'A DOI is permanent. Once published it can be hidden, but never deleted.'
              : ENVIRONMENTS[context.environment][1]}
          </strong>
        </p>
        <p>
          Every public object that is due a DOI will get one at <code>{registrar}</code>. New ones
          start with <code>{shoulder}</code>.
        </p>
      </div>
      <Post action={context.to('start')} fields={{ kind: 'backfill' }}>
        <label class="choice">
          <input type="checkbox" name="confirmed" value="yes" required />{' '}
          {isReal
            ? 'I understand that this cannot be undone'
            : 'I understand that these are test DOIs'}
        </label>
        <div class="actions">
          <button class="primary danger">Publish the DOIs</button>
          <a href={context.to('runs')}>Cancel</a>
        </div>
      </Post>
    </AdminPage>
  )
}
