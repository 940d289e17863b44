import { CrosswalkError } from '../error.js'
import { Field, NO_ATTRIBUTES, type Attributes } from './field.js'
import { tooDeep, type Limits } from './limits.js'
import type { Outline } from './outline.js'
import { XmlParser } from './xml-parser.js'

/** What to keep of a record. */
export interface Selection {
  outline: Outline
  /** Elements that others may refer to: with an `id`, they are kept wherever they stand. */
  referable?: ReadonlySet<string>
}

/** Decides on each element outside a record: read it as a record, look inside it, or pass over it. */
export type Choose = (element: Field) => Selection | 'enter' | 'skip'

interface Frame {
  field: Field
  /** Absent in an envelope. */
  outline: Outline | undefined
  /** How many skipped elements were open around this one. */
  skippedAround: number
}

/** Builds fields from XML as it arrives, and keeps nothing of the subtrees that are not selected. */
export class XmlReader {
  /** The referable elements that have an `id`. */
  readonly byId = new Map<string, Field>()

  readonly #parser = new XmlParser()
  readonly #frames: Frame[] = []
  readonly #choose: Choose
  readonly #limits: Limits
  #top: Frame | undefined
  #referable: ReadonlySet<string> | undefined
  #depth = 0
  #skipped = 0

  constructor(choose: Choose, limits: Limits) {
    this.#choose = choose
    this.#limits = limits
    const addText = (text: string): void => {
      if (this.#skipped === 0 && this.#top?.outline) this.#top.field.append(text)
    }
    this.#parser.on('opentag', ({ name, attributes }) => this.#open(name, attributes))
    this.#parser.on('closetag', () => this.#close())
    this.#parser.on('text', addText)
    this.#parser.on('cdata', addText)
  }

  write(text: string): void {
    this.#parser.write(text)
  }

  end(): void {
    this.#parser.close()
  }

  #open(qualifiedName: string, attributes: Attributes): void {
    const { line } = this.#parser
    if (++this.#depth > this.#limits.depth) throw tooDeep(this.#limits, line)
    const id = this.#referable && attributes.id
    if (this.#skipped > 0 && id === undefined) {
      this.#skipped++
      return
    }

    const colon = qualifiedName.indexOf(':')
    const name = colon === -1 ? qualifiedName : qualifiedName.slice(colon + 1)
    const isReferable = id !== undefined && this.#referable?.has(name) === true
    const top = this.#top
    let outline = top?.outline
    if (this.#skipped > 0 || outline instanceof Map) {
      outline = this.#skipped > 0 ? undefined : (outline as Map<string, Outline>).get(name)
      if (outline === undefined && top) {
        if (this.#skipped === 0) noteSkipped(top.field, name, line)
        if (!isReferable) {
          this.#skipped++
          return
        }
      }
    }

    const field = new Field(name, withoutEmpty(attributes), top?.field, line)
    if (colon !== -1) field.prefix = qualifiedName.slice(0, colon)
    if (outline) top?.field.append(field)
    else if (!isReferable || !top?.outline) {
      const choice = this.#choose(field)
      this.#referable = typeof choice === 'string' ? undefined : choice.referable
      if (choice === 'skip') {
        this.#skipped++
        return
      }
      field.isRecord = choice !== 'enter'
      outline = choice === 'enter' ? undefined : choice.outline
    }
    if (isReferable && top?.outline) {
      if (!this.byId.has(id.trim())) this.byId.set(id.trim(), field)
      outline ??= true
    }
    this.#frames.push((this.#top = { field, outline, skippedAround: this.#skipped }))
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

/** saxes gives every element a dictionary, which is larger than the rest of its field. */
function withoutEmpty(attributes: Attributes): Attributes {
  for (const name in attributes) if (name) return attributes
  return NO_ATTRIBUTES
}

function noteSkipped(parent: Field, name: string, line: number): void {
  const earlier = (parent.skipped ??= new Map()).get(name) as { count: number } | undefined
  if (earlier) earlier.count++
  else parent.skipped.set(name, { line, count: 1 })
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
