import type { ComponentChildren, VNode } from 'preact'
import { counted, formatSize, languageName } from '../../../web/pages/format.js'
import { frameOf } from '../../../web/pages/frame.js'
import { Layout, type LayoutProps } from '../../../web/pages/layout.js'
import type { Deposit, Status } from '../deposit.js'
import type { DepositCore } from '../properties.js'
import type { Page } from '../sql/deposits.js'

const TONES: Record<Status, string> = {
  'in progress': '',
  'locking data': 'info',
  'error locking data': 'danger',
  'locked data': 'info',
  registering: 'info',
  'error registering': 'danger',
  minted: 'success',
}

export function pathOf({ site }: DepositCore, deposit?: Pick<Deposit, 'id'>): string {
  return `${site.path}/deposits${deposit ? `/${deposit.id}` : ''}`
}

export function DepositLayout({
  core,
  ...props
}: { core: DepositCore } & Omit<LayoutProps, 'frame' | 'styles' | 'nav'>): VNode {
  const nav = (
    <>
      <a href={pathOf(core)}>Deposits</a>
      <a href={`${pathOf(core)}/new`}>New deposit</a>
    </>
  )
  return <Layout frame={frameOf(core)} styles={['deposits']} nav={nav} {...props} />
}

export function StatusBadge({ status }: { status: Status }): VNode {
  return <span class={`badge ${TONES[status]}`}>{status}</span>
}

/** In UTC, since the server does not know the reader's zone. */
export function Time({ at, exact }: { at: number; exact?: boolean }): VNode {
  const iso = new Date(at).toISOString()
  const text = exact ? `${iso.slice(0, 19).replace('T', ' ')} UTC` : iso.slice(0, 10)
  return <time dateTime={iso}>{text}</time>
}

export function contentsOf({ files, bytes }: Deposit): string {
  if (files === 0) return 'No files'
  return `${counted(files, 'file')}, ${formatSize(bytes)}`
}

export function Pager(props: { path: string; page: Page; total: number }): VNode | null {
  const { path, page, total } = props
  const { offset, limit } = page
  if (offset === 0 && total <= limit) return null
  const link = (to: number, words: string): VNode => (
    <a href={`${path}?offset=${to}&limit=${limit}`}>{words}</a>
  )
  return (
    <nav class="actions" aria-label="Pages">
      {offset > 0 && link(Math.max(offset - limit, 0), 'Previous')}
      <span class="muted">{`${offset + 1} to ${Math.min(offset + limit, total)} of ${total}`}</span>
      {offset + limit < total && link(offset + limit, 'Next')}
    </nav>
  )
}

/** What the record will say, as far as the author decides it. */
export function Facts(props: { deposit: Deposit; children?: ComponentChildren }): VNode {
  const { titles, creators, language, journalReference } = props.deposit.description
  const others = titles.slice(1)
  return (
    <dl class="facts">
      {props.children}
      {others.length > 0 && <dt>Other titles</dt>}
      {others.map(({ title }) => (
        <dd>{title}</dd>
      ))}
      <dt>{creators.length === 1 ? 'Author' : 'Authors'}</dt>
      {creators.map(({ name }) => (
        <dd>{name}</dd>
      ))}
      <dt>Journal reference</dt>
      <dd>{journalReference ?? <span class="muted">None yet</span>}</dd>
      {language && <dt>Language</dt>}
      {language && <dd>{languageName(language)}</dd>}
    </dl>
  )
}
