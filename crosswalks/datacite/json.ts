import { severalRecords } from '../error.js'
import { RESOURCE, type Shape, type Slot } from '../record/schema.js'
import { Field, NO_ATTRIBUTES } from '../source/field.js'
import type { Work } from '../source/turns.js'

/** Other names that DataCite's JSON has, or had, for a part. */
const ALIASES: Record<string, string[]> = {
  resourceType: ['types'],
  alternateIdentifiers: ['identifiers'],
  alternateIdentifier: ['identifier'],
  alternateIdentifierType: ['identifierType'],
  affiliation: ['affiliations'],
  name: ['creatorName', 'contributorName'],
  schemeUri: ['schemeURI'],
  valueUri: ['valueURI'],
  rightsUri: ['rightsURI'],
  awardUri: ['awardURI'],
}

const NO_FIELDS: readonly Field[] = []

/** A DOI's attributes: bare, or in the envelope of the REST API. */
export function isDataCiteJson(source: Readonly<Record<string, unknown>>): boolean {
  if (Array.isArray(source.creators) || Array.isArray(source.titles)) return true
  const inner = [source.data ?? source.attributes].flat()[0]
  return typeof inner === 'object' && inner !== null && inner !== source && isAttributes(inner)
}

function isAttributes(inner: object): boolean {
  const { creators, titles } = ('attributes' in inner ? (inner.attributes ?? {}) : inner) as Record<
    string,
    unknown
  >
  return Array.isArray(creators) || Array.isArray(titles)
}

/** Gives DataCite JSON the shape of DataCite XML, so that one set of rules reads both. */
export function* fromJson(json: Field): Work<Field> {
  const dois = json.named('data')
  if (dois.length > 1) throw severalRecords(dois.length)
  const doi = dois[0] ?? json
  const attributes = doi.named('attributes')[0] ?? doi
  const resource = new Field('resource', NO_ATTRIBUTES)
  resource.isRecord = true
  resource.add('identifier', attributes.get('doi') ?? doi.get('id'))
  yield* copyParts(attributes, resource, RESOURCE)
  return resource
}

function* copyParts(from: Field, to: Field, shape: Shape): Work {
  const copied = new Set(['doi'])
  for (const slot of shape.slots) {
    const { key } = slot
    const names = [key, ...(ALIASES[key] ?? [])]
    for (const name of names) copied.add(name)
    const values =
      key === 'geoLocationPolygons'
        ? polygonsOf(from)
        : NO_FIELDS.concat(...names.map((name) => from.named(name)))
    for (const value of values) yield* copyValue(value, to, slot)
  }
  // In an element that holds text, anything more would become part of that text.
  if (shape.slots.some(({ at }) => at === '.')) return
  // What is left has no rule, unless a maintainer adds one, and `--explain` lists it.
  for (const field of from.children) {
    if (!copied.has(field.name) && !field.name.startsWith('geoLocationPolygon')) to.append(field)
  }
}

function* copyValue(value: Field, parent: Field, { at, holds, atLeast }: Slot): Work {
  yield
  const steps = at === '.' ? [] : at.split('/')
  let element = parent
  for (const [index, step] of steps.entries()) {
    if (step.startsWith('@')) {
      Object.assign(element.attributes, { [step.slice(1)]: value.text })
      return
    }
    const isItem = atLeast !== undefined && index === steps.length - 1
    const existing = isItem ? undefined : element.children.find(({ name }) => name === step)
    element = existing ?? element.add(step, undefined, {})
  }
  // A publisher or an affiliation may be given by its name alone.
  if (typeof holds === 'function' || value.children.length === 0) element.append(value.rawText)
  else yield* copyParts(value, element, holds)
}

/** The JSON lists a polygon's points one by one, where the record model groups them. */
function polygonsOf(location: Field): Field[] {
  const polygons = [...location.named('geoLocationPolygons')]
  let open: Field | undefined
  for (const entry of location.named('geoLocationPolygon')) {
    for (const point of entry.children) {
      if (!open || (point.name !== 'inPolygonPoint' && isClosed(open))) {
        polygons.push((open = new Field('polygon', NO_ATTRIBUTES)))
      }
      const copy = open.add(point.name === 'inPolygonPoint' ? point.name : 'polygonPoints')
      copy.content = point.content
    }
  }
  return polygons
}

function isClosed({ content }: Field): boolean {
  const [start, end] = [content[0] as Field, content.at(-1) as Field]
  const place = (point: Field): string =>
    `${point.get('pointLongitude')} ${point.get('pointLatitude')}`
  return content.length >= 4 && (end.name === 'inPolygonPoint' || place(start) === place(end))
}
