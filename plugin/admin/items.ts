import { type Doi, parseDoi } from '../../crosswalks/doi.js'
import { idOf } from '../../hooks/events.js'
import { HttpError } from '../http/errors.js'
import { findEarlier, findHistory } from '../ledger/history.js'
import { HOST, type ObjectName, refOf } from '../ledger/ref.js'
import { findRegistration } from '../ledger/registrations.js'
import type { Service } from '../service.js'
import { differences, type Side } from '../sync/differences.js'
import { findNamed, statusOf } from '../sync/status.js'
import type { History, Item } from './schemas.js'

const HISTORY_PAGE = 20

/** An object, or a DOI that has none yet, with the state that `status` gives it. */
export async function itemOf(
  { ledger, settings, registry }: Service,
  named: ObjectName | { doi: string },
): Promise<Item | null> {
  const name = 'doi' in named ? { repository: HOST, id: named.doi } : named
  const status = await statusOf(ledger.db, name, settings.current, registry.line.pause)
  return status && { ...('doi' in named ? { repository: null, id: null } : name), ...status }
}

/** What an id or a DOI names, in any of the repositories. */
export async function lookUp(service: Service, idOrDoi: string): Promise<Item | null> {
  const { db } = service.ledger
  for (const repository of new Set([HOST, ...service.repositories.keys()])) {
    const item = await itemOf(service, await findNamed(db, repository, idOf(idOrDoi)))
    if (!item) continue
    const doi = item.state === 'reserved' && parseDoi(item.doi)
    const isUnclaimed = doi && (await findRegistration(db, { doi }))?.ref === null
    return isUnclaimed ? { ...item, repository: null, id: null } : item
  }
  return null
}

export async function findItem(service: Service, idOrDoi: string): Promise<Item> {
  const item = await lookUp(service, idOrDoi)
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

export async function historyOf(service: Service, item: Item, before?: number): Promise<History> {
  const { db } = service.ledger
  const doi = await doiInUse(service, item)
  const found = doi ? await findHistory(db, doi, { before, limit: HISTORY_PAGE + 1 }) : []
  const entries = found.slice(0, HISTORY_PAGE)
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
  return { history, next: found.length > HISTORY_PAGE ? oldest.serial : null }
}

/** A first record that was refused went under a DOI that is not certain yet. */
async function doiInUse({ ledger }: Service, { repository, id, doi }: Item): Promise<Doi | null> {
  if (doi || !repository || !id) return parseDoi(doi)
  return (await findRegistration(ledger.db, { ref: refOf({ repository, id }) }))?.doi ?? null
}
