import { DoiError } from './errors.js'
import type { RepositoryObject } from './repository.js'

const TEXT_FIELDS = [
  'id',
  'formatId',
  'rightsHolder',
  'doi',
  'seriesId',
  'obsoletes',
  'obsoletedBy',
  'url',
  'dataUrl',
] as const
const LIST_FIELDS = ['partOf', 'members'] as const

/**
 * Checks what `getObject` answered. Hosts hand over database rows, so a null is taken as absent
 * and a number as its digits.
 */
export function parseObject(answer: unknown, askedFor: string): RepositoryObject {
  const fault = (what: string): DoiError =>
    new DoiError('DOI_HOST_OBJECT', `The repository's getObject("${askedFor}") answered ${what}`)
  const text = (value: unknown, field: string): string => {
    if (typeof value === 'string' || typeof value === 'number') return String(value)
    throw fault(`an object whose ${field} is not text`)
  }

  if (typeof answer !== 'object' || answer === null || Array.isArray(answer)) {
    throw fault(`neither an object nor 'private', 'deleted' or null`)
  }
  const given = answer as Record<string, unknown>
  // Adding fields to an object that was made by spreading is several times as slow.
  const object: Record<string, unknown> = Object.assign({}, given)
  // By name, since a model class may keep its fields behind getters.
  for (const field of [
    'dateUploaded',
    'accessPolicy',
    'archived',
    'size',
    'contacts',
    'excluded',
  ]) {
    object[field] = given[field] ?? undefined
  }
  for (const field of TEXT_FIELDS) object[field] = text(given[field] ?? '', field) || undefined
  const revision = given.metadataRevision ?? ''
  object.metadataRevision =
    text(revision instanceof Date ? revision.getTime() : revision, 'metadataRevision') || undefined
  for (const field of LIST_FIELDS) {
    const list = given[field] ?? undefined
    if (list !== undefined && !Array.isArray(list))
      throw fault(`an object whose ${field} is not a list`)
    object[field] = list?.map((id) => text(id, field))
  }

  if (object.id !== askedFor && (!object.id || object.seriesId !== askedFor)) {
    throw fault(
      `with the id ${JSON.stringify(object.id)}: expected that object, or the head of that series`,
    )
  }
  if (!object.formatId) throw fault('an object without a formatId')
  return object as unknown as RepositoryObject
}
