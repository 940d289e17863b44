import { setImmediate as nextTurn } from 'node:timers/promises'
import { type Doi, resolverUrl } from '../../crosswalks/doi.js'
import type { DataCiteRecord } from '../../crosswalks/index.js'
import { oneLine } from '../../crosswalks/values/text.js'
import { messageOf } from '../../hooks/errors.js'
import type { Repository } from '../../hooks/repository.js'
import { exhibitOf } from '../landing/exhibit.js'
import { toCitation } from '../landing/formats/citation.js'
import { titleOf } from '../landing/reading.js'
import { type Batch, type News, newsIn } from '../ledger/outbox.js'
import { findRegistration } from '../ledger/registrations.js'
import { counted } from '../pages/format.js'
import type { Service } from '../service.js'
import { Host } from '../sync/host.js'
import { clipped, type Letter, Listing } from './letter.js'

/** How often a mail waits for a host that is down, and how many failures in a row mean that. */
const PATIENCE = 5

/** The mail is to be written again later. */
export class NotYet extends Error {}

/**
 * Tells one person of new DOIs. An object that is no longer public is left out, and one that the
 * host cannot answer for goes without its citation. Null where nothing is left.
 */
export async function announcement(
  service: Service,
  batch: Batch,
  closed: AbortSignal,
): Promise<Letter | null> {
  const listing = new Listing('dois.csv', ['DOI', 'Citation', 'Landing page'])
  let unread = batch.size
  let failures = 0
  let trouble: string | undefined
  let first: { doi: Doi; record: DataCiteRecord } | undefined
  for await (const news of newsIn(service.ledger.db, batch)) {
    if (listing.isFull) break
    unread--
    // SQLite answers at once, and the host's own requests must get their turn.
    await nextTurn(undefined, { signal: closed })
    let record: DataCiteRecord | null | undefined
    try {
      if (failures < PATIENCE) record = await publicRecord(service, news, closed)
      if (record !== undefined) failures = 0
    } catch (error) {
      closed.throwIfAborted()
      failures++
      trouble = messageOf(error)
    }
    if (record === null) continue
    const doi = news.doi as Doi
    if (record) first ??= { doi, record }
    listing.add([resolverUrl(doi), record ? toCitation(record) : '', await pageOf(service, doi)])
  }

  if (listing.count === 0) return null
  const isHostDown = !first || failures >= PATIENCE
  if (isHostDown && batch.attempts < PATIENCE) throw new NotYet(trouble)
  const total = listing.count + unread
  const publisher = service.settings.current.publisher ?? 'The repository'
  const subject =
    first && total === 1
      ? `New DOI ${first.doi}: ${clipped(oneLine(titleOf(first.record).title), 120)}`
      : `${counted(total, 'new DOI')} from ${publisher}`
  const greeting = batch.name ? `Dear ${batch.name},` : 'Hello,'
  const opening = `${greeting}\n\n${publisher} has registered ${counted(total, 'DOI')}.`
  return listing.letter(subject, opening, unread)
}

async function publicRecord(
  { worker, repositories }: Service,
  { repository, id }: News,
  closed: AbortSignal,
): Promise<DataCiteRecord | null> {
  const scope = worker.scope(repository)
  // With our own signal, so that a host that hangs does not hold up the server's closing.
  const host = new Host(repositories.get(repository) as Repository, scope.settings, closed)
  const exhibit = await exhibitOf({ ...scope, host }, id)
  return exhibit.is === 'public' ? exhibit.record : null
}

async function pageOf({ site, ledger }: Service, doi: Doi): Promise<string> {
  return site.landingUrl(doi) ?? (await findRegistration(ledger.db, { doi }))?.url ?? ''
}
