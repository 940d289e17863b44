import type { Context, ValueOf } from '../engine/rules.js'
import { RELATION_TYPES, type RelationType } from '../record/vocabularies.js'
import type { Field } from '../source/field.js'
import { findDois, readIdentifier, readIssn, type TypedIdentifier } from '../values/identifiers.js'
import { lookup, termOf } from '../values/lookup.js'
import { isPlaceholder } from '../values/placeholders.js'
import { citedIssue } from './cited-issue.js'
import { FIELDS, READ_FIELDS } from './field-names.js'
import { qualifierOf } from './mappers.js'
import { isPrivateLink } from './private-links.js'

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
const MANUSCRIPT_NOTE =
  /^(?:NOTICE: )?this is (?:the|an?) (?:author[^.]{0,30}(?:manuscript|version)|accepted|p(?:re|ost)-?print)/i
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

/** A picture that stands for the item in a list. */
const PREVIEW =
  /^https?:\S*(?:\/getthumbnail\/|covers?\/[^/]+\.(?:jpe?g|png)$|[/._](?:thumb(?:nail)?|preview|illustration)\.(?:jpe?g|png|gif)$|\.(?:high|low)res$)/i

/** DSpace comes with the prefix 123456789, which the Handle System does not resolve. */
const isUnregistered = (found: TypedIdentifier | undefined): boolean =>
  found?.type === 'Handle' && found.identifier.startsWith('123456789/')

