import { isDeepStrictEqual } from 'node:util'
import { type Doi, parseDoi } from '../../../crosswalks/doi.js'
import { doiOfId } from '../../../hooks/assignment.js'
import { isAtRegistrar, type Registration, wasPublished } from '../../../hooks/step.js'
import { findQueued } from '../ledger/queue.js'
import { type ObjectName, refOf } from '../ledger/ref.js'
import { findRegistration } from '../ledger/registrations.js'
import { type RegistrarProfile, REGISTRARS } from '../registrars/index.js'
import { type RegistrarCopy, RegistrarError } from '../registrars/registrar.js'
import { type Difference, differences } from '../sync/differences.js'
import { type ObjectState, readUnlessDeleted } from '../sync/read-object.js'
import type { BulkContext } from './context.js'
import type { NotRepaired } from './not-repaired.js'
import type { Failure } from './outcome.js'
import { readWithRetries } from './read-with-retries.js'

export interface Drift extends ObjectName {
  doi: string
  /** From what the ledger says (`before`) to what the registrar has (`after`). */
  differences: Difference[]
  /** A second read has shown that it is right again. */
  repaired: boolean
  /** Only where a repair was tried in vain. */
  notRepaired?: NotRepaired
}

/** The DOI of an object that is private or deleted is published. */
const EXPOSED: Difference = { property: 'state', before: ['hidden'], after: ['published'] }

/** `outdated`: the DOI's owner has changed its state or URL, which is no drift. */
type Finding =
  { drift: Drift } | { unreadable: Failure } | { outdated: ObjectName } | 'same' | 'skipped'

/** Reads one DOI back, and compares it with the ledger. */
export async function inspect(
  context: BulkContext,
  { repository, id }: ObjectName,
): Promise<Finding> {
  const findKnown = (): Promise<Registration | null> =>
    findRegistration(context.ledger.db, { ref: refOf({ repository, id }) })
  const known = await findKnown()
  if (context.repositories.get(repository)?.doiOwner?.())
    return known ? inspectOwned(context, { repository, id }, known, findKnown) : 'skipped'
  // Where a write is unconfirmed, the worker is about to put it right.
  if (known && (!wasPublished(known) || known.unconfirmedWrite)) return 'skipped'
  const closed =
    known && known.registrarState !== 'published'
      ? null
      : await ifNotPublic(context, { repository, id })
  const doi = known?.doi ?? (closed && (await unlistedDoi(context, id, closed)))
  if (!doi) return 'skipped'
  try {
    const facts = REGISTRARS[context.settings.current.registrar]
    const copy = await readWithRetries(context, doi, {
      resolve: !closed && known?.registrarState === 'published',
    })
    const isExposed = closed && copy?.state === 'published'
    if (!known && !isExposed) return 'skipped'
    const found = known && !isExposed ? await driftOf(known, copy, facts) : [EXPOSED]
    if (found.length === 0) return 'same'
    if (!isDeepStrictEqual(known, await findKnown())) return 'skipped'
    return { drift: { repository, id, doi, differences: found, repaired: false } }
  } catch (error) {
    return unreadable(id, doi, error)
  }
}

/** Where another system owns the DOI, only the record of a public object is ours to compare. */
async function inspectOwned(
  context: BulkContext,
  { repository, id }: ObjectName,
  known: Registration,
  findKnown: () => Promise<Registration | null>,
): Promise<Finding> {
  const name = { repository, id }
  const { doi, registrarState } = known
  const current = await readUnlessDeleted(context.scope(name.repository), name.id).catch(() => null)
  if (current && current.is !== 'public') return 'skipped'
  try {
    const copy = await readWithRetries(context, doi, { resolve: registrarState === 'published' })
    if (!isAtRegistrar(known)) return copy ? { outdated: name } : 'skipped'
    const state = registrarState === 'withdrawn' ? 'hidden' : registrarState
    const facts = REGISTRARS[context.settings.current.registrar]
    const shown = {
      ...known,
      registrarState: 'published',
      content: known.content ?? 'inherited',
    } as const
    const found = !copy
      ? [{ property: 'state', before: [state], after: ['missing'] }]
      : (copy.state === 'hidden' ? [] : await driftOf(shown, copy, facts)).filter(
          ({ property }) => property !== 'state' && property !== 'url',
        )
    if (found.length === 0)
      return copy?.state === state && copy.url === known.url ? 'same' : { outdated: name }
    if (!isDeepStrictEqual(known, await findKnown())) return 'skipped'
    return { drift: { ...name, doi, differences: found, repaired: false } }
  } catch (error) {
    return unreadable(name.id, doi, error)
  }
}

function unreadable(id: string, doi: Doi, error: unknown): Finding {
  if (!(error instanceof RegistrarError) || error.kind === 'credentials') throw error
  return { unreadable: { id, doi, error: error.message } }
}

/** Null also where the host fails, where the admin keeps such DOIs, or where a hook has just told of it. */
async function ifNotPublic(context: BulkContext, name: ObjectName): Promise<ObjectState | null> {
  if (context.settings.current.onWithdraw !== 'hide' || !context.repositories.has(name.repository))
    return null
  const current = await readUnlessDeleted(context.scope(name.repository), name.id).catch(() => null)
  if (current?.is !== 'private' && current?.is !== 'deleted') return null
  const queued = await findQueued(context.ledger.db, refOf(name))
  return queued && queued.caller !== 'recheck' ? null : current
}

/**
 * The DOI that the host holds for a private object, where the ledger has it for none. An id that was
 * never public is not named to the registrar, even if it is a DOI: `recover` finds those by its list.
 */
async function unlistedDoi(
  { settings, ledger }: BulkContext,
  id: string,
  { doi }: ObjectState,
): Promise<Doi | null> {
  const held = doi === parseDoi(id) ? null : doiOfId(doi ?? '', settings.current)
  return held && !(await findRegistration(ledger.db, { doi: held }))?.ref ? held : null
}

async function driftOf(
  known: Registration,
  copy: RegistrarCopy | null,
  { reportsHidden, asStored }: RegistrarProfile,
): Promise<Difference[]> {
  const isShown = known.registrarState === 'published'
  const expected = isShown || !reportsHidden ? 'published' : 'hidden'
  const state = {
    property: 'state',
    before: [isShown ? 'published' : 'hidden'],
    after: [copy?.state ?? 'missing'],
  }
  if (!copy) return [state]
  const found: Difference[] = copy.state === expected ? [] : [state]
  // Neither a hidden record nor an earlier system's is ours to send again.
  if (!isShown) return found
  const sent = asStored(known)
  const xml = known.content === 'inherited' ? sent.xml : copy.xml
  found.push(...(await differences(sent, { url: copy.url, xml })))
  if (copy.resolvesTo !== undefined)
    found.push({
      property: 'resolves to',
      before: [copy.url],
      after: [copy.resolvesTo ?? 'nowhere'],
    })
  if (copy.publicXml && copy.xml) {
    const behind = await differences({ xml: copy.xml }, { xml: copy.publicXml })
    found.push(...behind.map((each) => ({ ...each, property: `${each.property} at DataCite` })))
  }
  return found
}
