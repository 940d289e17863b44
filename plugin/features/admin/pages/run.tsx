import type { VNode } from 'preact'
import { hasPlaceholder, PLACEHOLDER_NOTE } from '../../../core/bulk/placeholder.js'
import { counted, figure } from '../../../web/pages/format.js'
import type { Report, Run } from '../schemas.js'
import { AdminPage, Differences, type PageContext, Post, StateBadge, Title } from './parts.js'
import { PlannedEntry, PlanSummary, WOULD } from './plan.js'
import { nameOf, Origin, RunProgress } from './runs.js'

const ENTRIES_SHOWN = 200

interface RunProps {
  context: PageContext
  run: Run
  /** By the ids and DOIs of its report. */
  titles: Map<string, string>
  /** How many changes wait for an admin now, from this run or any other. */
  held: number
}

export function RunPage(props: RunProps): VNode {
  const { context, run } = props
  const { state, error, result } = run
  return (
    <AdminPage context={context} title={nameOf(run)} busy={state === 'running'}>
      <p class="eyebrow">Bulk work</p>
      <div id="run" data-live>
        <h1>
          {nameOf(run)} <StateBadge state={state} />
        </h1>
        <Origin run={run} />
        <RunProgress run={run} />
        {state === 'running' && run.startedBy !== null && (
          <Post action={context.to('cancel')} fields={{ id: run.id }}>
            <button class="small">Cancel this run</button>
          </Post>
        )}
        {state === 'cancelled' && (
          <p class="notice warning">
            What it had sent stays, and the few objects that it had begun are finished. The rest was
            dropped.
          </p>
        )}
        {state === 'failed' && <p class="notice danger words">{error}</p>}
        {state === 'interrupted' && (
          <p class="notice warning">
            Its server stopped. What it had queued is still sent: start it again for the rest.
          </p>
        )}
        {result && <Outcome {...props} report={result} />}
      </div>
    </AdminPage>
  )
}

function countsOf(report: Report): [words: string, count: number | undefined][] {
  const { actions, states = {}, drifted, omitted } = report
  const some = (counts: [string, number][]): [string, number][] =>
    counts.filter(([, count]) => count > 0)
  const planned = Object.entries(actions ?? {}).map(([action, count]): [string, number] => [
    WOULD[action as keyof typeof WOULD],
    count,
  ])
  const passedOver = actions
    ? planned.reduce((rest, [, count]) => rest - count, report.seen ?? 0)
    : 0
  const { seen = 0, queued = seen, unknown = [] } = report
  const notQueued = seen - queued - unknown.length - (omitted?.unknown ?? 0)
  return [
    ['looked at', report.seen],
    // Where the outcomes are known, they say what has become of the queued ones.
    ['passed on for sending', report.states ? undefined : report.queued],
    ['checked', report.checked],
    ['drifted', drifted && drifted.length + (omitted?.drifted ?? 0)],
    ...some([
      ...planned,
      ['would be held for approval', report.held ?? 0],
      ['with warnings', report.warned ?? 0],
      ['registered already, repeated or unknown', passedOver],
      ['passed over', report.states ? notQueued : 0],
      ['not compared', report.notCompared ?? 0],
      ...Object.entries<number>(states),
      ['without a DOI', report.withoutDoi ?? 0],
      ['still queued', report.remaining ?? 0],
    ]),
  ]
}

function Outcome({ context, run, titles, held, report }: RunProps & { report: Report }): VNode {
  const { failures = [], unknown = [], unreadable = [], changes = [], drifted = [] } = report
  // A dry run's objects may not be in the ledger.
  const link = (id: string): VNode => (
    <>
      <Title of={titles.get(id)} />
      <a href={context.to(report.actions ? 'preview' : 'item', { id })}>{id}</a>
    </>
  )
  const failure = ({ id, error }: { id: string; error: string }): VNode => (
    <div>
      {link(id)}
      <p class="words">{error}</p>
    </div>
  )
  const planned = (report.objects ?? []).filter(
    (each) => each.action === 'register' || each.held || each.warnings.length > 0,
  )
  const lists: [name: string, heading: string, entries: VNode[]][] = [
    ['failures', report.actions ? 'What would fail' : 'Failures', failures.map(failure)],
    [
      'objects',
      'New DOIs, holds and warnings',
      planned.map((each) => <PlannedEntry context={context} planned={each} />),
    ],
    ['unknown', 'Unknown to the repository', unknown.map(({ id }) => <div>{id}</div>)],
    [
      'changes',
      'What would change',
      changes.map(({ id, action, differences }) => (
        <div>
          {link(id)} <span class="aside">{WOULD[action]}</span>
          <Differences of={differences} />
        </div>
      )),
    ],
    [
      'drifted',
      'Drift',
      drifted.map(({ doi, repaired, notRepaired, differences }) => (
        <div>
          {link(doi)} {repaired && <span class="badge success">repaired</span>}
          <Differences of={differences} isDrift />
          {notRepaired && <p class="words">Not repaired. {notRepaired.message}</p>}
          {!repaired && notRepaired?.cause !== 'held' && notRepaired?.cause !== 'not-public' && (
            <Post action={context.to('start')} fields={{ kind: 'verify', repair: 'yes', id: doi }}>
              <button class="small">Repair {doi}</button>
            </Post>
          )}
        </div>
      )),
    ],
    ['unreadable', 'Could not be read', unreadable.map(failure)],
  ]
  return (
    <>
      <ul class="tiles">
        {countsOf(report).map(
          ([words, count]) =>
            count !== undefined && (
              <li>
                <div>
                  <strong>{figure(count)}</strong> {words}
                </div>
              </li>
            ),
        )}
      </ul>
      {held > 0 && !run.dryRun && (
        <p class="notice warning">
          {counted(held, 'change')} {held === 1 ? 'is' : 'are'} pending until you decide.{' '}
          <a href={context.to('held')}>See what is held for your approval</a>
        </p>
      )}
      {report.drifted && (
        <p class="muted">A DOI has drifted if the registrar's copy differs from what was sent.</p>
      )}
      {!!report.notCompared && (
        <p class="muted">
          A DOI is not compared while it is reserved, held or waiting to be sent, or if it is not
          public and the registrar lacks it.
        </p>
      )}
      {report.warning && <p class="notice danger words">{report.warning}</p>}
      {report.paused && <p class="notice warning words">Sending was paused. {report.paused}</p>}
      {report.actions && <PlanSummary context={context} id={run.id} report={report} />}
      {lists.map(([name, heading, entries]) => (
        <Listing heading={heading} entries={entries} omitted={report.omitted?.[name] ?? 0} />
      ))}
      {planned.some(hasPlaceholder) && <p class="muted">{PLACEHOLDER_NOTE}</p>}
    </>
  )
}

function Listing(props: { heading: string; entries: VNode[]; omitted: number }): VNode | null {
  const { heading, entries, omitted } = props
  const shown = entries.slice(0, ENTRIES_SHOWN)
  const more = entries.length - shown.length + omitted
  if (shown.length + more === 0) return null
  return (
    <section>
      <h2>{heading}</h2>
      <ul class="rows">
        {shown.map((entry) => (
          <li>{entry}</li>
        ))}
      </ul>
      {more > 0 && <p class="muted">Not shown: {figure(more)}. The command line lists more.</p>}
    </section>
  )
}
