import { CrosswalkError } from '../error.js'
import { Field, NO_ATTRIBUTES } from './field.js'
import { fieldCounter, type Limits, MAX_TEXT, overlongText, tooDeep } from './limits.js'
import type { Outline } from './outline.js'
import { PLAIN_DEPTH } from './plain-elements.js'
import type { XmlListener } from './plain-tags.js'
import type { StartTag } from './start-tags.js'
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
  /** Tells an element whose own text only stands in for a value. It loses that text. */
  hasNoValue?: (element: Field) => boolean
}

/** Decides on each element outside a record: read it as a record, look inside it, or pass over it. */
export type Choose = (element: Field) => Selection | 'enter' | 'skip'

const MAX_SKIPPED_NAMES = 500

interface Frame {
  field: Field
  outer: Frame | undefined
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
export class XmlReader implements XmlListener {
  /** The referable elements that have an `id`. */
  readonly byId = new Map<string, Field>()
  /** The characters that it has been given. */
  length = 0

  readonly #parser = new XmlParser(this)
  readonly #choose: Choose
  readonly #limits: Limits
  readonly #countField: (line: number, fields?: number) => number
  #top: Frame | undefined
  #referable: Selection['referable']
  #hasNoValue: Selection['hasNoValue']
  #dropsBlanks = false
  #depth = 0
  #skipped = 0

  constructor(choose: Choose, limits: Limits) {
    this.#choose = choose
    this.#limits = limits
    this.#countField = fieldCounter(limits)
  }

  write(text: string): void {
    this.length += text.length
    this.#parser.write(text)
  }

  end(): void {
    this.#parser.close()
  }

  get wantsText(): boolean {
    return this.#skipped === 0
  }

  /** No rule reads the text of an element that is only on the way to others. */
  get wantsBlanks(): boolean {
    const top = this.#top
    return top !== undefined && (top.endsInText || top.keepsBlanks)
  }

  get wantsElements(): boolean {
    return this.#skipped === 0 || this.#depth + PLAIN_DEPTH > this.#limits.depth
  }

  text(text: string, line: number): void {
    const top = this.#top
    if (this.#skipped > 0 || !top?.outline) return
    // Comments and skipped elements can cut one text into any number of pieces.
    if (top.endsInText) this.#countField(line)
    else if (!top.keepsBlanks && text.trimStart() === '') return
    top.endsInText = true
    top.field.append(text.length > MAX_TEXT ? overlongText() : inOnePiece(text))
  }

  open({ localName, prefix, attributes, attributeCount }: StartTag, line: number): void {
    if (++this.#depth > this.#limits.depth) throw tooDeep(this.#limits, line)
    const id = this.#referable && attributes !== NO_ATTRIBUTES ? attributes.id : undefined
    if (this.#skipped > 0 && id === undefined) {
      this.#skipped++
      return
    }

    const top = this.#top
    const isReferable = id !== undefined && this.#referable?.has(localName) === true
    const outline = this.#skipped > 0 ? undefined : this.#outlineOfChild(localName, line)
    if (top?.outline && !outline && !isReferable) {
      this.#skipped++
      return
    }

    const field = new Field(localName, attributes, top?.field, line)
    field.prefix = prefix
    if (!top?.outline) return this.#openOutsideRecord(field)
    this.#countField(line, 1 + attributeCount)
    if (outline) {
      top.field.append(field)
      top.endsInText = false
    }
    if (isReferable && !this.byId.has(id.trim())) this.byId.set(id.trim(), field)
    this.#enter(field, outline ?? true, false)
  }

  close(): void {
    this.#depth--
    if (this.#skipped > 0) {
      this.#skipped--
      return
    }
    const { field, outer, skippedAround } = this.#top as Frame
    if (this.#hasNoValue?.(field)) field.content = field.children
    if (field.isRecord) this.#referable = this.#hasNoValue = undefined
    this.#skipped = skippedAround
    this.#top = outer
  }

  #openOutsideRecord(field: Field): void {
    const choice = this.#choose(field)
    if (choice === 'skip') this.#skipped++
    else if (choice === 'enter') this.#enter(field, undefined, false)
    else {
      field.isRecord = true
      this.#referable = choice.referable
      this.#hasNoValue = choice.hasNoValue
      this.#dropsBlanks = choice.isElementsOrText ?? false
      this.#enter(field, choice.outline, choice.isList ?? false)
    }
  }

  #enter(field: Field, outline: Outline | undefined, isList: boolean): void {
    this.#top = {
      field,
      outer: this.#top,
      outline,
      skippedAround: this.#skipped,
      endsInText: false,
      keepsBlanks: outline === true && !this.#dropsBlanks && !isList,
    }
    this.#skipped = 0
  }

  /** What to keep of a child. Where that is nothing, the parent remembers it for `--explain`. */
  #outlineOfChild(name: string, line: number): Outline | undefined {
    const parent = this.#top
    if (!parent?.outline || parent.outline === true) return parent?.outline
    const outline = parent.outline.get(name)
    if (outline) return outline
    const skipped = (parent.field.skipped ??= new Map<string, { line: number; count: number }>())
    const earlier = skipped.get(name)
    if (earlier) earlier.count++
    else if (skipped.size < MAX_SKIPPED_NAMES) {
      this.#countField(line)
      skipped.set(name, { line, count: 1 })
    }
    return undefined
  }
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
