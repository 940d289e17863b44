import type { ComponentChildren, VNode } from 'preact'
import type { DataCiteRecord } from '../../../crosswalks/index.js'
import { toCitation } from '../../../crosswalks/writers/citation.js'

interface CitationCardProps {
  record: DataCiteRecord
  heading: string
  children?: ComponentChildren
}

/** Its button stays hidden until the `landing` script has made it work. */
export function CitationCard({ record, heading, children }: CitationCardProps): VNode {
  return (
    <section class="card cite">
      <h2>{heading}</h2>
      <p id="citation">{toCitation(record)}</p>
      <div class="actions">
        <button id="copy" type="button" class="small" hidden>
          Copy citation
        </button>
        <span id="copy-status" class="muted" role="status" />
      </div>
      {children}
    </section>
  )
}
