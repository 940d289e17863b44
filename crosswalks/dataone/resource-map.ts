import { CrosswalkError } from '../error.js'
import type { Field } from '../source/field.js'
import type { Limits } from '../source/limits.js'
import type { Document } from '../source/read-text.js'
import { readXmlDocument } from './document.js'

export interface ResourceMap {
  /** The map's own identifier, where it states one. */
  id?: string
  /** The identifiers of what it aggregates, in document order. */
  members: string[]
  /** Which metadata object documents which data object. */
  documents: { metadata: string; data: string }[]
}

const ORE = 'http://www.openarchives.org/ore/terms/'
const CITO = 'http://purl.org/spar/cito/'
const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#'
const IDENTIFIER = 'http://purl.org/dc/terms/identifier'

/** The subject and object of each statement, by its predicate. */
type Statements = Map<string, [subject: string, object: string][]>

/** Reads an OAI-ORE resource map in RDF/XML, as DataONE writes them. */
export async function readResourceMap(
  document: Document,
  options: { limits?: Partial<Limits> } = {},
): Promise<ResourceMap> {
  const root = await readXmlDocument(document, 'RDF', 'an OAI-ORE resource map', options.limits)
  const statements: Statements = new Map()
  for (const node of root.children) addStatements(node, statements)
  const stated = (predicate: string, inverse: string): [string, string][] => [
    ...(statements.get(predicate) ?? []),
    ...(statements.get(inverse) ?? []).map(([subject, object]): [string, string] => [
      object,
      subject,
    ]),
  ]

  const literals = new Map(statements.get(IDENTIFIER))
  const idOf = (uri: string): string => literals.get(uri) || idInUri(uri)
  const aggregated = stated(`${ORE}aggregates`, `${ORE}isAggregatedBy`)
  const described = stated(`${ORE}describes`, `${ORE}isDescribedBy`)
  if (aggregated.length + described.length === 0) {
    throw new CrosswalkError(
      'NO_RECORD',
      'the RDF describes no aggregation; expected ore:describes or ore:aggregates',
    )
  }

  // A map may also mention the packages that it lies in, or that lie in it.
  const aggregations = new Set(
    statements.get(`${ORE}aggregates`)?.map(([aggregation]) => aggregation),
  )
  const own = described.find(([, aggregation]) => aggregations.has(aggregation)) ?? described[0]
  const ownMembers = aggregated.filter(([aggregation]) => aggregation === own?.[1])
  const members = (ownMembers.length > 0 ? ownMembers : aggregated).map(([, member]) =>
    idOf(member),
  )

  const pairs = stated(`${CITO}documents`, `${CITO}isDocumentedBy`).map((pair) => pair.map(idOf))
  const documents = new Map(
    pairs.map(([metadata = '', data = '']) => [`${metadata}\n${data}`, { metadata, data }]),
  )
  return {
    ...(own && { id: idOf(own[0]) }),
    members: [...new Set(members)],
    documents: [...documents.values()],
  }
}

/** Adds what a node element states, nested nodes included, and returns the node's name. */
function addStatements(node: Field, statements: Statements): string {
  const subject =
    rdfAttribute(node, 'about') ?? rdfAttribute(node, 'nodeID') ?? rdfAttribute(node, 'ID') ?? ''
  for (const property of node.children) {
    const [nested] = property.children
    const object =
      rdfAttribute(property, 'resource') ??
      rdfAttribute(property, 'nodeID') ??
      (nested ? addStatements(nested, statements) : property.rawText.trim())
    const predicate = `${property.namespace}${property.name}`
    const known = statements.get(predicate)
    if (known) known.push([subject, object])
    else statements.set(predicate, [[subject, object]])
  }
  return subject
}

function rdfAttribute(field: Field, name: string): string | undefined {
  for (const key in field.attributes) {
    if (
      key === name ||
      (key.endsWith(`:${name}`) && field.resolve(key.slice(0, -name.length - 1)) === RDF)
    ) {
      return field.attributes[key]?.trim()
    }
  }
  return undefined
}

/** A member with no `dcterms:identifier` has its id at the end of its URI, encoded or not. */
function idInUri(uri: string): string {
  const encoded = /\/v\d\/(?:resolve|object)\/(.+)$/.exec(uri)?.[1]
  if (encoded === undefined && /^https?:\/\//.test(uri)) return uri
  try {
    return decodeURIComponent(encoded ?? uri)
  } catch {
    return encoded ?? uri
  }
}
