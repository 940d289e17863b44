import type { VNode } from 'preact'
import { FORMATS } from '../../../crosswalks/writers/formats.js'
import { titleOf } from '../../../crosswalks/writers/record-values.js'
import type { Frame } from '../../web/pages/frame.js'
import { Layout } from '../../web/pages/layout.js'
import type { DataLinks } from '../../web/record/data-links.js'
import { newerVersionOf } from '../../web/record/details.js'
import { RecordView } from '../../web/record/record-view.js'
import { Head } from './head.js'
import type { LandingView } from './view.js'

interface LandingPageProps {
  frame: Frame
  landing: LandingView
  dataLinks: DataLinks
}

export function LandingPage({ frame, landing, dataLinks }: LandingPageProps): VNode {
  const { record, omitted } = landing
  const { title } = titleOf(record)
  const head = <Head landing={landing} dataLinks={dataLinks} />
  return (
    <Layout frame={frame} title={title} styles={['landing']} scripts={['landing']} head={head} wide>
      <RecordView
        {...{ record, omitted, dataLinks }}
        notices={<Notices landing={landing} />}
        formats={<Formats />}
      />
    </Layout>
  )
}

function Notices({ landing }: { landing: LandingView }): VNode {
  const { record, object, published, omitted } = landing
  const newer = newerVersionOf(record)
  return (
    <>
      {!published && (
        <p class="notice info">This DOI is not registered yet, so its link may not work.</p>
      )}
      {omitted && (
        <p class="notice">
          This page shows a long record in part.{' '}
          <a href="?format=datacite-xml">Download all of it</a>.
        </p>
      )}
      {newer && <p class="notice warning">There is a newer version: {newer}</p>}
      {object.archived && <p class="notice">The repository has archived this item.</p>}
    </>
  )
}

function Formats(): VNode {
  return (
    <ul class="formats" aria-label="Downloads of the citation and the metadata">
      {FORMATS.map(({ name, label }) => (
        <li>
          <a href={`?format=${name}`}>{label}</a>
        </li>
      ))}
    </ul>
  )
}
