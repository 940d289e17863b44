import { type Attributes, NO_ATTRIBUTES } from './field.js'
import { endOfPlainElements } from './plain-elements.js'

export interface Tag {
  name: string
  attributes: Attributes
  /** Absent from the tags that saxes reads. */
  attributeCount?: number
}

/** The members of saxes that hold its place in a document. Its types keep them private. */
export interface Place {
  chunk: string
  i: number
  line: number
  column: number
  /** What has been read of a text, a comment or an attribute's value. */
  text: string
  tags: Tag[]
  /** Whether anybody reads the text at this place, and whether even that which is only blanks. */
  wantsText: boolean
  wantsBlanks: boolean
  /** Whether anybody needs to hear of the plain elements at this place. */
  wantsElements: boolean
  textHandler(text: string): void
  openTagHandler(tag: Tag): void
  closeTagHandler(): void
}

/** For each character of ASCII: 2 if it may begin a name, and 1 if it may only follow. */
const IN_NAMES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code)
  return /[A-Za-z_]/.test(character) ? 2 : Number(/[\d:.-]/.test(character))
})
const ATTRIBUTES = /(?:[ \t\n]+[A-Za-z_][\w:.-]*="[^"<&]*"){0,50}/y
const LINE_BREAK_OR_TAB = /[\t\n]/g
const SLASH = 0x2f
const GREATER = 0x3e
const SPACE = 0x20

/** Unlike a dictionary from `Object.create(null)`, an instance of this is small and quick. */
class AttributeTable {
  [name: string]: string
}
Object.setPrototypeOf(AttributeTable.prototype, null)
Reflect.deleteProperty(AttributeTable.prototype, 'constructor')

/**
 * Reads plain text and plain tags in saxes's place, by whole runs where it goes by characters.
 * At anything else, such as an entity, a comment, a fault or the end of the chunk, it stops, and
 * saxes goes on from there. Line ends must have been normalised.
 */
export class PlainTagReader {
  // The next of each in the chunk, kept so that no stretch is searched twice.
  #tag = -1
  #entity = -1
  #lineEnd = -1
  /** The last attributes that were read. Fields come in runs that have the same, and share them. */
  #last = { written: '', attributes: NO_ATTRIBUTES, count: 0 }

  startChunk(): void {
    this.#tag = this.#entity = this.#lineEnd = -1
  }

