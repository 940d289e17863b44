import type { ComponentChildren, VNode } from 'preact'
import { shorten } from '../../../../crosswalks/values/text.js'
import type { Difference } from '../../../core/sync/differences.js'
import { counted } from '../../../web/pages/format.js'
import type { Frame } from '../../../web/pages/frame.js'
import { Layout } from '../../../web/pages/layout.js'
import type { Item, RunSummary } from '../schemas.js'

const LONGEST_VALUE = 2000
const LONG_NAME = 100

/** What every admin page is given. */
export interface PageContext {
  frame: Frame
  /** Whether the admin came in by the token, and so can sign out here. */
  canSignOut: boolean
  /** The address of a view, or of the overview. */
  to(this: void, view?: string, query?: Record<string, string | number | null | undefined>): string
}

const SECTIONS = {
  '': 'Overview',
  search: 'Search',
  held: 'Held',
  runs: 'Bulk work',
  settings: 'Settings',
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
  const { frame, to } = context
  const nav = (
    <>
      {Object.entries(SECTIONS).map(([view, name]) => (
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
}

export function StateBadge({ state }: { state: keyof typeof TONES }): VNode {
  return <span class={`badge ${TONES[state]}`}>{state}</span>
}

/** In UTC, as the logs are. */
export function Time({ at }: { at: string }): VNode {
  return <time dateTime={at}>{`${at.slice(0, 10)} ${at.slice(11, 19)} UTC`}</time>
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
  const lines = (values: unknown[], Line: 'del' | 'ins', side: string): VNode[] =>
    values.map((value) => (
      <dd class={Line === 'del' ? 'danger' : 'success'}>
        <span>{side}</span> <Line>{shorten(inWords(value), LONGEST_VALUE)}</Line>
      </dd>
    ))
  return (
    <dl class="differences">
      {of.map(({ property, before, after }) => (
        <>
          <dt>{property}</dt>
          {isDrift ? lines(after, 'del', 'Registrar') : lines(before, 'del', 'Before')}
          {isDrift ? lines(before, 'ins', 'Ledger') : lines(after, 'ins', 'After')}
          {before.length + after.length === 0 && <dd>differs</dd>}
        </>
      ))}
    </dl>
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
