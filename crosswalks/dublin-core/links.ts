import type { Context, ValueOf } from '../engine/rules.js'
import { RELATION_TYPES, type RelationType } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { findDois, readIdentifier, readIssn } from '../values/identifiers.js'
import { lookup, termOf } from '../values/lookup.js'
import { journalIssue } from './digital-commons.js'
import { FIELDS } from './field-names.js'
import { qualifierOf } from './mappers.js'

type Link = ValueOf<'relatedIdentifiers'>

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

/** The general types that appear in something else, whose ISBN or ISSN they carry. */
const CONTAINERS: Record<string, 'Journal' | 'Book' | 'ConferenceProceeding' | undefined> = {
  JournalArticle: 'Journal',
  DataPaper: 'Journal',
  BookChapter: 'Book',
  ConferencePaper: 'ConferenceProceeding',
}
const containerOf = ({ record }: Context) =>
  CONTAINERS[record.resourceType?.resourceTypeGeneral ?? '']

const MANUSCRIPT =
  /accepted|submitted|draft|p(?:re|ost)-?print|author|c_ab4af688f83e57aa|c_71e4c1898caa6e32/i
const OPENAIRE_LINK =
  /^(?:info:eu-repo\/semantics\/(altIdentifier|reference|dataset)\/(\w+)\/|url:)/i

const isIsbn = (field: Field): boolean =>
  field.name.endsWith('isbn') ||
  /^(?:(?:urn:)?isbn[: ]{0,2}[\d -]{9,16}[\dX]|97[89](?:-?\d){10})$/i.test(field.text)
const bareIsbn = (text: string): string => text.replace(/^(?:urn:)?isbn[: ]*/i, '')

/** An unqualified value is an ISSN if it is called one, or has its hyphen and is no span of years. */
function issnIn({ name, text }: Field): string | undefined {
  if (text.length > 40) return undefined
  const isCalledOne = name.endsWith('ssn') || /issn/i.test(text)
  return isCalledOne || /^(?!(?:19|20)\d\d-(?:19|20))\d{4}-/.test(text) ? readIssn(text) : undefined
}

/** A picture that stands for the item in a list. */
const PREVIEW =
  /^https?:\S*(?:\/getthumbnail\/|[/._](?:thumb(?:nail)?|preview|illustration)\.(?:jpe?g|png|gif)$|\.(?:high|low)res$)/i

const asFolder = (url: string): string => url.replace(/^https?:\/\/|\/$/g, '') + '/'

/** Whether an address is the item's own page, one of its files, or the page of its file. */
function isOwnAddress(address: string, { record }: Context): boolean {
  const folder = asFolder(address)
  return record.alternateIdentifiers.slice(0, 20).some(({ alternateIdentifier }) => {
    const own = asFolder(alternateIdentifier)
    if (own === folder) return true
    // EPrints has `/12/` and `/12/1/a.pdf`, and Open Journal Systems `/view/12` and `/view/12/34`.
    if (own.startsWith(folder)) return /^[^/]+\/(?:id\/eprint\/)?\d+\/$/.test(folder)
    return folder.startsWith(own) && /\/article\/view\/[^/]+\/$/.test(own)
  })
}

/** Typed by its qualifier. An unqualified one is mapped only where its form tells its type. */
export function identifier(
  field: Field,
  context: Context,
): ValueOf<'alternateIdentifiers'> | undefined {
  const { text } = field
  const found = readIdentifier(text)
  if (found?.type === 'DOI' || field.name === 'dc.identifier.doi' || issnIn(field)) return undefined
  if (found?.type === 'URL' && PREVIEW.test(text)) return undefined
  const qualifier = field.attributes.localName ?? qualifierOf(field)
  if (isIsbn(field)) {
    if (containerOf(context)) return undefined
    return { alternateIdentifier: bareIsbn(text), alternateIdentifierType: qualifier ?? 'ISBN' }
  }
  const alternateIdentifierType = qualifier ?? found?.type
  return alternateIdentifierType
    ? { alternateIdentifier: text, alternateIdentifierType }
    : undefined
}

