import type { ComponentChildren, VNode } from 'preact'
import { spelledOut } from '../../../../crosswalks/writers/record-values.js'
import { counted, formatSize, languageName } from '../../../web/pages/format.js'
import { frameOf } from '../../../web/pages/frame.js'
import { Layout, type LayoutProps } from '../../../web/pages/layout.js'
import type { Deposit, Status } from '../deposit.js'
import type { DepositCore } from '../properties.js'
import { licenceOf } from '../record.js'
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
  styles = [],
  ...props
}: { core: DepositCore } & Omit<LayoutProps, 'frame' | 'nav'>): VNode {
  const nav = (
    <>
      <a href={pathOf(core)}>Deposits</a>
      <a href={`${pathOf(core)}/new`}>New deposit</a>
    </>
  )
  return <Layout frame={frameOf(core)} styles={['deposits', ...styles]} nav={nav} {...props} />
}

export function StatusBadge({ deposit }: { deposit: Deposit }): VNode {
  const { status, withdrawal, review } = deposit
  if (withdrawal) return <span class="badge danger">withdrawn</span>
  if (review === 'waiting') return <span class="badge warning">in review</span>
  if (review) return <span class="badge danger">not accepted</span>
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

export function licenceName(licence: string): string {
  return licenceOf(licence).rights ?? licence
}

/** What the record will say, as far as the author decides it. */
export function Facts({ deposit: { description } }: { deposit: Deposit }): VNode {
  const { titles, creators, language, journalReference, abstract, licence, resourceType } =
    description
  const { keywords = [], funding = [], relatedWorks = [] } = description
  const joined = (...parts: (string | false | undefined)[]): string =>
    parts.filter(Boolean).join(' · ')
  const facts: [string, (ComponentChildren | undefined)[]][] = [
    ['Other titles', titles.slice(1).map(({ title }) => title)],
    [
      creators.length === 1 ? 'Author' : 'Authors',
      creators.map((each) =>
        joined(each.name, each.organisation && 'an organisation', each.affiliation, each.orcid),
      ),
    ],
    ['Abstract', abstract?.split('\n\n') ?? []],
    ['Keywords', [keywords.join('; ')]],
    ['Licence', [licence && licenceName(licence)]],
    ['Resource type', [resourceType && spelledOut(resourceType)]],
    ['Funding', funding.map(({ funder, award }) => joined(funder, award))],
    [
      'Related works',
      relatedWorks.map(({ identifier, relation }) => `${spelledOut(relation)} ${identifier}`),
    ],
    ['Journal reference', [journalReference ?? <span class="muted">None yet</span>]],
    ['Language', [language && languageName(language)]],
  ]
  return (
    <dl class="facts">
      {facts
        .filter(([, values]) => values.some(Boolean))
        .map(([name, values]) => (
          <>
            <dt>{name}</dt>
            {values.map((value) => (
              <dd>{value}</dd>
            ))}
          </>
        ))}
    </dl>
  )
}
