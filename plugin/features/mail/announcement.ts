import { setImmediate as nextTurn } from 'node:timers/promises'
import { type Doi, resolverUrl } from '../../../crosswalks/doi.js'
import type { DataCiteRecord } from '../../../crosswalks/index.js'
import { oneLine } from '../../../crosswalks/values/text.js'
import { toCitation } from '../../../crosswalks/writers/citation.js'
import { titleOf } from '../../../crosswalks/writers/record-values.js'
import { messageOf } from '../../../hooks/errors.js'
import { findRegistration } from '../../core/ledger/registrations.js'
import { publicViewOf } from '../../core/sync/public-view.js'
import { counted } from '../../web/pages/format.js'
import { clipped, Listing, type Message } from './message.js'
import { type Batch, entriesIn, type OutboxEntry } from './outbox.js'
import type { MailCore } from './properties.js'

/** How often a mail waits for a host that is down, and how many failures in a row mean that. */
const HOST_ATTEMPTS = 5

/** The mail is to be written again later. */
export class HostUnavailable extends Error {}

/**
 * Tells one person of new DOIs. An object that is no longer public is left out, and one that the
 * host cannot answer for goes without its citation. Null where nothing is left.
 */
export async function announcement(
  core: MailCore,
  batch: Batch,
  closed: AbortSignal,
): Promise<Message | null> {
  const listing = new Listing('dois.csv', ['DOI', 'Citation', 'Landing page'])
  let unread = batch.size
  let failures = 0
  let lastError: string | undefined
  let first: { doi: Doi; record: DataCiteRecord } | undefined
  for await (const entry of entriesIn(core.ledger.db, batch)) {
    if (listing.isFull) break
    unread--
    // SQLite answers at once, and the host's own requests must get their turn.
    await nextTurn(undefined, { signal: closed })
    let record: DataCiteRecord | null | undefined
    try {
      if (failures < HOST_ATTEMPTS) record = await publicRecord(core, entry, closed)
      if (record !== undefined) failures = 0
    } catch (error) {
      closed.throwIfAborted()
      failures++
      lastError = messageOf(error)
    }
    if (record === null) continue
    const doi = entry.doi as Doi
    if (record) first ??= { doi, record }
    listing.add([resolverUrl(doi), record ? toCitation(record) : '', await pageOf(core, doi)])
  }

  if (listing.count === 0) return null
  const isHostDown = !first || failures >= HOST_ATTEMPTS
  if (isHostDown && batch.attempts < HOST_ATTEMPTS) throw new HostUnavailable(lastError)
  const total = listing.count + unread
  const publisher = core.settings.current.publisher ?? 'The repository'
  const subject =
    first && total === 1
      ? `New DOI ${first.doi}: ${clipped(oneLine(titleOf(first.record).title), 120)}`
      : `${counted(total, 'new DOI')} from ${publisher}`
  const greeting = batch.name ? `Dear ${batch.name},` : 'Hello,'
  const opening = `${greeting}\n\n${publisher} has registered ${counted(total, 'DOI')}.`
  return listing.message(subject, opening, unread)
}

async function publicRecord(
  core: MailCore,
  { repository, id }: OutboxEntry,
  closed: AbortSignal,
): Promise<DataCiteRecord | null> {
  // With our own signal, so that a host that hangs does not hold up the server's closing.
  const view = await publicViewOf(core.scope(repository, closed), id)
  return view.is === 'public' ? view.record : null
}

async function pageOf({ site, ledger }: MailCore, doi: Doi): Promise<string> {
  return site.landingUrl(doi) ?? (await findRegistration(ledger.db, { doi }))?.url ?? ''
}