  /** Reads the root's start tag, if it comes next and is plain. */
  readRoot(place: Place): boolean {
    const { chunk, i } = place
    const start = chunk.indexOf('<', i)
    if (start === -1 || !isBlank(chunk, i, start)) return false
    if (this.#lineEnd < i) this.#lineEnd = find(chunk, '\n', i)
    return this.#readStartTag(place, start)
  }

  read(place: Place): void {
    const { chunk } = place
    if (this.#entity < place.i) this.#entity = find(chunk, '&', place.i)
    if (this.#lineEnd < place.i) this.#lineEnd = find(chunk, '\n', place.i)
    this.#readTags(place)
    const end = Math.min(this.#tag, this.#entity)
    place.text += chunk.slice(place.i, end)
    this.#moveTo(place, end)
  }

  #readTags(place: Place): void {
    const { chunk, tags } = place
    for (;;) {
      if (this.#tag < place.i) this.#tag = find(chunk, '<', place.i)
      const start = this.#tag
      if (start >= this.#entity || start + 2 >= chunk.length) return
      if (chunk.charCodeAt(start + 1) !== SLASH) {
        const end = place.wantsElements ? start : endOfPlainElements(chunk, start)
        if (end > start) {
          this.#advance(place, start, end)
          if (this.#entity < end) this.#entity = find(chunk, '&', end)
        } else if (!this.#readStartTag(place, start)) return
        continue
      }
      // What may follow the root is for saxes to judge.
      if (tags.length === 1) return
      const { name } = tags[tags.length - 1] as Tag
      const end = start + 2 + name.length
      if (end >= chunk.length || chunk.charCodeAt(end) !== GREATER) return
      if (chunk.slice(start + 2, end) !== name) return
      this.#advance(place, start, end + 1)
      tags.pop()
      place.closeTagHandler()
    }
  }

  #readStartTag(place: Place, start: number): boolean {
    const { chunk } = place
    let at = endOfName(chunk, start + 1)
    if (at === start + 1) return false
    const tag = { name: chunk.slice(start + 1, at), attributes: NO_ATTRIBUTES, attributeCount: 0 }
    if (at < chunk.length && chunk.charCodeAt(at) <= SPACE) {
      ATTRIBUTES.lastIndex = at
      ATTRIBUTES.test(chunk)
      const end = ATTRIBUTES.lastIndex
      if (end > at) {
        if (!this.#readAttributes(chunk, at, end)) return false
        tag.attributes = this.#last.attributes
        tag.attributeCount = this.#last.count
      }
      at = skipBlanks(chunk, end)
    }
    if (at + 1 >= chunk.length) return false
    const isEmpty = chunk.charCodeAt(at) === SLASH
    if (chunk.charCodeAt(isEmpty ? ++at : at) !== GREATER) return false
    // An empty root ends the document, which saxes must know of.
    if (isEmpty && place.tags.length === 0) return false
    this.#advance(place, start, at + 1)
    place.openTagHandler(tag)
    if (isEmpty) place.closeTagHandler()
    else place.tags.push(tag)
    return true
  }

  /** Makes these well-formed attributes the last ones. False where a name is repeated. */
  #readAttributes(chunk: string, start: number, end: number): boolean {
    const written = chunk.slice(start, end)
    if (written === this.#last.written) return true
    const isOneLine = !written.includes('\n') && !written.includes('\t')
    const attributes = new AttributeTable()
    const names: string[] = []
    for (let at = start; at < end;) {
      const equals = chunk.indexOf('=', at)
      const name = chunk.slice(skipBlanks(chunk, at), equals)
      if (names.includes(name)) return false
      names.push(name)
      at = chunk.indexOf('"', equals + 2) + 1
      const value = chunk.slice(equals + 2, at - 1)
      attributes[name] = isOneLine ? value : value.replace(LINE_BREAK_OR_TAB, ' ')
    }
    this.#last = { written, attributes, count: names.length }
    return true
  }

  /** Hands on the text before a tag, and moves to the tag's end. */
  #advance(place: Place, start: number, end: number): void {
    const { chunk, i, text: held } = place
    this.#moveTo(place, end)
    if (held.length > 0) {
      place.text = ''
      if (place.wantsText) place.textHandler(held + chunk.slice(i, start))
    } else if (start > i && place.wantsText && (place.wantsBlanks || !isBlank(chunk, i, start)))
      place.textHandler(chunk.slice(i, start))
  }

  #moveTo(place: Place, end: number): void {
    place.column += end - place.i
    for (; this.#lineEnd < end; this.#lineEnd = find(place.chunk, '\n', this.#lineEnd + 1)) {
      place.line++
      place.column = end - this.#lineEnd - 1
    }
    place.i = end
  }
}

/** Names are short, so this is quicker than a regular expression. */
function endOfName(chunk: string, start: number): number {
  let index = start
  for (let least = 2; index < chunk.length; index++, least = 1) {
    const code = chunk.charCodeAt(index)
    if (code > 127 || (IN_NAMES[code] as number) < least) break
  }
  return index
}

function skipBlanks(chunk: string, start: number): number {
  let index = start
  while (index < chunk.length && chunk.charCodeAt(index) <= SPACE) index++
  return index
}

function isBlank(chunk: string, start: number, end: number): boolean {
  return skipBlanks(chunk, start) >= end
}

function find(chunk: string, sign: string, from: number): number {
  const index = chunk.indexOf(sign, from)
  return index === -1 ? chunk.length : index
}
