import { endOfPlainElements } from './plain-elements.js'
import type { StartTag, StartTags } from './start-tags.js'

/** Takes a document's parts as they are read. */
export interface XmlListener {
  /** While this is false, text need not be reported. */
  readonly wantsText: boolean
  /** While this is false, text that is only blanks need not be. */
  readonly wantsBlanks: boolean
  /** While this is false, plain elements need not be. */
  readonly wantsElements: boolean
  /** Each gets the line on which the tag ends, or the one that follows the text. */
  open(tag: StartTag, line: number): void
  text(text: string, line: number): void
  close(line: number): void
}

/** The members of saxes that hold its place in a document. Its types keep them private. */
export interface Place {
  chunk: string
  i: number
  line: number
  column: number
  /** What has been read of a text, a comment or an attribute's value. */
  text: string
  tags: { name: string }[]
}

const SPACE = 0x20
const EXCLAMATION_MARK = 0x21
const SLASH = 0x2f
const LESS = 0x3c
const BLANKS = /[ \t\n]*/y

/**
 * Reads plain text, plain tags and comments in saxes's place, by whole runs where it goes by
 * characters. At anything else, such as an entity, a fault or the end of the chunk, it stops, and
 * saxes goes on from there. Line ends must have been normalised.
 */
export class PlainTagReader {
  readonly #listener: XmlListener
  readonly #startTags: StartTags
  // The next of each in the chunk, kept so that no stretch is searched twice.
  #tag = -1
  #entity = -1
  #lineEnd = -1

  constructor(listener: XmlListener, startTags: StartTags) {
    this.#listener = listener
    this.#startTags = startTags
  }

  startChunk(): void {
    this.#tag = this.#entity = this.#lineEnd = -1
  }

  /** Reads the root's start tag, if it comes next and is plain. */
  readRoot(place: Place): boolean {
    const { chunk, i } = place
    const start = endOfBlanks(chunk, i)
    if (!chunk.startsWith('<', start)) return false
    const end = chunk.indexOf('>', start) + 1
    const tag = end > 0 ? this.#startTags.read(chunk, start, end) : undefined
    // An empty root ends the document, which saxes must know of.
    if (!tag || tag.isSelfClosing) return false
    this.read(place)
    return true
  }

  read(place: Place): void {
    const listener = this.#listener
    const { tags } = place
    // A template tells V8 that this is a string, whatever kinds of string it has seen here.
    const chunk = `${place.chunk}`
    let { i, line, text: held } = place
    let lineStart = i - place.column
    let lineEnd = this.#lineEnd < i ? find(chunk, '\n', i) : this.#lineEnd
    let entity = this.#entity
    let start = this.#tag
    for (;;) {
      if (entity < i) entity = find(chunk, '&', i)
      let isBlank = false
      if (start < i) {
        start = endOfBlanks(chunk, i)
        isBlank = start < chunk.length && chunk.charCodeAt(start) === LESS
        if (!isBlank) start = find(chunk, '<', start)
      }
      if (start >= entity || start + 2 >= chunk.length) break
      let end = start
      let tag: StartTag | undefined
      const sign = chunk.charCodeAt(start + 1)
      const isEndTag = sign === SLASH
      if (sign === EXCLAMATION_MARK) {
        if ((end = endOfComment(chunk, start)) === start) break
      } else if (!isEndTag && !listener.wantsElements) end = endOfPlainElements(chunk, start)
      if (end === start) {
        end = chunk.indexOf('>', start) + 1
        if (end === 0) break
        if (isEndTag) {
          // What may follow the root is for saxes to judge.
          if (tags.length === 1) break
          if (chunk.slice(start + 2, end - 1) !== (tags[tags.length - 1] as StartTag).name) break
        } else if (!(tag = this.#startTags.read(chunk, start, end))) break
      }

      for (; lineEnd < end; line++) lineEnd = find(chunk, '\n', (lineStart = lineEnd + 1))
      if (held !== '') {
        if (listener.wantsText) listener.text(held + chunk.slice(i, start), line)
        held = ''
      } else if (start > i && (!isBlank || listener.wantsBlanks) && listener.wantsText)
        listener.text(chunk.slice(i, start), line)
      i = end
      if (tag) {
        tags.push(tag)
        listener.open(tag, line)
      }
      if (isEndTag || tag?.isSelfClosing) {
        tags.pop()
        listener.close(line)
      }
    }
    const end = Math.min(start, entity)
    for (; lineEnd < end; line++) lineEnd = find(chunk, '\n', (lineStart = lineEnd + 1))
    place.text = held + chunk.slice(i, end)
    place.i = end
    place.line = line
    place.column = end - lineStart
    this.#tag = start
    this.#entity = entity
    this.#lineEnd = lineEnd
  }
}

/** That is `start` where no well-formed comment stands there. */
function endOfComment(chunk: string, start: number): number {
  const dashes = chunk.startsWith('<!--', start) ? chunk.indexOf('--', start + 4) : -1
  return dashes !== -1 && chunk.startsWith('-->', dashes) ? dashes + 3 : start
}

function endOfBlanks(chunk: string, start: number): number {
  if (start === chunk.length || chunk.charCodeAt(start) > SPACE) return start
  BLANKS.lastIndex = start
  BLANKS.test(chunk)
  return BLANKS.lastIndex
}

function find(chunk: string, sign: string, from: number): number {
  const index = chunk.indexOf(sign, from)
  return index === -1 ? chunk.length : index
}