/** As a `source`, a document's file is the item's own full text, and no work that it derives from. */
const DOCUMENT_FILE =
  /^(?:https?|ftp):\/\/[^/]+\/.*\.(?:pdf|e?ps|dvi|docx?|rtf)(?:\.(?:gz|z))?(?:$|[?#])/i

/** In an unqualified field it names the archive or a portal, which the item neither is nor cites. */
const HOME_PAGE = /^https?:\/\/[^/?#\s]+\/?$/i

const asFolder = (url: string): string => url.replace(/^https?:\/\/|\/$/g, '') + '/'

/** Whether an address is the item's own page, one of its files, or the page of its file. */
function isOwnAddress(address: string, { record }: Context): boolean {
  const folder = asFolder(address)
  return record.alternateIdentifiers.slice(0, 20).some(({ alternateIdentifier }) => {
    const own = asFolder(alternateIdentifier)
    if (own === folder) return true
    // EPrints has `/12/` and `/12/1/a.pdf`, and Open Journal Systems `/view/12` and `/view/12/34`.
    if (own.startsWith(folder)) return /^[^/]+\/(?:id\/eprint\/)?\d+\/$/.test(folder)
    // A harvester's address for the article ends in its OAI identifier.
    const article = /:article\/(\d+)\/$/.exec(own)?.[1]
    if (article) return new RegExp(`/article/\\w+/${article}/`).test(folder)
    return folder.startsWith(own) && /\/article\/view\/[^/]+\/$/.test(own)
  })
}

const EPRINTS_PAGE = /^(https?:\/\/[^/]+\/)\d+\/$/

/** EPrints, which says in `type` whether an item was reviewed, always lists the item's page as a relation. */
function isOnlyEprintsPage(item: Field | undefined): boolean {
  const textsOf = (name: string) =>
    item
      ?.named(name)
      .slice(0, 20)
      .map(({ text }) => text) ?? []
  return (
    textsOf('dc.type').some((type) => type.endsWith('PeerReviewed')) &&
    textsOf('dc.relation').filter((text) => EPRINTS_PAGE.test(text)).length === 1 &&
    !textsOf('dc.identifier').some((text) => /^https?:\/\/[^/]+\/\d+\//.test(text))
  )
}

/** EPrints gives an item's official address as a relation, and ends its citation with it. */
function isInOwnCitation({ name, text, parent }: Field): boolean {
  if (name !== 'dc.relation' || readIdentifier(text)?.type !== 'URL') return false
  const identifiers = parent?.named('dc.identifier').slice(0, 20) ?? []
  // An item without files has no address of its own, but its citation links to its authors' pages.
  const site = EPRINTS_PAGE.exec(text)?.[1]
  if (site && identifiers.some((own) => own.text.includes(`<${site}view/`))) return true
  if (site && isOnlyEprintsPage(parent)) return true
  return identifiers.some((own) => own.text.endsWith(` ${text}`) || own.text.endsWith(`<${text}>`))
}

const FULL_TEXT_SITE =
  /^https?:\/\/(?:www\.)?(?:(?:pmc\.|pubmed\.)?ncbi\.nlm\.nih\.gov\/(?:pmc\/|pubmed\/|articles\/|\d)|archive\.org\/details\/)/i

const TEXTS = new Set(['Text', 'Report', 'Book', 'Dissertation', 'Preprint'])

/**
 * A text's plain `relation` to a library of full texts, or to a page under its own DOI, is a copy
 * of it. So is its only link, where that is a document's file or a publisher's page under a DOI.
 */
function isOwnCopy({ text, name, parent }: Field, context: Context): boolean {
  if (!text.startsWith('http') || readIdentifier(text)?.type !== 'URL') return false
  const type = context.record.resourceType?.resourceTypeGeneral ?? ''
  if (!parent || !(containerOf(context) || TEXTS.has(type))) return false
  if (FULL_TEXT_SITE.test(text)) return true
  const [doi] = findDois(text)
  if (!doi && !DOCUMENT_FILE.test(text)) return false
  const notes = parent.named('dc.description').slice(0, 10)
  const own = [
    ...parent.named('dc.identifier').slice(0, 20),
    ...notes.filter(({ ownText }) => ownText.startsWith('Citation: ')),
  ].flatMap((each) => findDois(each.text))
  if (doi && own.length > 0) return own.includes(doi)
  const relations = parent.named(name).slice(0, 20)
  return relations.filter((each) => each.text.startsWith('http')).length === 1
}

/** Typed by its qualifier. An unqualified one is mapped only where its form tells its type. */
export function identifier(
  field: Field,
  context: Context,
): ValueOf<'alternateIdentifiers'> | undefined {
  const { text } = field
  const found = readIdentifier(text)
  if (found?.type === 'DOI' || field.name === 'dc.identifier.doi' || issnIn(field)) return undefined
  if (isUnregistered(found)) return undefined
  if (found?.type === 'URL' && field.name === 'dc.identifier' && HOME_PAGE.test(text))
    return undefined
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
  const isPreprint = /^https?:\/\/arxiv\.org\/abs\//.test(field.parent?.get('dc.identifier') ?? '')
  const notes = field.parent?.named('dc.description').slice(0, 10) ?? []
  const isNoted = notes.some(({ ownText }) => MANUSCRIPT_NOTE.test(ownText))
  return isManuscript || isPreprint || isNoted ? 'IsVersionOf' : 'IsIdenticalTo'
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

/**
 * `oai_dc` drops the qualifier of a link to an article's published version. Its only DOI is that
 * version where its own citation has the DOI too, or where its journal is known.
 */
function isPublishedVersion(field: Field, context: Context): boolean {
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
    item.named(name).slice(0, 20),
  )
  const cited = own.flatMap(({ text }) => findDois(text))
  return cited.length > 0
    ? cited.some((each) => each === doi)
    : own.some(({ text }) => readIssn(text))
}

const VERSION = /[./]v\d+$/

/** How a DOI is related to the item, where it is the item's own, or that of its package or a version. */
function relationByOwnDoi(text: string, { doi, record }: Context): RelationType | undefined {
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
  if (field.name === 'dc.relation' && (HOME_PAGE.test(target) || isOwnCopy(field, context)))
    return []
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

/** The journal, book or proceedings in which the item appeared. */
export function container(context: Context, item: Field): ValueOf<'relatedItems'> | undefined {
  const textOf = (names: string[]): string | undefined => {
    for (const name of names) if (item.named(name).length > 0) return item.get(name)
    return undefined
  }
  const type = containerOf(context)
  const partOf = type && textOf(['dc.relation.ispartof'])
  const { title: cited, volume, issue, firstPage, lastPage } = citedIssue(item) ?? {}
  const title =
    textOf(FIELDS.journalTitles) ??
    cited ??
    (partOf && !readIdentifier(partOf) && !readIssn(partOf) ? partOf : undefined)
  if (!title || isPlaceholder(title)) return undefined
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
