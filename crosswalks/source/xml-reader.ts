import { CrosswalkError } from '../error.js'
import { type Attributes, Field, NO_ATTRIBUTES } from './field.js'
import { fieldCounter, type Limits, MAX_TEXT, overlongText, tooDeep } from './limits.js'
import type { Outline } from './outline.js'
import { PLAIN_DEPTH } from './plain-elements.js'
import type { Tag } from './plain-tags.js'
import { inOnePiece, XmlParser } from './xml-parser.js'

/** What to keep of a record. */
export interface Selection {
  outline: Outline
  /** Elements that others may refer to: with an `id`, they are kept wherever they stand. */
  referable?: ReadonlySet<string>
  /** The format never mixes text with elements, so the blanks between elements mean nothing. */
  isElementsOrText?: boolean
  /** That is so of the record's outermost element, at least. */
  isList?: boolean
}

/** Decides on each element outside a record: read it as a record, look inside it, or pass over it. */
export type Choose = (element: Field) => Selection | 'enter' | 'skip'

const MAX_SKIPPED_NAMES = 500

interface Frame {
  field: Field
  /** Absent in an envelope. */
  outline: Outline | undefined
  /** How many skipped elements were open around this one. */
  skippedAround: number
  /** The last piece of the field's content is text. */
  endsInText: boolean
  /** Blanks between its elements are part of its text. */
  keepsBlanks: boolean
}

/** Builds fields from XML as it arrives, and keeps nothing of the subtrees that are not selected. */
export class XmlReader {
  /** The referable elements that have an `id`. */
  readonly byId = new Map<string, Field>()

  readonly #parser = new XmlParser()
  readonly #frames: Frame[] = []
  readonly #choose: Choose
  readonly #limits: Limits
  readonly #countField: (line: number, fields?: number) => number
  #top: Frame | undefined
  #referable: ReadonlySet<string> | undefined
  #dropsBlanks = false
  #depth = 0
  #skipped = 0

