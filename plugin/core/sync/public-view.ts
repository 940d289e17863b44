import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Doi } from '../../../crosswalks/doi.js'
import type { DataCiteRecord } from '../../../crosswalks/index.js'
import { DoiError, Refusal } from '../../../hooks/errors.js'
import { idsOf } from '../../../hooks/relations.js'
import type { RepositoryObject } from '../../../hooks/repository.js'
import { keepsMetadata, type Registration, wasPublished } from '../../../hooks/step.js'
import { digestOf } from '../digest.js'
import type { Ledger } from '../ledger/ledger.js'
import { findObject } from '../ledger/objects.js'
import { HOST } from '../ledger/ref.js'
import { findRegistration } from '../ledger/registrations.js'
import { findRelations } from '../ledger/relations.js'
import { Cache, SharedWork } from '../public-record/cache.js'
import { type Described, LARGE_XML, readRecord, sizeOf } from '../public-record/read.js'
import { unknownToHost } from './host-client.js'
import { PendingRecord } from './pending-record.js'
import { notPublic, readUnlessDeleted } from './read-object.js'
import { RelatedObjects } from './related-objects.js'
import { refIn, type Scope } from './scope.js'

export interface PublicRecord extends Described {
  is: 'public'
  /** For a series, its head. */
  object: RepositoryObject
  /** False while the DOI does not resolve yet. */
  published: boolean
}

/** What anybody at all may be told of an object. */
export type PublicView =
  | PublicRecord
  | { is: 'deleted'; doi: Doi; record: DataCiteRecord | null }
  | { is: 'withdrawn'; doi: Doi }
  | { is: 'nothing' }

const NOTHING = { is: 'nothing' } as const

/** A large record that is not registered yet may lag behind its metadata for this long. */
const UNSENT = { ms: 60_000, bytes: 32_000_000 }

interface Stored {
  known: Registration | null
  registered: Described | null
}

const shared = new WeakMap<Ledger, { reads: SharedWork<Stored>; unsent: Cache<Described | null> }>()

function sharedIn({ ledger }: Scope): NonNullable<ReturnType<typeof shared.get>> {
  const own = shared.get(ledger) ?? {
    reads: new SharedWork(),
    unsent: new Cache(UNSENT.bytes, sizeOf, UNSENT.ms),
  }
  shared.set(ledger, own)
  return own
}

/** Requests that arrive together share one copy of a record, which may have megabytes. */
function findStored(scope: Scope, id: string): Promise<Stored> {
  const ref = refIn(scope, id)
  return sharedIn(scope).reads.run(ref, async () => {
    await nextTurn()
    const known = await findRegistration(scope.ledger.db, { ref })
    return { known, registered: known && (await readRecord(known.doi, known.xml)) }
  })
}

/**
 * Asks the host, since the ledger lags for as long as the registrar is down.
 * Rejects where the host fails or does not know the object, and where no record can be made.
 */
export async function publicViewOf(scope: Scope, id: string): Promise<PublicView> {
  const ref = refIn(scope, id)
  const stored = await findStored(scope, id)
  const { known, registered } = stored
  const entry = await findObject(scope.ledger.db, { ref })
  const withheld = entry?.wasPrivate ?? false
  const published = known !== null && wasPublished(known)
  // The host's objects are public without us. A deposit is not, until it has passed its review.
  const isUnreviewed = scope.repository !== HOST && scope.settings.review !== 'off'
  if (!published && (isUnreviewed || entry?.state === 'excluded')) return NOTHING

  // An outage must not tell an object that was never public from one that does not exist.
  const isSecret = withheld && !published
  const current = await readUnlessDeleted(scope, id).catch((error: unknown) => {
    if (isSecret) return notPublic('unknown')
    throw error
  })
  if (current.is === 'public') {
    const { object } = current
    const described = await describe(scope, id, object, stored)
    return described ? { is: 'public', object, published, ...described } : NOTHING
  }
  if (current.is === 'unknown' && !isSecret) throw unknownToHost('getObject', id)
  if (!published) return NOTHING
  const { doi } = known
  if (current.is === 'private' || withheld) return { is: 'withdrawn', doi }
  return { is: 'deleted', doi, record: registered?.record ?? null }
}

/** Null where the object has no DOI. */
async function describe(
  scope: Scope,
  id: string,
  object: RepositoryObject,
  stored: Stored,
): Promise<Described | null> {
  const { known, registered } = stored
  if (registered && known?.registrarState === 'published' && (await isMadeFrom(scope, id, object)))
    return registered
  const { dateUploaded, metadataRevision } = object
  const key = digestOf([
    refIn(scope, id),
    object.id,
    String(dateUploaded),
    String(metadataRevision),
    known?.doi,
    registered?.digest,
  ])
  const isLarge = (described: Described | null): boolean => (described?.xml.length ?? 0) > LARGE_XML
  return sharedIn(scope).unsent.get(key, () => describeUnsent(scope, id, object, stored), isLarge)
}

async function describeUnsent(
  scope: Scope,
  id: string,
  object: RepositoryObject,
  { known, registered }: Stored,
): Promise<Described | null> {
  const related = await RelatedObjects.of(scope, id, { readOnly: true })
  await related.addFrom(object)
  const record = new PendingRecord(scope, related, id, object)
  const doi = known?.doi ?? (await comingDoi(scope, record))
  if (!doi) return null
  const built = await record.build(doi, known?.contentVersion)
  const keeps = known && id === object.id && keepsMetadata(known, built)
  const described = (keeps && registered) || (await readRecord(doi, built.xml))
  if (described) return described
  throw new DoiError('DOI_INTERNAL', `The record that was made for ${id} cannot be read back`)
}

/** A series' record may be that of a former head, which may be private by now. */
async function isMadeFrom(scope: Scope, id: string, object: RepositoryObject): Promise<boolean> {
  if (id === object.id) return true
  const { outgoing } = await findRelations(scope.ledger.db, refIn(scope, id))
  return idsOf(outgoing, 'head').every((head) => head === object.id)
}

/** The DOI that the object brings along, before the worker has written it down. */
async function comingDoi(scope: Scope, record: PendingRecord): Promise<Doi | null> {
  try {
    const assignment = await record.assignment(false)
    if (assignment.gets !== 'known') return null
    const { doi } = assignment
    const owner = (await findRegistration(scope.ledger.db, { doi }))?.ref
    return owner && owner !== refIn(scope, record.id) ? null : doi
  } catch (error) {
    if (error instanceof Refusal) return null
    throw error
  }
}
