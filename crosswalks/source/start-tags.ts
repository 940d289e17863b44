import { copyOf, interned } from '../values/remember.js'
import { type Attributes, NO_ATTRIBUTES } from './field.js'

export interface StartTag {
  /** With its prefix. */
  readonly name: string
  readonly prefix: string
  readonly localName: string
  readonly attributes: Attributes
  readonly attributeCount: number
  readonly isSelfClosing: boolean
}

const NAME = String.raw`[A-Za-z_][\w:.-]{0,200}`
const PLAIN_TAG = new RegExp(String.raw`^<(${NAME})(?:[ \t\n]+${NAME}="[^"<&]*"){0,50}[ \t\n]*/?>$`)

/** Unlike a dictionary from `Object.create(null)`, an instance of this is small and quick. */
class AttributeTable {
  [name: string]: string
}
Object.setPrototypeOf(AttributeTable.prototype, null)
Reflect.deleteProperty(AttributeTable.prototype, 'constructor')

type Name = Pick<StartTag, 'name' | 'prefix' | 'localName'>

/** A tag that has one of these attributes belongs to one record, and will hardly come again. */
const ONE_OFF = /(?:id|authority|ref|title|url|date|time)="/i
const MAX_TAG_LENGTH = 1500
const MAX_NAME_LENGTH = 100
const MAX_NAMES = 2000
const BUCKETS = 1024
const BUCKET_SIZE = 4
/** Keeping a tag or a name costs far more than reading it. */
const MAX_NEW_IN_DOCUMENT = 1000

// A repository's records are made of the same few tags, so these are kept from one to the next.
const knownTags = Array.from({ length: BUCKETS }, (): { written: string; tag: StartTag }[] => [])
const knownNames = new Map<string, Name>()

/** Makes the start tags of one document. */
export class StartTags {
  #room = MAX_NEW_IN_DOCUMENT

  /** The tag that stands from `start` to `end`, if it is plain. */
  read(chunk: string, start: number, end: number): StartTag | undefined {
    const written = chunk.slice(start, end)
    const bucket = knownTags[bucketOf(chunk, start, end)] as (typeof knownTags)[number]
    for (let index = 0; index < bucket.length; index++) {
      const earlier = bucket[index] as (typeof bucket)[number]
      if (earlier.written === written) return earlier.tag
    }
    if (written.length > MAX_TAG_LENGTH || ONE_OFF.test(written) || this.#room-- <= 0)
      return this.#parse(written)
    const copy = copyOf(written)
    const tag = this.#parse(copy)
    if (!tag) return undefined
    Object.freeze(tag.attributes)
    if (bucket.unshift({ written: copy, tag }) > BUCKET_SIZE) bucket.pop()
    return tag
  }

  of(written: string, attributes: Attributes, count: number, isSelfClosing: boolean): StartTag {
    const { name, prefix, localName } = knownNames.get(written) ?? this.#newName(written)
    return {
      name,
      prefix,
      localName,
      // saxes gives every element a dictionary, which is larger than the rest of its field.
      attributes: count > 0 ? attributes : NO_ATTRIBUTES,
      attributeCount: count,
      isSelfClosing,
    }
  }

  #newName(name: string): Name {
    const colon = name.indexOf(':')
    const [prefix, localName] = [name.slice(0, Math.max(0, colon)), name.slice(colon + 1)]
    if (name.length > MAX_NAME_LENGTH || this.#room-- <= 0) return { name, prefix, localName }
    const kept = { name: interned(name), prefix: interned(prefix), localName: interned(localName) }
    if (knownNames.size >= MAX_NAMES) knownNames.clear()
    knownNames.set(kept.name, kept)
    return kept
  }

  /** Undefined where the tag is not plain, or repeats an attribute. */
  #parse(written: string): StartTag | undefined {
    const name = PLAIN_TAG.exec(written)?.[1]
    if (name === undefined) return undefined
    const isOneLine = !written.includes('\n') && !written.includes('\t')
    const attributes = new AttributeTable()
    const keys: string[] = []
    for (let at = name.length + 1, equals; (equals = written.indexOf('=', at)) !== -1;) {
      const key = written.slice(at, equals).trimStart()
      if (keys.includes(key)) return undefined
      keys.push(key)
      at = written.indexOf('"', equals + 2) + 1
      const value = written.slice(equals + 2, at - 1)
      attributes[key] = isOneLine ? value : value.replace(/[\t\n]/g, ' ')
    }
    return this.of(name, attributes, keys.length, written.endsWith('/>'))
  }
}

/** By a few of its characters, since a `Map` would look at them all. */
function bucketOf(chunk: string, start: number, end: number): number {
  const quarter = (end - start) >> 2
  const hash =
    (end - start) * 61 +
    chunk.charCodeAt(start + 1) * 139 +
    chunk.charCodeAt(end - 2 * quarter - 1) * 31 +
    chunk.charCodeAt(end - quarter - 1) * 7 +
    chunk.charCodeAt(end - (quarter > 4 ? 4 : 2)) * 251
  return hash & (BUCKETS - 1)
}
