import { type Attributes, NO_ATTRIBUTES } from './field.js'
import { endOfPlainElements } from './plain-elements.js'

interface Tag {
  name: string
  attributes: Attributes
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

const NAME = /[A-Za-z_][\w:.-]*/y
const ATTRIBUTE = /[ \t\n]+([A-Za-z_][\w:.-]*)="([^"<&\t\n]*)"/y
const MAX_ATTRIBUTES = 50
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

  startChunk(): void {
    this.#tag = this.#entity = this.#lineEnd = -1
  }

  read(place: Place): void {
    const { chunk, tags } = place
    if (this.#entity < place.i) this.#entity = find(chunk, '&', place.i)
    if (this.#lineEnd < place.i) this.#lineEnd = find(chunk, '\n', place.i)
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
    NAME.lastIndex = start + 1
    if (!NAME.test(chunk)) return false
    let at = NAME.lastIndex
    const tag = { name: chunk.slice(start + 1, at), attributes: NO_ATTRIBUTES }
    let table: AttributeTable | undefined
    for (let count = 0; at < chunk.length && chunk.charCodeAt(at) <= SPACE; count++) {
      ATTRIBUTE.lastIndex = at
      const found = ATTRIBUTE.exec(chunk)
      if (!found) {
        at++
        break
      }
      tag.attributes = table ??= new AttributeTable()
      if (count === MAX_ATTRIBUTES || table[found[1] as string] !== undefined) return false
      table[found[1] as string] = found[2] as string
      at = ATTRIBUTE.lastIndex
    }
    if (at + 1 >= chunk.length) return false
    const isEmpty = chunk.charCodeAt(at) === SLASH
    if (chunk.charCodeAt(isEmpty ? ++at : at) !== GREATER) return false
    this.#advance(place, start, at + 1)
    place.openTagHandler(tag)
    if (isEmpty) place.closeTagHandler()
    else place.tags.push(tag)
    return true
  }

  /** Hands on the text before a tag, and moves to the tag's end. */
  #advance(place: Place, start: number, end: number): void {
    const { chunk, i } = place
    place.column += end - i
    for (; this.#lineEnd < end; this.#lineEnd = find(chunk, '\n', this.#lineEnd + 1)) {
      place.line++
      place.column = end - this.#lineEnd - 1
    }
    const held = place.text
    place.i = end
    if (held.length > 0) {
      place.text = ''
      if (place.wantsText) place.textHandler(held + chunk.slice(i, start))
    } else if (start > i && place.wantsText && (place.wantsBlanks || !isBlank(chunk, i, start)))
      place.textHandler(chunk.slice(i, start))
  }
}

function isBlank(chunk: string, start: number, end: number): boolean {
  for (let index = start; index < end; index++) if (chunk.charCodeAt(index) > SPACE) return false
  return true
}

function find(chunk: string, sign: string, from: number): number {
  const index = chunk.indexOf(sign, from)
  return index === -1 ? chunk.length : index
}
