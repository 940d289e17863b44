import type { Context, ValueOf } from '../engine/rules.js'
import { RELATION_TYPES, type RelationType } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import {
  findDois,
  isHomePage,
  readIdentifier,
  readIssn,
  type TypedIdentifier,
} from '../values/identifiers.js'
import { lookup, termOf } from '../values/lookup.js'
import { containerOf } from './container.js'
import { READ_FIELDS } from './field-names.js'
import { qualifierOf } from './mappers.js'
import {
  DOCUMENT_FILE,
  isBelowOwnAddress,
  isInOwnCitation,
  isOwnAddress,
  isOwnCopy,
  PREVIEW,
} from './own-addresses.js'
import { isPrivateLink } from './private-links.js'
import { isPublishedVersion, relationByOwnDoi, relationToPublished } from './versions.js'

type Link = ValueOf<'relatedIdentifiers'>

/** In a larger item, comparing each link with every field would take too long. */
const MANY_FIELDS = 200

/** The qualifiers of `dc.relation` that DataCite calls something else. */
const renamedRelation = lookup<RelationType>({
  ispartofseries: 'IsPartOf',
  isformatof: 'IsVariantFormOf',
  hasformat: 'IsOriginalFormOf',
  isbasedon: 'IsDerivedFrom',
  replaces: 'Obsoletes',
  isreplacedby: 'IsObsoletedBy',
  publisherversion: 'IsVersionOf',
})
const sameRelation = termOf(RELATION_TYPES)

const OPENAIRE_LINK =
  /^(?:info:eu-repo\/semantics\/(altIdentifier|reference|dataset)\/(\w+)\/|url:)/i

const isIsbn = (field: Field): boolean =>
  field.name.endsWith('isbn') ||
  /^(?:(?:urn:)?isbn[: ]{0,2}[\d -]{9,16}[\dX]|97[89](?:-?\d){10})$/i.test(field.text)
const bareIsbn = (text: string): string =>
  text.replace(/^(?:urn:)?isbn[: ]*|(?<=[\dX]) ?\([^()]{1,40}\)$/gi, '')

/** An unqualified value is an ISSN if it is called one, or has its hyphen and is no span of years. */
function issnIn({ name, text }: Pick<Field, 'name' | 'text'>): string | undefined {
  if (text.length > 40) return undefined
  const isCalledOne = name.endsWith('ssn') || /issn/i.test(text)
  return isCalledOne || /^(?!(?:19|20)\d\d-(?:19|20))\d{4}-/.test(text) ? readIssn(text) : undefined
}

/** DSpace comes with the prefix 123456789, which the Handle System does not resolve. */
const isUnregistered = (found: TypedIdentifier | undefined): boolean =>
  found?.type === 'Handle' && found.identifier.startsWith('123456789/')

/** Typed by its qualifier. An unqualified one is mapped only where its form tells its type. */
export function identifier(
  field: Field,
  context: Context,
): ValueOf<'alternateIdentifiers'> | undefined {
  const { text } = field
  const found = readIdentifier(text)
  if (found?.type === 'DOI' || field.name === 'dc.identifier.doi' || issnIn(field)) return undefined
  if (isUnregistered(found)) return undefined
  const isAddress = found && field.name === 'dc.identifier' && text.startsWith('http')
  if (isAddress && (isHomePage(text) || isBelowOwnAddress(text, context))) return undefined
  if (found?.type === 'URL' && (PREVIEW.test(text) || isPrivateLink(text, context.warn)))
    return undefined
  const qualifier = field.attributes.localName ?? qualifierOf(field)
  if (isIsbn(field)) {
    if (containerOf(context)) return undefined
    return { alternateIdentifier: bareIsbn(text), alternateIdentifierType: qualifier ?? 'ISBN' }
  }
  const alternateIdentifierType = qualifier ?? found?.type
  return alternateIdentifierType
    ? {
        alternateIdentifier: text.startsWith('urn:urn:') ? text.slice('urn:'.length) : text,
        alternateIdentifierType,
      }
    : undefined
}

