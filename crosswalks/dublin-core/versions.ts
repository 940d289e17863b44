import type { Context } from '../engine/rules.js'
import type { RelationType } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { findDois, readIdentifier, readIssn } from '../values/identifiers.js'
import { containerOf } from './container.js'
import { firstFields } from './first-fields.js'

// Which of an item's DOIs name another version of it.

const MANUSCRIPT =
  /accepted|submitted|draft|p(?:re|ost)-?print|author|c_ab4af688f83e57aa|c_71e4c1898caa6e32/i
const MANUSCRIPT_NOTE =
  /^(?:NOTICE: )?this is (?:the|an?) (?:author[^.]{0,30}(?:manuscript|version)|accepted|p(?:re|ost)-?print)/i

/** Another DOI of the item is a publisher's, for the same work or for a later version of it. */
export function relationToPublished(field: Field): RelationType {
  const versions = [
    'dc.type',
    'dc.type.version',
    'dc.description.version',
    'oaire.version',
    'dc.eprint.version',
  ]
  const isManuscript = versions.some((name) =>
    firstFields(field.parent, name, 10).some(({ text }) => MANUSCRIPT.test(text)),
  )
  const isPreprint = /^https?:\/\/arxiv\.org\/abs\//.test(field.parent?.get('dc.identifier') ?? '')
  const notes = firstFields(field.parent, 'dc.description', 10)
  const isNoted = notes.some(({ ownText }) => MANUSCRIPT_NOTE.test(ownText))
  return isManuscript || isPreprint || isNoted ? 'IsVersionOf' : 'IsIdenticalTo'
}

/**
 * `oai_dc` drops the qualifier of a link to an article's published version. Its only DOI is that
 * version where its own citation has the DOI too, or where its journal is known.
 */
export function isPublishedVersion(field: Field, context: Context): boolean {
  const item = field.parent
  if (field.name !== 'dc.relation' || !item || !containerOf(context)) return false
  const doiOf = ({ text }: Field) => {
    const found = readIdentifier(text)
    return found?.type === 'DOI' ? found.identifier : undefined
  }
  const doi = findDois(field.text)[0]
  const relations = item.named(field.name)
  if (
    !doi ||
    field.text.replace(/^doi: /i, '').includes(' ') ||
    relations.length > 20 ||
    relations.filter(doiOf).length > 1
  )
    return false
  const own = ['dc.identifier', 'dc.identifier.citation', 'dc.identifier.doi'].flatMap((name) =>
    firstFields(item, name),
  )
  const cited = own.flatMap(({ text }) => findDois(text))
  return cited.length > 0
    ? cited.some((each) => each === doi)
    : own.some(({ text }) => readIssn(text))
}

const VERSION = /[./]v\d+$/

/** How a DOI is related to the item, where it is the item's own, or that of its package or a version. */
export function relationByOwnDoi(text: string, { doi, record }: Context): RelationType | undefined {
  const found = readIdentifier(text)
  if (found?.type !== 'DOI') return undefined
  const own = [
    { relatedIdentifier: doi, relationType: 'IsIdenticalTo' as const },
    ...record.relatedIdentifiers.slice(0, 20),
  ]
  for (const { relatedIdentifier, relationType } of own) {
    if (
      relationType === 'IsIdenticalTo' &&
      found.identifier.replace(VERSION, '') === relatedIdentifier &&
      VERSION.test(found.identifier)
    )
      return 'HasVersion'
    if (
      relationType === 'IsIdenticalTo' &&
      found.identifier.replace(/\/\d+(?:\.\d+)?$/, '/') === `${relatedIdentifier}/`
    )
      return 'HasPart'
    if (!relatedIdentifier.startsWith(found.identifier)) continue
    const rest = relatedIdentifier.slice(found.identifier.length)
    if (rest === '' && /^Is(?:IdenticalTo|VersionOf)$/.test(relationType)) return relationType
    if (relationType !== 'IsIdenticalTo') continue
    if (/^[./]v\d+$/.test(rest)) return 'IsVersionOf'
    if (/^\/\d+(?:\.\d+)?$/.test(rest)) return 'IsPartOf'
  }
  return undefined
}
