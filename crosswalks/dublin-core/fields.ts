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

const declaresDublinCore = ({ attributes }: Field): boolean =>
  Object.values(attributes).some(
    (value = '') => value === ONE_DCX || DC.test(value) || DCTERMS.test(value),
  )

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
    (element.name === 'metadata' && declaresDublinCore(element)),
  object: (source) => hasDcKey(source) || hasDcKey(source.metadata),
  select: () => ({ outline: true }),

  prepareRoot(record) {
    const item = new Field('item', NO_ATTRIBUTES, undefined, record.line)
    item.isRecord = true
    if (record.line === undefined) addProperties(item, record)
    else if (record.name === 'dim' || record.name === 'dublin_core') addDSpaceFields(item, record)
    else addElements(item, record)
    return withoutRepeatedAuthors(item)
  },
}

function add(item: Field, name: string, from: Field, lang?: string, authority?: string): void {
  const text = from.rawText.trim()
  if (text === '') return
  const attributes = lang || authority ? { 'xml:lang': lang, authority } : NO_ATTRIBUTES
  item.add(name, text, attributes, from.line)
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
      canonicalName(`${schema}.${element.trim()}${ending}`),
      field,
      lang ?? language ?? field.lang,
      authority,
    )
  }
}

function addElements(item: Field, parent: Field): void {
  const inherited = parent.lang
  let previous: Field | undefined
  let name = ''
  for (const field of parent.children) {
    // Fields come in runs of one name, and resolving a namespace is the slow part.
    const isAsBefore =
      previous?.name === field.name &&
      previous.prefix === field.prefix &&
      previous.attributes === field.attributes
    if (!isAsBefore) name = canonicalName(`${schemaOf(field)}.${field.name}`)
    previous = field
    if (name.startsWith('onedcx.')) addElements(item, field)
    else add(item, name, field, field.attributes['xml:lang'] ?? inherited)
  }
}

/** A hand-written file may leave its namespaces undeclared, and then the prefix has to tell. */
function schemaOf({ namespace, prefix }: Field): string {
  if (!namespace) return prefix || 'dc'
  if (DC.test(namespace)) return 'dc'
  if (DCTERMS.test(namespace)) return 'dcterms'
  if (namespace === ONE_DCX) return 'onedcx'
  return /^(?:dc|dcterms|)$/i.test(prefix) ? 'other' : prefix
}

function addProperties(item: Field, record: Field): void {
  for (const field of (record.named('metadata')[0] ?? record).children) {
    const name = canonicalName(field.name.replace(':', '.'))
    const [value] = field.named('value')
    if (value)
      add(item, name, value, field.get('language') ?? field.get('lang'), field.get('authority'))
    else if (field.children.length === 0) add(item, name, field)
  }
}

/** Some repositories copy their authors to `dc.creator`. Namesakes in one field are two people. */
function withoutRepeatedAuthors(item: Field): Field {
  const nameOf = (field: Field): string => normalise(field.ownText)
  if (item.named('dc.creator').length === 0) return item
  const authors = new Set(item.named('dc.contributor.author').map(nameOf))
  if (authors.size > 0)
    item.remove((field) => field.name === 'dc.creator' && authors.has(nameOf(field)))
  return item
}

/** The fields in which a repository keeps an item's DOI. */
export function dublinCoreIdentifiers(item: Field): string[] {
  return ['dc.identifier', 'dc.identifier.doi', 'dc.identifier.uri'].flatMap((name) =>
    item.named(name).map(({ text }) => text),
  )
}