/** What an identifier names that is not this very item: a publisher's copy, a journal, a book. */
export function identifierAsLink(field: Field, context: Context): Link | undefined {
  const found = readIdentifier(field.text)
  if (found?.type === 'DOI') {
    const relationType = relationToPublished(field)
    return { relatedIdentifier: found.identifier, relatedIdentifierType: 'DOI', relationType }
  }
  if (!containerOf(context) || !isIsbn(field)) return serial(field, context)
  return {
    relatedIdentifier: bareIsbn(field.text),
    relatedIdentifierType: 'ISBN',
    relationType: 'IsPublishedIn',
  }
}

export function serial(field: Pick<Field, 'name' | 'text'>, context: Context): Link | undefined {
  const issn = issnIn(field)
  if (!issn) return undefined
  const isElectronic = /\.ei?ssn$/.test(field.name) || /^e-?issn/i.test(field.text)
  return {
    relatedIdentifier: issn,
    relatedIdentifierType: isElectronic ? 'EISSN' : 'ISSN',
    relationType: containerOf(context) ? 'IsPublishedIn' : 'IsPartOf',
  }
}

/** The identifier that the text is, or else the DOIs that it cites. */
function linksIn(text: string, relationType: RelationType): Link[] {
  const found = readIdentifier(text)
  if (isUnregistered(found)) return []
  const targets = found
    ? [found]
    : findDois(text).map((doi) => ({ identifier: doi, type: 'DOI' as const }))
  return targets.map(({ identifier, type }) => ({
    relatedIdentifier: identifier,
    relatedIdentifierType: type,
    relationType,
  }))
}

/** Whether another field says how the item is related to the same work. */
function hasNamedRelation({ relatedIdentifier }: Link, { parent }: Field): boolean {
  if (!parent || parent.content.length > MANY_FIELDS) return false
  return parent.children.some(
    (other) =>
      other.name.startsWith('dc.relation.') &&
      READ_FIELDS.has(other.name) &&
      (renamedRelation(qualifierOf(other)) ?? sameRelation(qualifierOf(other))) &&
      readIdentifier(other.text)?.identifier === relatedIdentifier,
  )
}

/** DataCite has no plain "related to", and References claims the least. */
export function relation(field: Field, context: Context): Link | Link[] {
  const { text } = field
  const [prefix = '', kind, scheme = ''] = OPENAIRE_LINK.exec(text) ?? []
  const label = /^(?:hdl|pmid|arxiv|issn)$/i.test(scheme) ? `${scheme}:` : ''
  const target = label + text.slice(prefix.length)
  if (isOwnAddress(target, context) || PREVIEW.test(target)) return []
  if (isInOwnCitation(field) || isPrivateLink(target, context.warn)) return []
  if (field.name === 'dc.relation' && (isHomePage(target) || isOwnCopy(field, context))) return []
  const qualifier = qualifierOf(field)
  const relationType =
    kind === 'altIdentifier' || isPublishedVersion(field, context)
      ? relationToPublished(field)
      : (renamedRelation(qualifier) ??
        sameRelation(qualifier) ??
        relationByOwnDoi(target, context) ??
        'References')
  const links = serial({ name: field.name, text: target }, context) ?? linksIn(target, relationType)
  const isGuess = relationType === 'References' && qualifier !== 'references'
  return isGuess && Array.isArray(links)
    ? links.filter((link) => !hasNamedRelation(link, field))
    : links
}

export function source(field: Field, context: Context): Link | undefined {
  if (isOwnAddress(field.text, context) || PREVIEW.test(field.text)) return undefined
  if (isPrivateLink(field.text, context.warn)) return undefined
  const found = readIdentifier(field.text)
  if (found?.type === 'URL' && DOCUMENT_FILE.test(field.text)) return undefined
  return serial(field, context) ?? (found && linksIn(field.text, 'IsDerivedFrom')[0])
}

export function citedWorks({ text }: Field): Link[] {
  return findDois(text).flatMap((doi) => linksIn(doi, 'References'))
}
