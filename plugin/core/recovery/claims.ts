import { type Doi, parseDoi } from '../../../crosswalks/doi.js'
import type { PartialRecord } from '../../../crosswalks/record/record.js'
import { assignmentOf } from '../../../hooks/assignment.js'
import { DoiError } from '../../../hooks/errors.js'
import type { RepositoryObject } from '../../../hooks/repository.js'
import { digestOf } from '../digest.js'
import { PendingRecord, placeholderDoi } from '../sync/pending-record.js'
import { readUnlessDeleted, requireStillPublic } from '../sync/read-object.js'
import { recordIn } from '../sync/registrar-copy.js'
import { RelatedObjects } from '../sync/related-objects.js'
import { isRefusal } from '../sync/retry-policy.js'
import type { Scope } from '../sync/scope.js'
import type { Claim, Scratch } from './scratch.js'

/** What each piece of evidence adds to a claim. No sum of the lesser equals a greater. */
export const WEIGHTS = { isItsId: 8, leadsToIt: 4, holdsIt: 2, hasItsRecord: 1 }

/** Stands for a whole record, but for what the plugin adds to the host's metadata. */
export function contentDigest(record: Partial<PartialRecord>): string | null {
  const left = { doi: undefined, version: undefined, relatedIdentifiers: undefined }
  const entries = Object.entries({ ...record, ...left }).filter(([, value]) => value !== undefined)
  return record.titles?.length
    ? digestOf(entries.sort(([one], [other]) => (one < other ? -1 : 1)))
    : null
}

/**
 * Notes each claim that an object has to a DOI that the ledger lacks. `byRecord` also compares its
 * record, which is all that ties it to a DOI that the host does not hold and whose URL names no object.
 * Resolves to the object's series, if it has one.
 */
export async function noteClaims(
  scope: Scope,
  scratch: Scratch,
  id: string,
  byRecord: boolean,
): Promise<string | undefined> {
  const current = await readUnlessDeleted(scope, id)
  const answer = current.is === 'private' ? await scope.host.getObject(id) : null
  const object =
    current.is === 'public' ? current.object : typeof answer === 'object' ? answer : null
  if (!object) return undefined
  const isPublic = current.is === 'public'
  const related = new RelatedObjects(scope, id, { outgoing: [], incoming: [] }, true)
  const record = new PendingRecord(scope, related, id, object, () =>
    requireStillPublic(scope, id, object),
  )
  try {
    const held = await heldDoi(scope, record, isPublic)
    const placeholder = placeholderDoi(scope)
    const url = record.target(placeholder)?.url
    const namesObject = url !== undefined && url === record.target(`${placeholder}x` as Doi)?.url
    const candidates = [
      ...(held ? await scratch.findOpen({ doi: held.doi }) : []),
      ...(namesObject && !byRecord ? await scratch.findOpen({ url }) : []),
    ]
    if (byRecord && isPublic && !held && !namesObject) {
      const content = contentDigest(await recordIn((await record.build(placeholder)).xml))
      const alike = content ? await scratch.findOpen({ content }) : []
      candidates.push(...alike.filter((each) => each.url === record.target(each.doi)?.url))
    }

    for (const { doi, url: registered } of candidates) {
      const origin = held?.doi === doi ? held.origin : 'chosen'
      const isProven = origin === 'id' || (namesObject && registered === url) || origin === 'chosen'
      const weight =
        (origin === 'id' ? WEIGHTS.isItsId : 0) +
        (namesObject && registered === url ? WEIGHTS.leadsToIt : 0) +
        (origin === 'chosen' ? Number(!namesObject) * WEIGHTS.hasItsRecord : WEIGHTS.holdsIt)
      const claimant = isPublic && !isProven ? await record.claimant(doi) : record.bareClaimant(doi)
      await scratch.addClaim({ doi, claimant, origin, weight, isProven, isPublic })
    }
  } catch (error) {
    // Its own job reports what is wrong with it.
    if (!isRefusal(error) && !(error instanceof DoiError && error.code === 'DOI_HOST_NULL'))
      throw error
  }
  return object.id === id ? object.seriesId : undefined
}

/** A private object's metadata is not read. */
async function heldDoi(
  scope: Scope,
  record: PendingRecord,
  isPublic: boolean,
): Promise<Pick<Claim, 'doi' | 'origin'> | null> {
  const { id, object } = record
  const own = (of: RepositoryObject): string | undefined => (of.id === id ? of.doi : undefined)
  const plain = assignmentOf({ id, doi: own(object), eligible: object.id === id }, scope.settings)
  const assignment =
    isPublic && !(plain.gets === 'known' && plain.origin !== 'legacy')
      ? await record
          .assignment(true)
          .catch((error: unknown) => (isRefusal(error) ? plain : Promise.reject(error as Error)))
      : plain
  return assignment.gets === 'known' ? assignment : null
}

/** For a DOI whose URL names an object that no listing gives: one that is private, or deleted. */
export async function noteClaimAt(
  scope: Scope,
  scratch: Scratch,
  id: string,
  doi: Doi,
): Promise<void> {
  const current = await readUnlessDeleted(scope, id)
  await noteClaims(scope, scratch, id, false)
  if (current.is !== 'private' && current.is !== 'deleted') return
  const origin = parseDoi(id) === doi ? 'id' : 'chosen'
  const claimant = { id, addresses: [], title: null }
  await scratch.addClaim({
    doi,
    claimant,
    origin,
    weight: WEIGHTS.leadsToIt,
    isProven: true,
    isPublic: false,
  })
}
