import type { Doi } from '../../../crosswalks/doi.js'
import type { DataCiteRecord } from '../../../crosswalks/index.js'
import { DoiError, Refusal } from '../../../hooks/errors.js'
import { idsOf } from '../../../hooks/relations.js'
import type { RepositoryObject } from '../../../hooks/repository.js'
import { keepsMetadata, type Registration, wasPublished } from '../../../hooks/step.js'
import { findObject } from '../ledger/objects.js'
import { findRegistration } from '../ledger/registrations.js'
import { findRelations } from '../ledger/relations.js'
import { unknownToHost } from './host-client.js'
import { PendingRecord } from './pending-record.js'
import { notPublic, readUnlessDeleted } from './read-object.js'
import { recordIn } from './registrar-copy.js'
import { RelatedObjects } from './related-objects.js'
import { refIn, type Scope } from './scope.js'

interface Described {
  record: DataCiteRecord
  xml: string
}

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

/**
 * Asks the host, since the ledger lags for as long as the registrar is down.
 * Rejects where the host fails or does not know the object, and where no record can be made.
 */
export async function publicViewOf(scope: Scope, id: string): Promise<PublicView> {
  const ref = refIn(scope, id)
  const known = await findRegistration(scope.ledger.db, { ref })
  const withheld = (await findObject(scope.ledger.db, { ref }))?.wasPrivate ?? false
  const published = known !== null && wasPublished(known)

  // An outage must not tell an object that was never public from one that does not exist.
  const isSecret = withheld && !published
  const current = await readUnlessDeleted(scope, id).catch((error: unknown) => {
    if (isSecret) return notPublic('unknown')
    throw error
  })
  if (current.is === 'public') {
    const { object } = current
    const described = await describe(scope, id, object, known)
    return described ? { is: 'public', object, published, ...described } : NOTHING
  }
  if (current.is === 'unknown' && !isSecret) throw unknownToHost('getObject', id)
  if (!published) return NOTHING
  const { doi } = known
  if (current.is === 'private' || withheld) return { is: 'withdrawn', doi }
  return { is: 'deleted', doi, record: (await read(doi, known.xml))?.record ?? null }
}

/** Null where the object has no DOI. */
async function describe(
  scope: Scope,
  id: string,
  object: RepositoryObject,
  known: Registration | null,
): Promise<Described | null> {
  if (known?.registrarState === 'published' && (await isMadeFrom(scope, id, object))) {
    const registered = await read(known.doi, known.xml)
    if (registered) return registered
  }

  const related = await RelatedObjects.of(scope, id, { readOnly: true })
  await related.addFrom(object)
  const record = new PendingRecord(scope, related, id, object)
  const doi = known?.doi ?? (await comingDoi(scope, record))
  if (!doi) return null
  const built = await record.build(doi, known?.contentVersion)
  const keeps = known && id === object.id && keepsMetadata(known, built)
  const described = (keeps && (await read(doi, known.xml))) || (await read(doi, built.xml))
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

/** Null where there is too little to cite, as an earlier system's record may be. */
async function read(doi: Doi, xml: string | null): Promise<Described | null> {
  const found = await recordIn(xml)
  const { titles, creators, publisher, publicationYear } = found
  if (!xml || !titles?.length || !creators?.length || !publisher || !publicationYear) return null
  const resourceType = found.resourceType ?? { resourceTypeGeneral: 'Other' }
  return { xml, record: { ...found, doi, resourceType } as DataCiteRecord }
}
