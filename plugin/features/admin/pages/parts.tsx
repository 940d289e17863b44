import type { FastifyRequest } from 'fastify'
import type { ComponentChildren, VNode } from 'preact'
import { type Doi, doiPath } from '../../../../crosswalks/doi.js'
import { shorten } from '../../../../crosswalks/values/text.js'
import type { Difference } from '../../../core/sync/differences.js'
import { TOKEN_BEARER } from '../../../web/callers.js'
import { counted } from '../../../web/pages/format.js'
import type { Frame } from '../../../web/pages/frame.js'
import { Layout } from '../../../web/pages/layout.js'
import type { Item, RunSummary } from '../schemas.js'

const LONGEST_VALUE = 2000
const LONG_NAME = 100
const MOST_VALUES = 200
const LONGEST_RECORD = 100_000

/** What every admin page is given. */
export interface PageContext {
  frame: Frame
  /** Whether the admin came in by the token, and so can sign out here. */
  canSignOut: boolean
  /** What kind of registrar the settings name. */
  environment: keyof typeof ENVIRONMENTS
  hasDeposits: boolean
  /** The address of a view, or of the overview. */
  to(this: void, view?: string, query?: Record<string, string | number | null | undefined>): string
}

export type ContextOf = (request: FastifyRequest) => PageContext

const SECTIONS = {
  '': 'Overview',
  search: 'Search',
  held: 'Held',
  deposits: 'Deposits',
  runs: 'Bulk work',
  settings: 'Settings',
}

export const ENVIRONMENTS = {
  sandbox: [
    'info',
    'The registrar is the sandbox. Nothing is really published, and doi.org is told nothing.',
  ],
  test: [
    'warning',
    "This is the registrar's test service, or a test shoulder. No DOI is permanent.",
  ],
  production: ['danger', 'DOIs that are published here are permanent.'],
}

interface PageProps {
  context: PageContext
  title: string
  section?: keyof typeof SECTIONS
  /** Something is going on, so the parts that are marked `data-live` are loaded again. */
  busy?: boolean
  children: ComponentChildren
}

export function AdminPage({ context, title, section, busy, children }: PageProps): VNode {
  const { frame, to, environment, hasDeposits } = context
  const [tone, meaning] = ENVIRONMENTS[environment]
  const nav = (
    <>
      <span class={`badge ${tone}`} title={meaning}>
        {environment}
      </span>
      {Object.entries(SECTIONS)
        .filter(([view]) => view !== 'deposits' || hasDeposits)
        .map(([view, name]) => (
          <a href={to(view)} aria-current={view === section ? 'page' : undefined}>
            {name}
          </a>
        ))}
      <a href={`${frame.path}/admin/docs/`}>API</a>
      {context.canSignOut && (
        <form method="post" action={`${frame.path}/admin/sign-out`}>
          <button class="small">Sign out</button>
        </form>
      )}
    </>
  )
  return (
    <Layout
      frame={frame}
      title={title}
      styles={['admin']}
      scripts={['admin']}
      head={busy && <meta name="doi-busy" content="true" />}
      nav={nav}
      wide
    >
      {children}
    </Layout>
  )
}

export const TONES: Record<Item['state'] | RunSummary['state'], string> = {
  registered: 'success',
  pending: 'info',
  failed: 'danger',
  hidden: 'warning',
  private: '',
  reserved: '',
  excluded: '',
  running: 'info',
  done: 'success',
  interrupted: 'warning',
  cancelled: 'warning',
}

export const MEANINGS: Record<Item['state'], string> = {
  registered: 'The DOI is published, and the registrar has its current record.',
  pending: 'A change has yet to reach the registrar. It is queued, or held for your approval.',
  failed: 'Its record could not be made or sent. Any earlier record stays published.',
  hidden:
    'The DOI is hidden at the registrar: its object is private or deleted, or somebody hid it by hand.',
  private: 'The object is not public, so nothing of it has been sent.',
  reserved: 'The DOI is set aside, and does not resolve yet.',
  excluded: 'The repository or an admin has said that the object is to get no DOI.',
}

