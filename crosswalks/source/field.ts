import { normalise } from '../values/text.js'
import { followerOf } from './follow-path.js'
import { MAX_PIECES, MAX_TEXT, tooMany } from './limits.js'

export type Attributes = Readonly<Record<string, string | undefined>>

export const NO_ATTRIBUTES: Attributes = Object.freeze(Object.create(null) as Attributes)

const NONE: readonly Field[] = []

/** Above this many pieces of content, children are found through an index. */
const INDEX_FROM = 48

/** From this many, the index is kept up as pieces arrive: making it later would take too long. */
const INDEX_AHEAD_FROM = 1000

/** What a field counts for in a size, beside its text. */
const FIELD_SIZE = 20

/**
 * One piece of a source: an XML element, or a property of an object.
 *
 * A path leads from a field to others, by names without their namespace prefix:
 * `creator/individualName`, `@packageId` (an attribute), `*` (any child), `**` (this field and all
 * below it), `dc.subject.*` (`dc.subject` with any qualifier or none), `.` (this field), `..` (its
 * parent). A leading `/` starts from the record's outermost element. Square brackets choose among a
 * step's matches: `title[1]`, `creator[userId]`, `date[@type='created'|'issued']`.
 */
export class Field {
  declare readonly name: string
  /** Fields that have the same may share them, so they are never changed in place. */
  declare attributes: Attributes
  /** Of its other children, only those that some rule's path leads to are there. */
  declare readonly parent: Field | undefined
  /** Where its start tag ends. An object has no lines. */
  declare readonly line: number | undefined
  /** Raw text and child fields, in document order. */
  content: readonly (Field | string)[] = NONE
  /** The same text in other languages, where the format keeps those together. */
  translations: readonly Field[] = NONE

  /** @internal The XML prefix. */
  prefix = ''
  /** @internal It is the record's outermost element, whatever envelope is around it. */
  isRecord = false
  /** @internal The field that this one refers to: its children count as this one's. */
  referenceTarget: Field | undefined = undefined
  /** @internal A rule has looked at its text. */
  wasRead = false
  /** @internal The children that the parser passed over, by name. */
  skipped: Map<string, { line: number; count: number }> | undefined = undefined
  /** @internal Its value in each `FieldMap`. */
  notes: Map<object, unknown> | undefined = undefined
  #index: Map<string, Field[]> | undefined = undefined
  #size = 0
  /** Rules ask for a field's text again and again, so the last answer is kept. */
  #rawText = ''
  #text = ''

  constructor(name: string, attributes: Attributes, parent?: Field, line?: number) {
    this.name = name
    this.attributes = attributes
    this.parent = parent
    this.line = line
  }

