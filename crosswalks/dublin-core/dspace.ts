import type { Attributes, Field } from '../source/field.js'
import type { Work } from '../source/turns.js'
import { namesNoLanguage, readLanguage } from '../values/languages.js'
import { remember } from '../values/remember.js'
import { LANGUAGE_QUALIFIERS, READ_FIELDS } from './field-names.js'

/** Adds one field of the item, named as the source names it. True where it is time to yield. */
export type AddField = (
  name: string,
  from: Field | string,
  lang?: string,
  authority?: string,
) => boolean

interface DimTag {
  name: string
  lang: string | undefined
  authority: string | undefined
}

/** For records whose schema is `dc`. The parser shares and freezes the attributes of a tag that it knows. */
const knownTags = new WeakMap<Attributes, DimTag>()

function readDimTag(attributes: Attributes, schema: string): DimTag | undefined {
  const known = schema === 'dc' ? knownTags.get(attributes) : undefined
  if (known) return known
  const { mdschema, element, qualifier, lang, language, authority } = attributes
  if (element === undefined) return undefined
  const refinement = qualifier?.trim()
  const ending = refinement && refinement !== 'none' ? `.${refinement}` : ''
  const name = `${(mdschema ?? schema).trim() || 'dc'}.${element.trim()}${ending}`
  const tag = { name, lang: lang ?? language ?? attributes['xml:lang'], authority }
  if (schema === 'dc' && Object.isFrozen(attributes)) knownTags.set(attributes, tag)
  return tag
}

/** DIM and the Simple Archive Format. */
export function* readDim(record: Field, add: AddField): Work {
  const { content, attributes, lang: inherited } = record
  const { schema = 'dc' } = attributes
  for (let index = 0; index < content.length; index++) {
    const field = content[index] as Field | string
    if (typeof field === 'string') continue
    const tag = readDimTag(field.attributes, schema)
    if (tag && add(tag.name, field, tag.lang ?? inherited, tag.authority)) yield
  }
}

const nameOf = (field: Field): string => field.attributes.name?.trim() ?? ''
const xoaiChild = (parent: Field, kind: string, name: string): Field | undefined =>
  parent.named(kind).find((child) => nameOf(child) === name)

/** LA Referencia's harvester keeps OpenAIRE's elements in `xoai`, with no level for the language. */
const OPENAIRE_FIELDS = new Map(
  Object.entries({
    'datacite.titles.title': 'dc.title',
    'datacite.creators.creator.creatorName': 'dc.creator',
    'datacite.subjects.subject': 'dc.subject',
    'datacite.dates.date.Issued': 'dc.date.issued',
    'datacite.identifier': 'dc.identifier',
    'datacite.rights': 'dc.rights',
    'dc.description': 'dc.description',
    'dc.language': 'dc.language',
    'dc.publisher': 'dc.publisher',
    'oaire.resourceType': 'oaire.resourcetype',
    'oaire.fundingReferences.fundingReference.funderName': 'oaire.fundername',
    'oaire.fundingReferences.fundingReference.awardNumber': 'oaire.awardnumber',
  }),
)

/** The field at a path whose last step is an element or a qualifier, and no language. */
const nameWithoutLanguage = remember((path): string | undefined => {
  const known = OPENAIRE_FIELDS.get(path)
  if (known) return known
  const steps = path.split('.')
  const last = steps.at(-1) as string
  if (steps.length === 2) return path
  if (steps.length > 3 || LANGUAGE_QUALIFIERS.has(last)) return undefined
  const isWord = /^[a-z]{4,}$/i.test(last) && !namesNoLanguage(last) && !readLanguage(last)
  return isWord || (READ_FIELDS.has(path) && last !== 'other') ? path : undefined
})

/** `xoai` nests elements by schema, element, qualifier if there is one, and language. */
export function* readXoai(record: Field, add: AddField): Work {
  function* visit(element: Field, path: string): Work {
    const fields = element.named('field')
    for (const [index, field] of fields.entries()) {
      if (nameOf(field) !== 'value') continue
      const next = fields[index + 1]
      const authority = next && nameOf(next) === 'authority' ? next.text : undefined
      const flat = nameWithoutLanguage(`${path}.${nameOf(element)}`)
      if (flat) {
        if (add(flat, field, undefined, authority)) yield
      } else if (
        add(path, field, nameOf(element) === 'none' ? undefined : nameOf(element), authority)
      )
        yield
    }
    for (const child of element.named('element'))
      yield* visit(child, path ? `${path}.${nameOf(element)}` : nameOf(element))
  }
  for (const schema of record.named('element')) {
    if (nameOf(schema) === 'others') {
      const status = xoaiChild(schema, 'element', 'access-status')
      const valueOf = (name: string): string | undefined =>
        status && xoaiChild(status, 'field', name)?.text
      addAccess(valueOf('value'), valueOf('embargo'), add)
    } else if (nameOf(schema) === 'bundles') {
      const original = schema
        .named('element')
        .find((bundle) => xoaiChild(bundle, 'field', 'name')?.text === 'ORIGINAL')
      const files = original?.all('element/element') ?? []
      const part = (name: string) => (file: Field) => xoaiChild(file, 'field', name)?.text
      addFiles(files.map(part('size')), files.map(part('format')), add)
    } else yield* visit(schema, '')
  }
}

/** An item of the REST API of DSpace 7 and later, of that of 5 and 6, or fields as an object. */
export function* readProperties(record: Field, add: AddField): Work {
  const metadata = record.named('metadata')
  const isList = metadata.some((entry) => entry.named('key').length > 0)
  for (const field of isList ? metadata : (metadata[0] ?? record).children) {
    const name = isList ? (field.get('key') ?? '') : field.name.replace(':', '.')
    const [value] = field.named('value')
    if (value) add(name, value, field.get('language') ?? field.get('lang'), field.get('authority'))
    else if (field.children.length === 0) add(name, field)
    yield
  }

  const [access] = [...record.all('_embedded/accessStatus'), ...record.named('accessStatus')]
  addAccess(access?.get('status'), access?.get('embargoDate'), add)
  const original = record
    .all('_embedded/bundles/_embedded/bundles')
    .find((bundle) => bundle.get('name') === 'ORIGINAL')
  const files =
    original?.all('_embedded/bitstreams/_embedded/bitstreams') ??
    record.named('bitstreams').filter((file) => file.get('bundleName') === 'ORIGINAL')
  // An embedded list is one page, and the sum of a page is not the item's size.
  const isWhole =
    Number(original?.get('_embedded/bitstreams/page/totalElements') ?? 0) <= files.length
  addFiles(
    isWhole ? files.map((file) => file.get('sizeBytes')) : [],
    files.map((file) => file.get('_embedded/format/mimetype') ?? file.get('mimeType')),
    add,
  )
}

function addAccess(
  status: string | undefined,
  embargoEnd: string | undefined,
  add: AddField,
): void {
  if (status && status !== 'unknown') add('others.access-status', status)
  if (status === 'embargo' && embargoEnd) add('dc.date.embargoend', embargoEnd)
}

function addFiles(
  sizes: (string | undefined)[],
  types: (string | undefined)[],
  add: AddField,
): void {
  const bytes = sizes.reduce((sum, size) => sum + Number(size), 0)
  if (bytes > 0) add('dc.format.extent', `${bytes} bytes`)
  for (const type of new Set(types))
    if (type && type !== 'application/octet-stream') add('dc.format.mimetype', type)
}
