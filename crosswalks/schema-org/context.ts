import { looseKey } from '../values/lookup.js'

export type Node = Readonly<Record<string, unknown>>

export const isNode = (value: unknown): value is Node =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export const listOf = (value: unknown): readonly unknown[] =>
  Array.isArray(value) ? value : value === undefined || value === null ? [] : [value]

export const SCHEMA_ORG = /^https?:\/\/(?:www\.)?schema\.org(?:[/#]|$)/
const PROV = /^https?:\/\/www\.w3\.org\/ns\/prov#/

/** No real context is made of more parts. */
const MAX_PARTS = 20

/** What schema.org's own context defines, which is never fetched. */
const BUILT_IN: Node = {
  id: '@id',
  type: '@type',
  schema: 'https://schema.org/',
  prov: 'http://www.w3.org/ns/prov#',
}

/** The inline `@context`s that hold at one place of a JSON-LD document. */
export class JsonLdContext {
  readonly #parts: readonly Node[]
  readonly #names = new Map<string, string>()

  constructor(parts: readonly Node[] = [BUILT_IN]) {
    this.#parts = parts
  }

  /** The context inside a node, which may bring one of its own. */
  within(node: Node): JsonLdContext {
    const own = listOf(node['@context']).slice(0, MAX_PARTS).filter(isNode)
    if (own.length === 0) return this
    return new JsonLdContext([...own.reverse(), ...this.#parts.slice(-MAX_PARTS)])
  }

  get language(): string | undefined {
    return this.#definition('@language')
  }

  /** Whether the key's value is an object with a text for each language. */
  isLanguageMap(key: string): boolean {
    return this.#parts.some((part) => isNode(part[key]) && part[key]['@container'] === '@language')
  }

  /** A key or a type as paths spell it: schema.org's bare, PROV's with `prov:`, others as written. */
  nameOf(written: string): string {
    let name = this.#names.get(written)
    if (name === undefined) {
      const term = this.#definition(written) ?? written
      const colon = term.indexOf(':')
      const start = colon > 0 ? this.#definition(term.slice(0, colon)) : undefined
      const full = start ? `${start.replace(/\.org$/, '.org/')}${term.slice(colon + 1)}` : term
      if (SCHEMA_ORG.test(full)) name = full.replace(SCHEMA_ORG, '')
      else if (PROV.test(full)) name = full.replace(PROV, 'prov:')
      else name = colon === -1 ? term : written
      if (this.#names.size < 1000) this.#names.set(written, name)
    }
    return name
  }

  /** The values of a node's key, however the node spells that key. */
  valuesOf(node: Node, name: string): readonly unknown[] {
    const key = name in node ? name : Object.keys(node).find((key) => this.nameOf(key) === name)
    return key === undefined ? [] : listOf(node[key])
  }

  idOf(value: unknown): string | undefined {
    const [id] = isNode(value) ? this.valuesOf(value, '@id') : [value]
    return typeof id === 'string' ? id : undefined
  }

  /** People write `DataSet` and `dataset` too. */
  typeOf(written: string): string {
    const name = this.nameOf(written.trim())
    return name.length < 12 && looseKey(name.normalize('NFKC')) === 'dataset' ? 'Dataset' : name
  }

  typesOf(node: Node): string[] {
    return this.valuesOf(node, '@type')
      .slice(0, MAX_PARTS)
      .flatMap((type) => (typeof type === 'string' ? this.typeOf(type) : []))
  }

  #definition(term: string): string | undefined {
    const definition = this.#parts.find((part) => Object.hasOwn(part, term))?.[term]
    const meaning = isNode(definition) ? definition['@id'] : definition
    return typeof meaning === 'string' && meaning.length < 2000 ? meaning : undefined
  }
}
