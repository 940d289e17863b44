import type { SourceFormat } from '../engine/crosswalk.js'
import { Field, NO_ATTRIBUTES } from '../source/field.js'
import { fieldCounter, type Limits, tooDeep } from '../source/limits.js'
import { textOf } from '../source/object-reader.js'
import type { Work } from '../source/turns.js'
import { isNode, type JsonLdContext, listOf, type Node, SCHEMA_ORG } from './context.js'
import { type Described, Graph } from './graph.js'

export const SCHEMA_ORG_FORMAT: SourceFormat = {
  formatIds: ['science-on-schema.org/Dataset;ld+json'],
  object: (source) =>
    usesSchemaOrg(source) || listOf(source['@graph']).slice(0, 100).some(usesSchemaOrg),
  readObject,
  doiAt: '@id',
}

function usesSchemaOrg(node: unknown): boolean {
  if (!isNode(node)) return false
  const addresses = listOf(node['@context'])
    .slice(0, 20)
    .flatMap((part) => (isNode(part) ? Object.values(part) : [part]))
  return [...addresses, ...listOf(node['@type']).slice(0, 20)].some(
    (address) => typeof address === 'string' && SCHEMA_ORG.test(address),
  )
}

function* readObject(source: object, limits: Limits): Work<Field> {
  const graph = new Graph(limits)
  yield* graph.add(source)
  const work = yield* graph.mainWork()
  const { language } = work.context
  const record = new Field('record', language ? { 'xml:lang': language } : NO_ATTRIBUTES)
  record.isRecord = true
  const reader = new NodeReader(graph, limits)
  yield* reader.fill(record, work, 1, MAX_REFERENCES)

  const id = work.context.idOf(work.node)
  const isTheWork = (item: unknown): boolean =>
    item === work.node || (id !== undefined && work.context.idOf(item) === id)
  for (const { node, context } of graph.grants) {
    yield
    if (!context.valuesOf(node, 'fundedItem').some(isTheWork)) continue
    yield* reader.fill(record.add('funding'), { node, context }, 2, MAX_REFERENCES)
  }
  return record
}

/** Enough for a role, its person, their employer and its identifier. */
const MAX_REFERENCES = 4

/** Where a text may be the `@id` of a node. Elsewhere it is a value, unless it names a blank node. */
const TAKES_NODES = new Set([
  ...['creator', 'author', 'contributor', 'editor', 'publisher', 'provider', 'affiliation'],
  ...['funder', 'funding', 'spatialCoverage', 'geo', 'distribution'],
])

/** These lead back to the work, or to all of a catalogue's other works. */
const NOT_READ = new Set(['@context', 'fundedItem', 'dataset'])

/** Makes fields of nodes, with lists and values unwrapped, and references replaced by their nodes. */
class NodeReader {
  readonly #open = new Set<Node>()
  readonly #countField: () => number

  constructor(
    private readonly graph: Graph,
    private readonly limits: Limits,
  ) {
    this.#countField = fieldCounter(limits)
  }

  *fill(field: Field, { node, context }: Described, depth: number, references: number): Work {
    this.#open.add(node)
    for (const key of Object.keys(node)) {
      const name = context.nameOf(key)
      const written = node[key]
      if (NOT_READ.has(name) && field.name !== '@reverse') continue
      const value =
        isNode(written) && context.isLanguageMap(key)
          ? Object.entries(written).map(([tag, text]) => ({ '@language': tag, '@value': text }))
          : written
      yield* this.#add(field, name, value, context, depth + 1, references)
    }
    this.#open.delete(node)
  }

  *#add(
    parent: Field,
    name: string,
    value: unknown,
    around: JsonLdContext,
    depth: number,
    references: number,
  ): Work {
    if (depth > this.limits.depth) throw tooDeep(this.limits)
    for (const item of listOf(value)) {
      if (this.#countField() % 16 === 0) yield
      if (item === null || item === undefined) continue
      const text = textOf(item)
      const target = references > 0 ? this.#targetOf(item, name, around) : undefined
      if (target) {
        // What another work says of its own parties and parts is not followed further.
        const left = target.context.typesOf(target.node).includes('Dataset')
          ? Math.min(1, references - 1)
          : references - 1
        yield* this.fill(parent.add(name), target, depth, left)
      } else if (text !== undefined) parent.add(name, name === '@type' ? around.typeOf(text) : text)
      else if (!isNode(item)) yield* this.#add(parent, name, item, around, depth + 1, references)
      else if ('@value' in item) addValue(parent, name, item)
      else if ('@list' in item || '@set' in item)
        yield* this.#add(parent, name, item['@list'] ?? item['@set'], around, depth + 1, references)
      else
        yield* this.fill(
          parent.add(name),
          { node: item, context: around.within(item) },
          depth,
          references,
        )
    }
  }

  #targetOf(item: unknown, name: string, context: JsonLdContext): Described | undefined {
    const isReference = isNode(item)
      ? Object.keys(item).every((key) => /^@(?:id|type)$/.test(context.nameOf(key)))
      : typeof item === 'string' &&
        name !== '@id' &&
        (TAKES_NODES.has(name) || item.startsWith('_:'))
    const target = isReference ? this.graph.byId.get(context.idOf(item) ?? '') : undefined
    return target && target.node !== item && !this.#open.has(target.node) ? target : undefined
  }
}

/** A name or a description in another language than the one before it is its translation. */
function addValue(parent: Field, name: string, { '@value': value, '@language': tag }: Node): void {
  const text = textOf(value ?? '') ?? ''
  if (typeof tag !== 'string') return void parent.add(name, text)
  const last = parent.content.at(-1)
  const isTranslation =
    (name === 'name' || name === 'description') &&
    last instanceof Field &&
    last.name === name &&
    last.lang !== tag &&
    last.translations.length < 50
  if (!isTranslation) return void parent.add(name, text, { 'xml:lang': tag })
  const translation = new Field(name, { 'xml:lang': tag }, parent)
  translation.append(text)
  last.translations = [...last.translations, translation]
}
