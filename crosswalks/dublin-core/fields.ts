import type { SourceFormat } from '../engine/crosswalk.js'
import { CrosswalkError } from '../error.js'
import { Field, NO_ATTRIBUTES } from '../source/field.js'
import { inTurns, type Work } from '../source/turns.js'
import { interned, remember } from '../values/remember.js'
import { normalise } from '../values/text.js'
import { type AddField, readDim, readProperties, readXoai } from './dspace.js'
import { indexEntities } from './entities.js'

const DC = /^https?:\/\/purl\.org\/dc\/elements\//
const DCTERMS = /^https?:\/\/purl\.org\/dc\/terms/
const RECORD_ELEMENTS = new Set(['dim', 'dublin_core', 'dc', 'qualifieddc', 'simpledc'])
const ONE_DCX = 'http://ns.dataone.org/metadata/schema/onedcx/v1.0'
const XOAI = 'http://www.lyncode.com/xoai'

/** Room for 40,000 authors, each with an ORCID iD and an affiliation. */
const MAX_FIELDS = 150_000
const MANY_FIELDS = 1000
/** Yielding after every field would slow ordinary items down. */
const FIELDS_PER_STEP = 16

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

const DC_KEY = /^dc(?:terms)?[.:]/i

const hasDcKey = (source: unknown): boolean =>
  typeof source === 'object' &&
  source !== null &&
  (Array.isArray(source)
    ? source.some(
        (entry: { key?: unknown } | null) =>
          typeof entry?.key === 'string' && DC_KEY.test(entry.key),
      )
    : Object.keys(source).some((key) => DC_KEY.test(key)))

const declaresDublinCore = ({ attributes }: Field): boolean =>
  attributes !== NO_ATTRIBUTES &&
  Object.values(attributes).some(
    (value = '') => value === ONE_DCX || value === XOAI || DC.test(value) || DCTERMS.test(value),
  )

/** Every way of writing Dublin Core becomes one flat list of fields, named `dc.element.qualifier`. */
export const DUBLIN_CORE_FORMAT: SourceFormat = {
  formatIds: [
    /^(?:dim|saf|xoai|q?dc|dcterms|oai[-_]?dc|(?:qualified[-_ ]?)?dublin[-_ ]?core|dspace(?:[-_ ](?:dim|item|saf|rest))?)$/i,
    /^https?:\/\/www\.dspace\.org\/xmlns\/dspace\/dim/,
    /^https?:\/\/www\.openarchives\.org\/OAI\/2\.0\/oai_dc/,
    /^https?:\/\/(?:purl\.org\/dc|dublincore\.org)\//,
    ONE_DCX,
    XOAI,
  ],
  xml: (element) =>
    RECORD_ELEMENTS.has(element.name) ||
    (element.name === 'metadata' && declaresDublinCore(element)),
  object: (source) => hasDcKey(source) || hasDcKey(source.metadata),
  select: () => ({ outline: true, isList: true }),

  prepareRoot: (record) => inTurns(flatten(record)),
}

function* flatten(record: Field): Work<Field> {
  const item = new Field('item', NO_ATTRIBUTES, undefined, record.line)
  item.isRecord = true
  const add = adderTo(item)
  if (record.content.length > 2 * MAX_FIELDS + 1) throw tooManyFields()
  if (record.line === undefined) yield* readProperties(record, add)
  else if (record.name === 'dim' || record.name === 'dublin_core') yield* readDim(record, add)
  else if (record.namespace === XOAI) yield* readXoai(record, add)
  else yield* addElements(record, add)
  if (item.named('dc.creator').length > 0) yield* removeRepeatedAuthors(item)
  if (item.content.length > MANY_FIELDS) yield* indexEntities(item)
  return item
}

function tooManyFields(): CrosswalkError {
  const message = `the item has more than ${MAX_FIELDS} fields; credit a group in place of its members`
  return new CrosswalkError('LIMIT_EXCEEDED', message)
}

/** A value that says by its own beginning which qualified field it belongs in. */
const LABELLED_DATE =
  /^(?:info:eu-repo\/date\/(embargoEnd|issued|available|accepted|created|submitted|updated)\/|(issued|available|accepted|created|submitted|updated): ?)/i