/** Only a published DOI resolves. */
export function DoiLink({ doi, resolves }: { doi: string; resolves: boolean }): VNode {
  return resolves ? <a href={`https://doi.org/${doiPath(doi as Doi)}`}>{doi}</a> : <>{doi}</>
}

/** Says why a DOI's link would lead nowhere. */
export function SandboxNote({ context }: { context: PageContext }): VNode | null {
  return context.environment === 'sandbox' ? <p class="aside">{ENVIRONMENTS.sandbox[1]}</p> : null
}

/** An earlier system may have registered any text as a URL. */
export function Target({ url, label = url }: { url: string; label?: string }): VNode {
  return /^https?:\/\//i.test(url) ? <a href={url}>{label}</a> : <>{url}</>
}

export function Title({ of }: { of: string | null | undefined }): VNode | null {
  return of ? <p class="title brief">{of}</p> : null
}

export function StateBadge({ state }: { state: keyof typeof TONES }): VNode {
  return <span class={`badge ${TONES[state]}`}>{state}</span>
}

/** In UTC, as the logs are. */
export function Time({ at }: { at: string }): VNode {
  return <time dateTime={at}>{`${at.slice(0, 10)} ${at.slice(11, 19)} UTC`}</time>
}

/** Whoever signs in by the token has the property's name as a subject. */
export function personName(subject: string): string {
  return subject === TOKEN_BEARER ? 'an admin' : subject
}

interface PostProps {
  action: string
  fields?: Record<string, string | null | undefined>
  children: ComponentChildren
}

export function Post({ action, fields = {}, children }: PostProps): VNode {
  return (
    <form method="post" action={action}>
      {Object.entries(fields).map(
        ([name, value]) => value && <input type="hidden" name={name} value={value} />,
      )}
      {children}
    </form>
  )
}

/** In drift, `before` is the ledger's side, which is the right one. */
export function Differences({ of, isDrift }: { of: Difference[]; isDrift?: boolean }): VNode {
  const lines = (values: unknown[], Line: 'del' | 'ins', side: string): VNode[] => [
    ...values.slice(0, MOST_VALUES).map((value) => (
      <dd class={Line === 'del' ? 'danger' : 'success'}>
        <span>{side}</span> <Line>{shorten(inWords(value), LONGEST_VALUE)}</Line>
      </dd>
    )),
    ...(values.length > MOST_VALUES
      ? [<dd>and {counted(values.length - MOST_VALUES, 'more value')}</dd>]
      : []),
  ]
  return (
    <dl class="differences">
      {of.map(({ property, before, after }) => (
        <>
          <dt>{property}</dt>
          {isDrift
            ? lines(after, 'del', 'Registrar')
            : lines(before, 'del', after.length > 0 ? 'Before' : 'Removed')}
          {isDrift
            ? lines(before, 'ins', 'Ledger')
            : lines(after, 'ins', before.length > 0 ? 'After' : 'Added')}
          {before.length + after.length === 0 && <dd>differs</dd>}
        </>
      ))}
    </dl>
  )
}

/** A record as it is sent. One of megabytes would hold up the host, and the browser. */
export function RecordText({ of }: { of: string }): VNode {
  return (
    <>
      <pre>{shorten(of, LONGEST_RECORD)}</pre>
      {of.length > LONGEST_RECORD && (
        <p class="muted">This is only its start. The API gives the whole record.</p>
      )}
    </>
  )
}

/** An id as a page's heading. */
export function Name({ of }: { of: string }): VNode {
  return <h1 class={of.length > LONG_NAME ? 'name long' : 'name'}>{of}</h1>
}

function inWords(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value)
  return Object.values(value).map(inWords).filter(Boolean).join(' · ')
}

export function Warnings({ of }: { of: string[] }): VNode | null {
  if (of.length === 0) return null
  return (
    <div class="notice warning">
      <p>
        <strong>{counted(of.length, 'warning')}</strong>
      </p>
      <ul>
        {of.map((warning) => (
          <li>{warning}</li>
        ))}
      </ul>
    </div>
  )
}
