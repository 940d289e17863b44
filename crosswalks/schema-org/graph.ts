import { CrosswalkError, severalRecords } from '../error.js'
import { fieldCounter, type Limits, tooDeep } from '../source/limits.js'
import type { Work } from '../source/turns.js'
import { isNode, JsonLdContext, type Node } from './context.js'
import { GENERAL_TYPES } from './types.js'

/** A node, with the context that its keys are read in. */
export interface Described {
  node: Node
  context: JsonLdContext
}

/** The keys under which a page, a catalogue or a grant holds the work that it is about. */
const HOLDS_THE_WORK = new Set([
  'mainEntity',
  'about',
  'dataset',
  'itemListElement',
  'item',
  'fundedItem',
])

const CITES = [
  'citation',
  'isBasedOn',
  'sameAs',
  'subjectOf',
  'prov:wasDerivedFrom',
  'prov:wasRevisionOf',
]

/** The nodes of a JSON-LD document. */
export class Graph {
  /** The fullest description of each `@id`. */
  readonly byId = new Map<string, Described & { keys: number }>()
  readonly grants: Described[] = []
  readonly #datasets: Described[] = []
  readonly #otherWorks: Described[] = []
  readonly #limits: Limits
  readonly #countField: () => number

  constructor(limits: Limits) {
    this.#limits = limits
    this.#countField = fieldCounter(limits)
  }

  /** `isOuter` holds for what is not part of another thing's description. */
  *add(value: object, around = new JsonLdContext(), isOuter = true, depth = 1): Work {
    if (depth > this.#limits.depth) throw tooDeep(this.#limits)
    if (!isNode(value)) {
      for (const item of value as unknown[]) {
        if (this.#countField() % 16 === 0) yield
        if (typeof item === 'object' && item)
          yield* this.add(item, around, isOuter, Array.isArray(item) ? depth + 1 : depth)
      }
      return
    }
    const context = around.within(value)
    const described = { node: value, context }
    const keys = Object.keys(value)
    const id = context.idOf(value)
    if (id && keys.length > (this.byId.get(id)?.keys ?? 1))
      this.byId.set(id, { ...described, keys: keys.length })
    const types = isOuter ? context.typesOf(value) : []
    const isDataset = types.includes('Dataset')
    const isWork = types.some((type) => GENERAL_TYPES.has(type))
    if (isWork) (isDataset ? this.#datasets : this.#otherWorks).push(described)

    for (const key of keys) {
      if (this.#countField() % 16 === 0) yield
      const [name, part] = [context.nameOf(key), value[key]]
      if (name === 'fundedItem') this.grants.push(described)
      if (typeof part !== 'object' || !part || name === '@context') continue
      const holdsWork = isOuter && (name === '@graph' || (!isWork && HOLDS_THE_WORK.has(name)))
      yield* this.add(part, context, holdsWork, depth + 1)
    }
  }

  /** The one work that the document describes: not a mere mention, a source or another's part. */
  *mainWork(): Work<Described> {
    const works = this.#datasets.length > 0 ? this.#datasets : this.#otherWorks
    const ids = new Set<string | undefined>()
    const secondary = new Set<string | undefined>()
    const described: Described[] = []
    for (const work of works) {
      yield
      const { node, context } = work
      const id = context.idOf(node)
      if (id !== undefined && (ids.has(id) || this.byId.get(id)?.node !== node)) continue
      const has = (name: string): boolean => context.valuesOf(node, name).length > 0
      if (works.length > 1 && !['description', 'creator', 'author', 'hasPart'].some(has)) continue
      described.push(work)
      if (id !== undefined) ids.add(id)
      for (const name of ['hasPart', ...CITES]) {
        for (const other of context.valuesOf(node, name)) {
          yield
          if (context.idOf(other) !== id) secondary.add(context.idOf(other))
        }
      }
    }
    secondary.delete(undefined)
    const main: Described[] = []
    for (const work of described) {
      yield
      const { node, context } = work
      const isPart = context
        .valuesOf(node, 'isPartOf')
        .some((whole) => ids.has(context.idOf(whole)))
      if (!isPart && !secondary.has(context.idOf(node))) main.push(work)
    }
    const [work, ...others] = [main, described, works].find(({ length }) => length > 0) ?? []
    if (!work)
      throw new CrosswalkError(
        'NO_RECORD',
        'the JSON-LD describes no dataset; give it a node of the @type Dataset',
      )
    if (others.length > 0) throw severalRecords(others.length + 1)
    return work
  }
}
