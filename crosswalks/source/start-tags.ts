import { copyOf, interned, remember } from '../values/remember.js'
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

const partsOf = remember((name) => {
  const colon = name.indexOf(':')
  return {
    name: interned(name),
    prefix: interned(name.slice(0, Math.max(0, colon))),
    localName: interned(name.slice(colon + 1)),
  }
})

export function startTag(
  written: string,
  attributes: Attributes,
  attributeCount: number,
  isSelfClosing: boolean,
): StartTag {
  const { name, prefix, localName } = partsOf(written)
  return {
    name,
    prefix,
    localName,
    // saxes gives every element a dictionary, which is larger than the rest of its field.
    attributes: attributeCount > 0 ? attributes : NO_ATTRIBUTES,
    attributeCount,
    isSelfClosing,
  }
}

/** Undefined where the tag is not plain, or repeats an attribute. */
function parse(written: string): StartTag | undefined {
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
  return startTag(name, attributes, keys.length, written.endsWith('/>'))
}

/** A tag that has one of these attributes belongs to one record, and will hardly come again. */
const ONE_OFF = /(?:id|authority|ref|title|url|date|time)="/i
const MAX_KNOWN_LENGTH = 1500
const BUCKETS = 1024
const BUCKET_SIZE = 4

/** A repository's records are made of the same few tags. */
const known = Array.from({ length: BUCKETS }, (): { written: string; tag: StartTag }[] => [])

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

/** The start tag that stands from `start` to `end`, if it is plain. */
export function readStartTag(chunk: string, start: number, end: number): StartTag | undefined {
  const written = chunk.slice(start, end)
  const bucket = known[bucketOf(chunk, start, end)] as (typeof known)[number]
  for (let index = 0; index < bucket.length; index++) {
    const earlier = bucket[index] as (typeof bucket)[number]
    if (earlier.written === written) return earlier.tag
  }
  if (written.length > MAX_KNOWN_LENGTH || ONE_OFF.test(written)) return parse(written)
  const copy = copyOf(written)
  const tag = parse(copy)
  if (!tag) return undefined
  Object.freeze(tag.attributes)
  if (bucket.unshift({ written: copy, tag }) > BUCKET_SIZE) bucket.pop()
  return tag
}
