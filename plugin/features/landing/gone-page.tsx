import type { VNode } from 'preact'
import type { Doi } from '../../../crosswalks/doi.js'
import type { DataCiteRecord } from '../../../crosswalks/index.js'
import type { Frame } from '../../web/pages/frame.js'
import { Layout } from '../../web/pages/layout.js'
import { CitationCard } from '../../web/record/citation-card.js'

export interface Gone {
  is: 'deleted' | 'withdrawn'
  doi: Doi
  record?: DataCiteRecord | null
}

const WORDS = {
  deleted: {
    heading: 'This item has been deleted',
    lead: 'The repository no longer offers it. Its DOI remains, so that citations of it lead here.',
  },
  withdrawn: {
    heading: 'This DOI has been withdrawn',
    lead: 'The item that it names is not available.',
  },
}

/** A tombstone, or the notice that stands in for an object that is private. */
export function GonePage({ frame, gone }: { frame: Frame; gone: Gone }): VNode {
  const { heading, lead } = WORDS[gone.is]
  return (
    <Layout frame={frame} title={heading} styles={['landing']} scripts={['landing']}>
      <h1>{heading}</h1>
      <p class="identifier">
        <span class="badge">DOI</span> {gone.doi}
      </p>
      <p class="lead">{lead}</p>
      {gone.record && <CitationCard record={gone.record} heading="It was cited as" />}
    </Layout>
  )
}
