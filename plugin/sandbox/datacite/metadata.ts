// DataCite keeps a record twice, as XML and as JSON, and the two can come apart.
import { parseDoi } from '../../../crosswalks/doi.js'
import {
  type Element,
  elementsOf,
  parseDocument,
  select,
  textOf,
  writeElement,
} from '../document.js'
import type { Entry } from '../record-store.js'
import { KERNEL_4 } from '../schema.js'
import { refusal } from './errors.js'

export type Attributes = Record<string, unknown>

export const LISTS = [
  ...['creators', 'titles', 'contributors', 'descriptions', 'dates', 'identifiers', 'subjects'],
  ...['relatedIdentifiers', 'relatedItems', 'fundingReferences', 'geoLocations', 'rightsList'],
]
const RETAINED = ['language', 'version']
const PROPERTIES = [
  ...LISTS,
  ...RETAINED,
  ...['publisher', 'publicationYear', 'types', 'sizes', 'formats', 'schemaVersion'],
]

export function rootOf(xml: string | null): Element | null {
  try {
    return xml === null ? null : parseDocument(xml)
  } catch {
    return null
  }
}

/** The JSON view. Of the XML, it holds the mandatory properties, the language and the version. */
export function propertiesOf({ xml, properties }: Pick<Entry, 'xml' | 'properties'>): Attributes {
  const root = rootOf(xml)
  const all = (path: string): Element[] => (root ? select(root, path) : [])
  const text = (path: string): string | null => textOf(all(path)[0]).trim() || null
  return {
    creators: all('creators/creator/creatorName').map((name) => ({ name: textOf(name) })),
    titles: all('titles/title').map((title) => ({ title: textOf(title) })),
    publisher: text('publisher'),
    publicationYear: Number(text('publicationYear')) || null,
    types: { resourceTypeGeneral: all('resourceType')[0]?.attributes.resourceTypeGeneral },
    language: text('language')?.replace(/-.*/, '') ?? null,
    version: text('version'),
    ...properties,
  }
}

/** DataCite's merge rules. */
export function mergeMetadata(entry: Entry, sent: Attributes): Pick<Entry, 'xml' | 'properties'> {
  const document =
    typeof sent.xml === 'string' && sent.xml ? Buffer.from(sent.xml, 'base64').toString() : null
  const given = PROPERTIES.filter((name) => name in sent)
  const properties = document === null ? { ...entry.properties } : retainedValues(entry, document)
  for (const name of given) {
    if (document !== null && sent[name] === null) delete properties[name]
    else properties[name] = sent[name]
  }

  const xml = document ?? entry.xml
  if (given.length === 0) {
    return { xml: document === null ? xml : withIdentifier(document, sent.doi), properties }
  }
  // The server takes this value before its own `true`, unless Ruby counts it as false.
  if (sent.regenerate === 'false') return { xml, properties }
  return { xml: regenerate({ doi: entry.doi, xml, properties }), properties }
}

function retainedValues(entry: Entry, document: string): Attributes {
  const before = propertiesOf(entry)
  const after = propertiesOf({ xml: document, properties: {} })
  const absent = RETAINED.filter((name) => after[name] === null)
  return Object.fromEntries(absent.map((name) => [name, before[name]]))
}

/** The identifier comes from the `doi` attribute, never from the path. */
function withIdentifier(document: string, doi: unknown): string {
  const root = rootOf(document)
  if (!root) return document
  const [identifier] = elementsOf(root, 'identifier')
  const name = typeof doi === 'string' ? doi : parseDoi(textOf(identifier))
  if (!name) throw refusal(404)
  if (identifier) identifier.children = [name.toUpperCase()]
  return serialise(root)
}

function regenerate(entry: Pick<Entry, 'doi' | 'xml' | 'properties'>): string {
  const root = rootOf(entry.xml) ?? element('resource', [], { xmlns: KERNEL_4 })
  const put = (name: string, elements: Element[]): void => {
    root.children = [...elementsOf(root).filter(({ local }) => local !== name), ...elements]
  }
  put('identifier', [element('identifier', [entry.doi.toUpperCase()], { identifierType: 'DOI' })])
  for (const [property, value] of Object.entries(entry.properties)) {
    const write = WRITERS[property]
    if (write) put(property === 'types' ? 'resourceType' : property, value ? [write(value)] : [])
  }
  // JSON has room for one polygon in a location.
  for (const location of select(root, 'geoLocations/geoLocation')) {
    const lost = elementsOf(location, 'geoLocationPolygon').slice(1)
    location.children = elementsOf(location).filter((child) => !lost.includes(child))
  }
  return serialise(root)
}

const WRITERS: Record<string, (value: unknown) => Element> = {
  creators: (list) =>
    element(
      'creators',
      [list].flat().map((one) => element('creator', [leaf('creatorName', one, 'name')])),
    ),
  titles: (list) =>
    element(
      'titles',
      [list].flat().map((one) => leaf('title', one, 'title')),
    ),
  types: (types) =>
    element('resourceType', [], { resourceTypeGeneral: member(types, 'resourceTypeGeneral') }),
  publisher: (publisher) => leaf('publisher', publisher, 'name'),
  publicationYear: (year) => leaf('publicationYear', year),
  language: (language) => leaf('language', language),
  version: (version) => leaf('version', version),
}

/** A member of an object, or the value itself where it is text or a number. */
export function member(value: unknown, key = ''): string {
  const found = typeof value === 'object' ? (value as Attributes | null)?.[key] : value
  return typeof found === 'string' || typeof found === 'number' ? String(found) : ''
}

function leaf(name: string, value: unknown, key?: string): Element {
  return element(name, [member(value, key)])
}

function element(name: string, children: Element['children'], attributes = {}): Element {
  return { name, local: name, namespace: KERNEL_4, attributes, children }
}

function serialise(root: Element): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${writeElement(root)}`
}