  constructor(choose: Choose, limits: Limits) {
    this.#choose = choose
    this.#limits = limits
    this.#countField = fieldCounter(limits)
    const addText = (text: string): void => {
      if (this.#skipped > 0 || !this.#top?.outline) return
      const { field } = this.#top
      if (!this.#parser.wantsBlanks && text.trimStart() === '') return
      // Comments and skipped elements can cut one text into any number of pieces.
      if (this.#top.endsInText) this.#countField(this.#parser.line)
      this.#top.endsInText = this.#parser.wantsBlanks = true
      field.append(text.length > MAX_TEXT ? overlongText() : inOnePiece(text))
    }
    this.#parser.on('opentag', (tag) => {
      this.#open(tag)
      this.#sayWhatIsWanted()
    })
    this.#parser.on('closetag', () => {
      this.#close()
      this.#sayWhatIsWanted()
    })
    this.#parser.on('text', addText)
    this.#parser.on('cdata', addText)
  }

  /** The characters that it has been given. */
  length = 0

  write(text: string): void {
    this.length += text.length
    this.#parser.write(text)
  }

  end(): void {
    this.#parser.close()
  }

  /** No rule reads the text of an element that is only on the way to others. */
  #sayWhatIsWanted(): void {
    const top = this.#top
    this.#parser.wantsText = this.#skipped === 0
    this.#parser.wantsElements =
      this.#skipped === 0 || this.#depth + PLAIN_DEPTH > this.#limits.depth
    this.#parser.wantsBlanks = top !== undefined && (top.endsInText || top.keepsBlanks)
  }

  #open(tag: Tag): void {
    const { name: qualifiedName, attributes } = tag
    const { line } = this.#parser
    if (++this.#depth > this.#limits.depth) throw tooDeep(this.#limits, line)
    const id = this.#referable && attributes !== NO_ATTRIBUTES ? attributes.id : undefined
    if (this.#skipped > 0 && id === undefined) {
      this.#skipped++
      return
    }

    const colon = qualifiedName.indexOf(':')
    const name = colon === -1 ? qualifiedName : qualifiedName.slice(colon + 1)
    const top = this.#top
    const isReferable = id !== undefined && this.#referable?.has(name) === true
    const outline =
      this.#skipped > 0 ? undefined : outlineOfChild(top, name, line, this.#countField)
    if (top?.outline && !outline && !isReferable) {
      this.#skipped++
      return
    }

    // saxes gives every element a dictionary, which is larger than the rest of its field.
    const attributeCount = tag.attributeCount ?? countKeys(attributes)
    const field = new Field(name, attributeCount > 0 ? attributes : NO_ATTRIBUTES, top?.field, line)
    if (colon !== -1) field.prefix = qualifiedName.slice(0, colon)
    if (!top?.outline) return this.#openOutsideRecord(field)
    this.#countField(line, 1 + attributeCount)
    if (outline) {
      top.field.append(field)
      top.endsInText = false
    }
    if (isReferable && !this.byId.has(id.trim())) this.byId.set(id.trim(), field)
    this.#enter(field, outline ?? true)
  }

  #openOutsideRecord(field: Field): void {
    const choice = this.#choose(field)
    if (choice === 'skip') this.#skipped++
    else if (choice === 'enter') this.#enter(field, undefined)
    else {
      field.isRecord = true
      this.#referable = choice.referable
      this.#dropsBlanks = choice.isElementsOrText ?? false
      this.#enter(field, choice.outline, choice.isList)
    }
  }

  #enter(field: Field, outline: Outline | undefined, isList = false): void {
    const keepsBlanks = outline === true && !this.#dropsBlanks && !isList
    this.#top = { field, outline, skippedAround: this.#skipped, endsInText: false, keepsBlanks }
    this.#frames.push(this.#top)
    this.#skipped = 0
  }

  #close(): void {
    this.#depth--
    if (this.#skipped > 0) {
      this.#skipped--
      return
    }
    const frame = this.#frames.pop()
    if (frame?.field.isRecord) this.#referable = undefined
    this.#skipped = frame?.skippedAround ?? 0
    this.#top = this.#frames.at(-1)
  }
}

function countKeys(attributes: Attributes): number {
  let count = 0
  for (const name in attributes) if (name) count++
  return count
}

/** What to keep of a child. Where that is nothing, the parent remembers it for `--explain`. */
function outlineOfChild(
  parent: Frame | undefined,
  name: string,
  line: number,
  countField: (line: number) => void,
): Outline | undefined {
  if (!parent?.outline || parent.outline === true) return parent?.outline
  const outline = parent.outline.get(name)
  if (outline) return outline
  const skipped = (parent.field.skipped ??= new Map<string, { line: number; count: number }>())
  const earlier = skipped.get(name)
  if (earlier) earlier.count++
  else if (skipped.size < MAX_SKIPPED_NAMES) {
    countField(line)
    skipped.set(detached(name), { line, count: 1 })
  }
  return undefined
}

/** V8 keeps a longer part of a text as a view, which keeps the whole piece of the document alive. */
function detached(name: string): string {
  return name.length < 13 ? name : inOnePiece(` ${name}`).slice(1)
}

/** Refuses what a server sends in place of a document, often with the status 200. */
export function refuseErrorPage(root: Field): void {
  if (root.name.toLowerCase() === 'html') throw htmlPage()
  if (root.name === 'error' && root.attributes.errorCode !== undefined) {
    const error = `${root.attributes.name ?? 'error'}, ${root.attributes.errorCode}`
    throw new CrosswalkError(
      'UNKNOWN_FORMAT',
      `the source is a DataONE error reply (${error}), not metadata; fetch it again`,
    )
  }
}

export function htmlPage(): CrosswalkError {
  return new CrosswalkError(
    'UNKNOWN_FORMAT',
    'the source is an HTML page, not metadata; it may be an error or login page, so check where it came from',
  )
}
