import type { VNode } from 'preact'
import type { DoiPreview } from '../../../core/sync/preview.js'
import { Fact } from './item.js'
import { AdminPage, Differences, Name, type PageContext, RecordText, Warnings } from './parts.js'

const PLANS: Record<DoiPreview['action'], string> = {
  register: 'Its DOI would be published',
  takeover: "The registrar's record would be taken over",
  update: 'Its record would be updated',
  restore: 'Its DOI would be restored',
  hide: 'Its DOI would be hidden',
  nothing: 'Nothing would be sent',
  fail: 'It would fail',
}

export function PreviewPage(props: {
  context: PageContext
  id: string
  preview: DoiPreview
  isListed: boolean
}): VNode {
  const { context, id, preview } = props
  const { action, reason, doi, url, xml, differences, warnings } = preview
  return (
    <AdminPage context={context} title={`Preview of ${id}`}>
      <p class="eyebrow">Preview</p>
      <Name of={id} />
      {props.isListed && (
        <p>
          <a href={context.to('item', { id })}>Its state and history</a>
        </p>
      )}
      <div class={`notice ${action === 'fail' ? 'danger' : 'info'}`}>
        <p>
          <strong>{PLANS[action]}</strong>
        </p>
        <p class="words">{reason}</p>
        {preview.held && (
          <p class="words">It would wait for your approval. {preview.held.message}</p>
        )}
      </div>
      <Warnings of={warnings} />
      {differences.length > 0 && (
        <>
          <h2>What would change</h2>
          <Differences of={differences} />
        </>
      )}
      {xml && (
        <>
          <h2>The record as it is made now</h2>
          <dl class="facts across">
            <Fact name="DOI" value={doi ?? 'Not chosen yet: the record holds a placeholder'} />
            <Fact name="Leads to" value={url} />
          </dl>
          <RecordText of={xml} />
        </>
      )}
    </AdminPage>
  )
}