/** Another DOI of the item is a publisher's, for the same work or for a later version of it. */
function relationToPublished(field: Field): RelationType {
  const versions = [
    'dc.type',
    'dc.type.version',
    'dc.description.version',
    'oaire.version',
    'dc.eprint.version',
  ]
  const isManuscript = versions.some((name) =>
    field.parent
      ?.named(name)
      .slice(0, 10)
      .some(({ text }) => MANUSCRIPT.test(text)),
  )
  return isManuscript ? 'IsVersionOf' : 'IsIdenticalTo'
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

export function serial(field: Field, context: Context): Link | undefined {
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
  const targets = found
    ? [found]
    : findDois(text).map((doi) => ({ identifier: doi, type: 'DOI' as const }))
  return targets.map(({ identifier, type }) => ({
    relatedIdentifier: identifier,
    relatedIdentifierType: type,
    relationType,
  }))
}

/** DataCite has no plain "related to", and References claims the least. */
export function relation(field: Field, context: Context): Link | Link[] {
  const { text } = field
  const [prefix = '', kind, scheme = ''] = OPENAIRE_LINK.exec(text) ?? []
  const label = /^(?:hdl|pmid|arxiv)$/i.test(scheme) ? `${scheme}:` : ''
  const target = label + text.slice(prefix.length)
  if (isOwnAddress(target, context) || PREVIEW.test(target)) return []
  const qualifier = qualifierOf(field)
  const relationType =
    kind === 'altIdentifier'
      ? relationToPublished(field)
      : (renamedRelation(qualifier) ?? sameRelation(qualifier) ?? 'References')
  return serial(field, context) ?? linksIn(target, relationType)
}

export function source(field: Field, context: Context): Link | undefined {
  if (isOwnAddress(field.text, context) || PREVIEW.test(field.text)) return undefined
  return (
    serial(field, context) ??
    (readIdentifier(field.text) && linksIn(field.text, 'IsDerivedFrom')[0])
  )
}

export function citedWorks({ text }: Field): Link[] {
  return findDois(text).flatMap((doi) => linksIn(doi, 'References'))
}

/** How Open Journal Systems and Érudit cite an issue: `Shore Notes; Vol. 4 No. 2 (2021); 1-9`. */
const ISSUE_CITED =
  /^([^;]{2,200}?) ?; (?:vol|v|bd|t)\.? ?(\d+)(?:,? (?:no|n|nr|n[uú]m|issue)\.? ?([\d-]+))?[^;]{0,200}(?:; (\d+)(?:[-–](\d+))?)?$/i

/** How SciELO and others do: `Shore Notes v.4 n.2 2021`, `Shore Notes vol.4(2021)`. */
const VOLUME_CITED = /^([^;,.\d]{2,200}?),? v(?:ol)?\. ?(\d+)(?: n\. ?([\d-]+))? ?\(?\d{4}\)?$/

/** The journal, book or proceedings in which the item appeared. */
export function container(context: Context, item: Field): ValueOf<'relatedItems'> | undefined {
  const textOf = (names: string[]): string | undefined => {
    for (const name of names) if (item.named(name).length > 0) return item.get(name)
    return undefined
  }
  const type = containerOf(context)
  const partOf = type && textOf(['dc.relation.ispartof'])
  const plain = [...item.named('dc.source').slice(0, 5), ...item.named('dc.relation').slice(0, 5)]
  const [, cited, volume, issue, firstPage, lastPage] =
    plain.map(({ text }) => ISSUE_CITED.exec(text) ?? VOLUME_CITED.exec(text)).find(Boolean) ??
    (plain.length > 0 ? journalIssue(item) : undefined) ??
    []
  const title =
    textOf(FIELDS.journalTitles) ??
    cited ??
    (partOf && !readIdentifier(partOf) && !readIssn(partOf) ? partOf : undefined)
  if (!title || title.startsWith('#PLACEHOLDER')) return undefined
  const known = context.record.relatedIdentifiers
    .slice(0, 100)
    .find(({ relatedIdentifierType }) => /^(?:E?ISSN|ISBN)$/.test(relatedIdentifierType))
  return {
    relatedItemType: type ?? 'Journal',
    relationType: 'IsPublishedIn',
    relatedItemIdentifier: known && {
      relatedItemIdentifier: known.relatedIdentifier,
      relatedItemIdentifierType: known.relatedIdentifierType,
    },
    titles: [{ title }],
    volume: textOf(FIELDS.volumes) ?? volume,
    issue: textOf(FIELDS.issues) ?? issue,
    firstPage: textOf(FIELDS.firstPages) ?? firstPage,
    lastPage: textOf(FIELDS.lastPages) ?? lastPage,
  }
}