const GRANT = /^info:eu-repo\/grantAgreement\//i
const MAY_HOLD_OPENAIRE = /^dc\.(?:date|relation|rights|description|identifier)\b/

function adderTo(item: Field): AddField {
  let [lastWritten, lastName] = ['', '']
  return (written, from, lang, authority) => {
    let text = (typeof from === 'string' ? from : from.rawText).trim()
    // CONTENTdm ends a list with a semicolon, even a list of one.
    if (text.endsWith(';') && !/&#?\w{1,32};$/.test(text.slice(-40)))
      text = text.slice(0, -1).trimEnd()
    if (text === '') return false
    if (item.content.length >= MAX_FIELDS) throw tooManyFields()
    if (written !== lastWritten) lastName = canonicalName((lastWritten = written))
    let name = lastName
    if (name === 'dc.date' || (text.startsWith('info:') && MAY_HOLD_OPENAIRE.test(name))) {
      const [label, term, word] = LABELLED_DATE.exec(text) ?? []
      if (label)
        [name, text] = [`dc.date.${(term ?? word ?? '').toLowerCase()}`, text.slice(label.length)]
      else if (GRANT.test(text)) name = 'dc.relation.projectid'
    }
    const attributes = lang || authority ? { 'xml:lang': lang, authority } : NO_ATTRIBUTES
    item.add(name, text, attributes, typeof from === 'string' ? undefined : from.line)
    return item.content.length % FIELDS_PER_STEP === 0
  }
}

/** Remembered, so that fields of one name share one string, which is quick to compare and look up. */
export const canonicalName = remember((written) => {
  const name = written.toLowerCase()
  if (!name.startsWith('dcterms.')) return interned(name)
  const term = name.slice('dcterms.'.length)
  return interned(`dc.${TERMS.get(term) ?? term}`)
})

const nameInDc = remember((element) => canonicalName(`dc.${element}`))

function* addElements(parent: Field, add: AddField): Work {
  const inherited = parent.lang
  let previous: Field | undefined
  let schema = ''
  let name = ''
  for (let index = 0; index < parent.content.length; index++) {
    const field = parent.content[index] as Field | string
    if (typeof field === 'string') continue
    // Fields come in runs of one name, and resolving a namespace is the slow part.
    const isAsBefore =
      previous?.name === field.name &&
      previous.prefix === field.prefix &&
      previous.attributes === field.attributes
    if (!isAsBefore) {
      schema = schemaOf(field)
      name = schema === 'dc' ? nameInDc(field.name) : `${schema}.${field.name}`
    }
    previous = field
    if (schema === 'onedcx') yield* addElements(field, add)
    else if (add(name, field, field.attributes['xml:lang'] ?? inherited)) yield
  }
}

/** A hand-written file may leave its namespaces undeclared, and then the prefix has to tell. */
function schemaOf({ namespace, prefix }: Field): string {
  if (!namespace) return prefix || 'dc'
  return schemaAt(namespace) ?? (/^(?:dc|dcterms|)$/i.test(prefix) ? 'other' : prefix)
}

const schemaAt = remember((namespace) => {
  if (DC.test(namespace)) return 'dc'
  if (DCTERMS.test(namespace)) return 'dcterms'
  return namespace === ONE_DCX ? 'onedcx' : undefined
})

/** Some repositories copy their authors to `dc.creator`. Namesakes in one field are two people. */
function* removeRepeatedAuthors(item: Field): Work {
  const authors = new Set<string>()
  for (const { ownText } of item.named('dc.contributor.author')) {
    authors.add(normalise(ownText))
    yield
  }
  if (authors.size === 0) return
  const repeated = new Set<Field>()
  for (const field of item.named('dc.creator')) {
    if (authors.has(normalise(field.ownText))) repeated.add(field)
    yield
  }
  if (repeated.size > 0) item.remove((field) => repeated.has(field))
}

/** The fields in which a repository keeps an item's DOI. */
export function dublinCoreIdentifiers(item: Field): string[] {
  const identifiers: string[] = []
  for (const name of ['dc.identifier', 'dc.identifier.doi', 'dc.identifier.uri'])
    for (const { text } of item.named(name)) if (identifiers.push(text) >= 1000) return identifiers
  return identifiers
}
