import pLimit from 'p-limit'
import { type Doi, parseDoi } from '../../../crosswalks/doi.js'
import { idOf } from '../../../hooks/events.js'
import type { Core } from '../../core/feature.js'
import { findEarlier, readHistory, type StoredHistoryEntry } from '../../core/ledger/history.js'
import { HOST, type ObjectName, refOf } from '../../core/ledger/ref.js'
import { findRegistration } from '../../core/ledger/registrations.js'
import { differences, type Side } from '../../core/sync/differences.js'
import { resolveName, statusOf } from '../../core/sync/status.js'
import { HttpError } from '../../web/errors.js'
import type { History, Item } from './schemas.js'

const HISTORY_PAGE = 20
/** A page ends sooner once its entries have this many characters. */
const HISTORY_PAGE_LENGTH = 2_000_000

/** An object, or a DOI that has none yet, with the state that `status` gives it. */
export async function itemOf(
  { ledger, settings, pause }: Core,
  named: ObjectName | { doi: string },
): Promise<Item | null> {
  const name = 'doi' in named ? { repository: HOST, id: named.doi } : named
  const status = await statusOf(ledger.db, name, settings.current, pause)
  return status && { ...('doi' in named ? { repository: null, id: null } : name), ...status }
}

/** What an id or a DOI names, in any of the repositories. */
export async function lookUp(core: Core, idOrDoi: string): Promise<Item | null> {
  const { db } = core.ledger
  for (const repository of new Set([HOST, ...core.repositories.keys()])) {
    const item = await itemOf(core, await resolveName(db, repository, idOf(idOrDoi)))
    if (!item) continue
    const doi = item.state === 'reserved' && parseDoi(item.doi)
    const isUnclaimed = doi && (await findRegistration(db, { doi }))?.ref === null
    return isUnclaimed ? { ...item, repository: null, id: null } : item
  }
  return null
}

export async function findItem(core: Core, idOrDoi: string): Promise<Item> {
  const item = await lookUp(core, idOrDoi)
  if (item) return item
  throw new HttpError(
    404,
    'DOI_NOT_FOUND',
    `The ledger has no DOI for ${idOrDoi}. A preview says whether it would get one.`,
  )
}

/** The text by which `app.doi` knows the item: it takes the host's ids, and any DOI. */
export function handleOf({ repository, id, doi }: Item): string {
  return (repository === HOST ? id : (doi ?? id)) ?? ''
}

/** Comparing two large records takes a few hundred megabytes. */
const oneAtATime = pLimit(1)

export function historyOf(core: Core, item: Item, before?: number): Promise<History> {
  return oneAtATime(() => readPage(core, item, before))
}

async function readPage(core: Core, item: Item, before?: number): Promise<History> {
  const { db } = core.ledger
  const doi = await doiInUse(core, item)
  const entries: StoredHistoryEntry[] = []
  let length = 0
  let hasMore = false
  for await (const entry of doi ? readHistory(db, doi, before) : []) {
    if ((hasMore = entries.length === HISTORY_PAGE || length > HISTORY_PAGE_LENGTH)) break
    entries.push(entry)
    length += (entry.payload?.length ?? 0) + (entry.reply?.length ?? 0)
  }
  const oldest = entries.at(-1)
  if (!oldest) return { history: [], next: null }

  let last: Side = {
    url: await findEarlier(db, oldest.doi, oldest.serial, 'url'),
    xml: await findEarlier(db, oldest.doi, oldest.serial, 'payload'),
  }
  const history: History['history'] = []
  for (const { at, doi, action, ok, url = null, payload = null, reply } of entries.toReversed()) {
    const now = { url: url ?? last.url, xml: payload ?? last.xml }
    const changes = (url ?? payload) && (last.url ?? last.xml) ? await differences(last, now) : null
    history.unshift({ at: at.toISOString(), doi, action, ok, url, payload, reply, changes })
    last = now
  }
  return { history, next: hasMore ? oldest.serial : null }
}

/** A first record that was refused went under a DOI that is not certain yet. */
async function doiInUse({ ledger }: Core, { repository, id, doi }: Item): Promise<Doi | null> {
  if (doi || !repository || !id) return parseDoi(doi)
  return (await findRegistration(ledger.db, { ref: refOf({ repository, id }) }))?.doi ?? null
}
