import type { SourceFormat } from '../engine/crosswalk.js'
import { Field, NO_ATTRIBUTES } from '../source/field.js'
import { normalise } from '../values/text.js'

const DC = /^https?:\/\/purl\.org\/dc\/elements\//
const DCTERMS = /^https?:\/\/purl\.org\/dc\/terms/
const RECORD_ELEMENTS = new Set(['dim', 'dublin_core', 'dc', 'qualifieddc', 'simpledc'])
const ONE_DCX = 'http://ns.dataone.org/metadata/schema/onedcx/v1.0'

const RELATIONS = [
  'ispartof',
  'haspart',
  'isversionof',
  'hasversion',
  'isformatof',
  'hasformat',
  'references',
  'isreferencedby',
  'replaces',
  'isreplacedby',
  'requires',
  'isrequiredby',
]

/** The `dcterms` that DSpace writes as a qualified `dc` field. The others keep their name in `dc`. */
const TERMS = new Map(
  Object.entries({
    alternative: 'title.alternative',
    abstract: 'description.abstract',
    tableofcontents: 'description.tableofcontents',
    provenance: 'description.provenance',
    issued: 'date.issued',
    available: 'date.available',
    created: 'date.created',
    modified: 'date.updated',
    valid: 'date.valid',
    dateaccepted: 'date.accepted',
    datecopyrighted: 'date.copyright',
    datesubmitted: 'date.submitted',
    spatial: 'coverage.spatial',
    temporal: 'coverage.temporal',
    extent: 'format.extent',
    medium: 'format.medium',
    license: 'rights.license',
    accessrights: 'rights.access',
    rightsholder: 'rights.holder',
    bibliographiccitation: 'identifier.citation',
    ...Object.fromEntries(RELATIONS.map((term) => [term, `relation.${term}`])),
  }),
)

const hasDcKey = (source: unknown): boolean =>
  typeof source === 'object' &&
  source !== null &&
  Object.keys(source).some((key) => /^dc(?:terms)?[.:]/i.test(key))

/** Every way of writing Dublin Core becomes one flat list of fields, named `dc.element.qualifier`. */
export const DUBLIN_CORE_FORMAT: SourceFormat = {
  formatIds: [
    /^(?:dim|saf|q?dc|dcterms|oai[-_]?dc|(?:qualified[-_ ]?)?dublin[-_ ]?core|dspace(?:[-_ ](?:dim|item|saf))?)$/i,
    /^https?:\/\/www\.dspace\.org\/xmlns\/dspace\/dim/,
    /^https?:\/\/www\.openarchives\.org\/OAI\/2\.0\/oai_dc/,
    /^https?:\/\/(?:purl\.org\/dc|dublincore\.org)\//,
    ONE_DCX,
  ],
  xml: (element) =>
    RECORD_ELEMENTS.has(element.name) ||
    (element.name === 'metadata' && element.namespace === ONE_DCX),
  object: (source) => hasDcKey(source) || hasDcKey(source.metadata),
  select: () => ({ outline: true }),

  arrange(record) {
    const item = new Field('item', NO_ATTRIBUTES, undefined, record.line)
    item.isRecord = true
    if (record.line === undefined) addProperties(item, record)
    else if (record.name === 'dim' || record.name === 'dublin_core') addDSpaceFields(item, record)
    else addElements(item, record)
    return withoutRepeatedAuthors(item)
  },
}

function add(item: Field, name: string, from: Field, lang?: string, authority?: string): void {
  const text = from.rawText
  if (text.trim() === '') return
  const attributes = lang || authority ? { 'xml:lang': lang, authority } : NO_ATTRIBUTES
  item.add(canonicalName(name), text, attributes, from.line)
}

function canonicalName(written: string): string {
  const name = written.toLowerCase()
  if (!name.startsWith('dcterms.')) return name
  const term = name.slice('dcterms.'.length)
  return `dc.${TERMS.get(term) ?? term}`
}

function addDSpaceFields(item: Field, record: Field): void {
  for (const field of record.children) {
    const { mdschema, element, qualifier, lang, language, authority } = field.attributes
    if (element === undefined) continue
    const schema = (mdschema ?? record.attributes.schema)?.trim() || 'dc'
    const refinement = qualifier?.trim()
    const ending = refinement && refinement !== 'none' ? `.${refinement}` : ''
    add(
      item,
      `${schema}.${element.trim()}${ending}`,
      field,
      lang ?? language ?? field.lang,
      authority,
    )
  }
}

function addElements(item: Field, parent: Field): void {
  for (const field of parent.children) {
    const namespace = field.namespace ?? ''
    const schema = DC.test(namespace) ? 'dc' : DCTERMS.test(namespace) ? 'dcterms' : undefined
    if (!schema && namespace === ONE_DCX) addElements(item, field)
    else
      add(
        item,
        `${schema ?? (namespace ? field.prefix || 'other' : field.prefix || 'dc')}.${field.name}`,
        field,
        field.lang,
      )
  }
}

function addProperties(item: Field, record: Field): void {
  for (const field of (record.named('metadata')[0] ?? record).children) {
    const name = field.name.replace(':', '.')
    const [value] = field.named('value')
    if (value)
      add(item, name, value, field.get('language') ?? field.get('lang'), field.get('authority'))
    else if (field.children.length === 0) add(item, name, field)
  }
}

/** Some repositories copy their authors to `dc.creator`. Namesakes in one field are two people. */
function withoutRepeatedAuthors(item: Field): Field {
  const nameOf = ({ content }: Field): string => normalise(content[0] as string)
  if (item.named('dc.creator').length === 0) return item
  const authors = new Set(item.named('dc.contributor.author').map(nameOf))
  if (authors.size === 0) return item
  const distinct = new Field(item.name, NO_ATTRIBUTES, undefined, item.line)
  distinct.isRecord = true
  for (const field of item.children) {
    if (field.name === 'dc.creator' && authors.has(nameOf(field))) continue
    distinct.add(field.name, field.content[0] as string, field.attributes, field.line)
  }
  return distinct
}

/** The fields in which a repository keeps an item's DOI. */
export function dublinCoreIdentifiers(item: Field): string[] {
  return ['dc.identifier', 'dc.identifier.doi', 'dc.identifier.uri'].flatMap((name) =>
    item.named(name).map(({ text }) => text),
  )
}
