import { setImmediate as nextTurn } from 'node:timers/promises'
import type { ComponentChildren, VNode } from 'preact'
import { mapInTurns } from '../../../core/map-in-turns.js'
import type { DataCiteRecord } from '../../../../crosswalks/index.js'
import { abridge } from '../../../core/public-record/abridge.js'
import { counted, figure } from '../../../web/pages/format.js'
import { FILES_PER_PAGE } from '../../../web/record/data-links.js'
import { RecordView } from '../../../web/record/record-view.js'
import { isDoubtfulName } from '../author-list.js'
import type { Deposit } from '../deposit.js'
import { isSame } from '../is-same.js'
import type { DepositCore } from '../properties.js'
import { publishedRecord } from '../published-record.js'
import { recordOf, termsOf } from '../record.js'
import { filePath, listedFile, MOST_ZIPPED, zipPath } from '../repository.js'
import { secretIn } from '../secrets.js'
import { listFiles } from '../sql/files.js'
import { listUnfinished } from '../sql/uploads.js'
import { contentsOf, DepositLayout, pathOf } from './parts.js'

const MOST_NAMED = 20
const BATCH = 5000

/** Shows the landing page as it will be, and what the author may have overlooked. */
export async function finalisePage(
  core: DepositCore,
  deposit: Deposit,
  page: number,
): Promise<VNode> {
  const { ledger, settings, site } = core
  const { id, files: total, description } = deposit
  const path = pathOf(core, deposit)
  const locked = { ...deposit, terms: termsOf(settings.current) }
  const { record: whole } = await publishedRecord(core, locked)
  const cleaned = changedParts(await recordOf(locked, settings.current), whole)
  const [rights] = whole.rightsList
  const listed = await listFiles(ledger.db, id, {
    offset: (page - 1) * FILES_PER_PAGE,
    limit: FILES_PER_PAGE,
  })
  const files = listed.map((file) => ({
    ...listedFile(site, id, file),
    url: site.path + filePath(id, file.path),
  }))
  const dataUrl = total <= MOST_ZIPPED ? site.path + zipPath(id) : undefined
  const dataLinks = { listing: { total, files, page }, dataUrl, homeUrl: undefined, downloads: [] }
  const secrets = await findSecrets(core, deposit)
  const unfinished = await listUnfinished(ledger.db, id, MOST_NAMED)
  const doubtful = await mapInTurns(description.creators, ({ name, organisation }) =>
    !organisation && isDoubtfulName(name) ? name : [],
  )
  return (
    <DepositLayout core={core} title="Finalise this deposit?" styles={['landing']} wide>
      <h1>Finalise this deposit?</h1>
      <p class="lead">
        Please check the page below. It is what everybody will see, with {contentsOf(deposit)}.
      </p>
      <Warning items={secrets} tone="danger">
        <strong>These may hold passwords or keys.</strong> They would be public for good. Unless you
        mean to publish them, <a href={`${path}#files`}>remove them</a>.
      </Warning>
      <Warning items={unfinished.paths} total={unfinished.total}>
        <strong>{counted(unfinished.total, 'upload')} did not finish.</strong> The deposit lacks
        these files, or has an earlier version. You can <a href={path}>upload them again</a>.
      </Warning>
      <Warning items={doubtful.flat()}>
        <strong>Each of these will be cited as one author.</strong> If that is wrong,{' '}
        <a href={`${path}/edit`}>edit the details</a>.
      </Warning>
      <Warning items={cleaned}>
        <strong>These will not read as you typed them.</strong> A record holds no markup, e-mail
        addresses, phone numbers or placeholders such as “n/a”. Check them below, or{' '}
        <a href={`${path}/edit`}>change the text</a>.
      </Warning>
      <section class="preview" aria-label="The landing page as it will be">
        <RecordView {...abridge(whole)} dataLinks={dataLinks} heading="h2" />
      </section>
      <p>
        <strong>Terms of publication:</strong> {rights?.rights ?? rights?.rightsUri}
      </p>
      <p class="notice warning">
        <strong>This cannot be undone.</strong> The files become public and read-only, and the DOI
        is registered for good{settings.current.review === 'all' && ', once an admin has approved'}.
        Afterwards you can change only the journal reference.
      </p>
      <form class="actions" method="post" action={`${path}/finalise`}>
        <button class="primary">Publish the data and mint the DOI</button>
        <a href={path}>Not yet</a>
      </form>
    </DepositLayout>
  )
}

const TYPED_PARTS: Record<string, (record: DataCiteRecord) => (string | undefined)[]> = {
  Title: ({ titles }) => titles.map(({ title }) => title),
  Authors: ({ creators }) => creators.map(({ name }) => name),
  Abstract: ({ descriptions }) =>
    descriptions.flatMap((each) => (each.descriptionType === 'Abstract' ? each.description : [])),
  Keywords: ({ subjects }) => subjects.map(({ subject }) => subject),
  Funding: ({ fundingReferences }) =>
    fundingReferences.flatMap(({ funderName, awardNumber }) => [funderName, awardNumber]),
}

function changedParts(typed: DataCiteRecord, published: DataCiteRecord): string[] {
  return Object.entries(TYPED_PARTS).flatMap(([label, textsOf]) =>
    isSame(textsOf(typed), textsOf(published)) ? [] : label,
  )
}

async function findSecrets({ ledger }: DepositCore, { id, files }: Deposit): Promise<string[]> {
  const secrets = new Set<string>()
  for (let offset = 0; offset < files; offset += BATCH) {
    for (const { path } of await listFiles(ledger.db, id, { offset, limit: BATCH })) {
      const secret = secretIn(path)
      if (secret) secrets.add(secret)
    }
    await nextTurn()
  }
  return [...secrets]
}

function Warning(props: {
  items: string[]
  total?: number
  tone?: string
  children: ComponentChildren
}): VNode | null {
  const { items, total = items.length, tone = 'warning', children } = props
  if (total === 0) return null
  return (
    <div class={`notice ${tone}`}>
      <p>{children}</p>
      <ul>
        {items.slice(0, MOST_NAMED).map((item) => (
          <li>{item}</li>
        ))}
        {total > MOST_NAMED && <li>and {figure(total - MOST_NAMED)} more</li>}
      </ul>
    </div>
  )
}