  /** All the text in it, on one line: trimmed, single-spaced and safe for XML. May be empty. */
  get text(): string {
    const { rawText } = this
    if (rawText !== this.#rawText) this.#text = normalise((this.#rawText = rawText))
    return this.#text
  }

  /** All the text in it, as it was written. */
  get rawText(): string {
    this.wasRead = true
    const only = this.content.length === 1 ? this.content[0] : undefined
    if (typeof only === 'string') return only
    let text = ''
    for (const piece of this.content) text += typeof piece === 'string' ? piece : piece.rawText
    return text
  }

  /** @internal The text directly in it. Looking at this does not count as reading the field. */
  get ownText(): string {
    const only = this.content.length === 1 ? this.content[0] : undefined
    if (typeof only === 'string') return only
    let text = ''
    for (const piece of this.content) if (typeof piece === 'string') text += piece
    return text
  }

  /** Its `xml:lang`, or the nearest one above it, as it was written. */
  get lang(): string | undefined {
    return inherited(this, 'xml:lang')
  }

  get namespace(): string | undefined {
    return this.resolve(this.prefix)
  }

  get children(): Field[] {
    const children: Field[] = []
    for (const piece of this.content) if (typeof piece !== 'string') children.push(piece)
    return children
  }

  /** The way to it from the record. */
  get path(): string {
    const { parent, name } = this
    return !parent || this.isRecord || parent.isRecord ? name : `${parent.path}/${name}`
  }

  /** @internal Its line and path, for messages. */
  get place(): string {
    return this.line === undefined ? this.path : `line ${this.line}, ${this.path}`
  }

  /** @internal The namespace that a prefix has here. */
  resolve(prefix: string): string | undefined {
    return inherited(this, prefix ? `xmlns:${prefix}` : 'xmlns')
  }

  /** Every field at the path, in document order. */
  all(path: string): readonly Field[] {
    return followerOf(path)<Field>(this)
  }

  /** The first text at the path that is not blank. */
  get(path: string): string | undefined {
    for (const field of this.all(path)) {
      const { text } = field
      if (text !== '') return text
    }
    return undefined
  }

  /**
   * @internal Roughly the characters that a rule has to deal with, in it and in what it refers to.
   * Counting stops past the limit.
   */
  size(references = 2): number {
    if (this.#size > 0) return this.#size
    let size = FIELD_SIZE
    for (const piece of this.content) {
      if (typeof piece !== 'string') size += piece.size(references)
      else if (this.content.length === 1 || piece.length > 200) size += piece.length
      else size += piece.trim().length + 1
      if (size > MAX_TEXT) break
    }
    for (const translation of this.translations) size += translation.size(references)
    if (references > 0) size += this.referenceTarget?.size(references - 1) ?? 0
    return (this.#size = size)
  }

  /** @internal An attribute as a field, whatever its prefix is called. In JSON it is a key. */
  attribute(name: string): readonly Field[] {
    const { attributes, line } = this
    if (attributes === NO_ATTRIBUTES && line !== undefined) return NONE
    const value = attributes[name] ?? (name.includes(':') ? anyPrefix(attributes, name) : undefined)
    if (value === undefined) return line === undefined ? this.named(`@${name}`) : NONE
    const attribute = new Field(`@${name}`, NO_ATTRIBUTES, this, line)
    attribute.append(value)
    return [attribute]
  }

  /** @internal */
  add(name: string, text?: string, attributes = NO_ATTRIBUTES, line = this.line): Field {
    const child = new Field(name, attributes, this, line)
    if (text !== undefined) child.append(text)
    this.append(child)
    return child
  }

  /** @internal */
  append(piece: Field | string): void {
    // Most fields hold one piece, and an array that is pushed to reserves room for seventeen.
    if (this.content === NONE) this.content = [piece]
    else if ((this.content as (Field | string)[]).push(piece) > MAX_PIECES)
      throw tooMany(`more than ${MAX_PIECES} elements and texts side by side`, this.line)
    if (this.#index) addToIndex(this.#index, piece)
    else if (this.content.length === INDEX_AHEAD_FROM) this.#index = indexByName(this)
  }

  /** @internal */
  remove(isUnwanted: (child: Field) => boolean): void {
    this.content = this.content.filter((piece) => typeof piece === 'string' || !isUnwanted(piece))
    this.#index = undefined
  }

  /** @internal */
  named(name: string): readonly Field[] {
    let own: Field[] | undefined
    if (this.#index || this.content.length > INDEX_FROM)
      own = (this.#index ??= indexByName(this)).get(name)
    else {
      for (const piece of this.content) {
        if (typeof piece === 'string' || piece.name !== name) continue
        if (own) own.push(piece)
        else own = [piece]
      }
    }
    return own ?? this.referenceTarget?.named(name) ?? NONE
  }

  /** @internal The different names of its children. */
  childNames(): Iterable<string> {
    return (this.#index ??= indexByName(this)).keys()
  }

  /** @internal Each different name is tested once, however many children have it. */
  matching(fits: (name: string) => boolean): readonly Field[] {
    const names: string[] = []
    for (const name of this.childNames()) if (fits(name)) names.push(name)
    if (names.length <= 1) return names[0] === undefined ? NONE : this.named(names[0])
    const wanted = new Set(names)
    return this.children.filter(({ name }) => wanted.has(name))
  }
}

function inherited({ attributes, parent }: Field, name: string): string | undefined {
  const own = attributes === NO_ATTRIBUTES ? undefined : attributes[name]
  return own ?? (parent && inherited(parent, name))
}

function indexByName({ content }: Field): Map<string, Field[]> {
  const index = new Map<string, Field[]>()
  for (const piece of content) addToIndex(index, piece)
  return index
}

function addToIndex(index: Map<string, Field[]>, piece: Field | string): void {
  if (typeof piece === 'string') return
  const sameName = index.get(piece.name)
  if (sameName) sameName.push(piece)
  else index.set(piece.name, [piece])
}

function anyPrefix(attributes: Attributes, name: string): string | undefined {
  const ending = name.slice(name.indexOf(':'))
  for (const other in attributes)
    if (other.endsWith(ending) && !other.startsWith('xmlns:')) return attributes[other]
  return undefined
}
