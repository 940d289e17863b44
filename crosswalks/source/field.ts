import { normalise } from '../values/text.js'

export type Attributes = Readonly<Record<string, string | undefined>>

export const NO_ATTRIBUTES: Attributes = Object.freeze(Object.create(null) as Attributes)

const NONE: readonly Field[] = []

/** Above this many pieces of content, children are found through an index. */
const INDEX_FROM = 16

/**
 * One piece of a source: an XML element, or a property of an object.
 *
 * A path leads from a field to others, by names without their namespace prefix:
 * `creator/individualName`, `@packageId` (an attribute), `*` (any child), `**` (this field and all
 * below it), `dc.subject.*` (`dc.subject` with any qualifier or none), `.` (this field).
 * A leading `/` starts from the record's outermost element.
 */
export class Field {
  readonly name: string
  readonly attributes: Attributes
  /** Of its other children, only those that some rule's path leads to are there. */
  readonly parent: Field | undefined
  /** Where its start tag ends. An object has no lines. */
  readonly line: number | undefined
  /** Raw text and child fields, in document order. */
  content: readonly (Field | string)[] = NONE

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
  #index: Map<string, Field[]> | undefined = undefined

  constructor(name: string, attributes: Attributes, parent?: Field, line?: number) {
    this.name = name
    this.attributes = attributes
    this.parent = parent
    this.line = line
  }

  /** All the text in it, on one line: trimmed, single-spaced and safe for XML. May be empty. */
  get text(): string {
    return normalise(this.rawText)
  }

  /** All the text in it, as it was written. */
  get rawText(): string {
    this.wasRead = true
    let text = ''
    for (const piece of this.content) text += typeof piece === 'string' ? piece : piece.rawText
    return text
  }

  /** @internal The text directly in it. Looking at this does not count as reading the field. */
  get ownText(): string {
    return this.content.filter((piece) => typeof piece === 'string').join('')
  }

  /** Its `xml:lang`, or the nearest one above it, as it was written. */
  get lang(): string | undefined {
    return this.#inherited('xml:lang')
  }

  get namespace(): string | undefined {
    return this.resolve(this.prefix)
  }

  get children(): Field[] {
    return this.content.filter((piece) => typeof piece !== 'string')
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
    return this.#inherited(prefix ? `xmlns:${prefix}` : 'xmlns')
  }

  #inherited(attribute: string): string | undefined {
    const own = this.attributes === NO_ATTRIBUTES ? undefined : this.attributes[attribute]
    return own ?? (this.parent && this.parent.#inherited(attribute))
  }

  /** Every field at the path, in document order. */
  all(path: string): readonly Field[] {
    const steps = stepsOf(path)
    let fields: readonly Field[] | undefined
    for (const step of steps) {
      if (fields === undefined) fields = step(this)
      else if (fields.length === 1) fields = step(fields[0] as Field)
      else if (fields.length > 1) fields = fields.flatMap(step)
    }
    return fields ?? NONE
  }

  /** The first text at the path that is not blank. */
  get(path: string): string | undefined {
    for (const field of this.all(path)) {
      const { text } = field
      if (text !== '') return text
    }
    return undefined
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
    else (this.content as (Field | string)[]).push(piece)
    this.#index = undefined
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
        if (typeof piece !== 'string' && piece.name === name) (own ??= []).push(piece)
      }
    }
    return own ?? this.referenceTarget?.named(name) ?? NONE
  }

  /** @internal Each different name is tested once, however many children have it. */
  matching(fits: (name: string) => boolean): readonly Field[] {
    const names: string[] = []
    for (const name of (this.#index ??= indexByName(this)).keys()) if (fits(name)) names.push(name)
    if (names.length <= 1) return names[0] === undefined ? NONE : this.named(names[0])
    const wanted = new Set(names)
    return this.children.filter(({ name }) => wanted.has(name))
  }
}

function indexByName({ content }: Field): Map<string, Field[]> {
  const index = new Map<string, Field[]>()
  for (const piece of content) {
    if (typeof piece === 'string') continue
    const sameName = index.get(piece.name)
    if (sameName) sameName.push(piece)
    else index.set(piece.name, [piece])
  }
  return index
}

type Step = (field: Field) => readonly Field[]

const compiled = new Map<string, Step[]>()

function stepsOf(path: string): Step[] {
  let steps = compiled.get(path)
  if (!steps) {
    // A rule may build paths from what it reads, and those must not pile up in a server.
    if (compiled.size > 5000) compiled.clear()
    compiled.set(path, (steps = path.split('/').map(compileStep)))
  }
  return steps
}

function compileStep(step: string): Step {
  if (step === '') return (field) => [recordOf(field)]
  if (step === '.') return (field) => [field]
  if (step === '*') return (field) => (field.referenceTarget ?? field).children
  if (step === '**') return (field) => withDescendants(field.referenceTarget ?? field, [])
  if (step.startsWith('@')) return attributeStep(step)
  if (!step.endsWith('.*')) return (field) => field.named(step)
  const stem = step.slice(0, -'.*'.length)
  const fits = (name: string): boolean =>
    name.length === stem.length ? name === stem : name[stem.length] === '.' && name.startsWith(stem)
  return (field) => field.matching(fits)
}

function attributeStep(step: string): Step {
  const name = step.slice(1)
  return (field) => {
    const value = field.attributes[name]
    if (value === undefined) return NONE
    const attribute = new Field(step, NO_ATTRIBUTES, field, field.line)
    attribute.append(value)
    return [attribute]
  }
}

function recordOf(field: Field): Field {
  return field.isRecord || !field.parent ? field : recordOf(field.parent)
}

function withDescendants(field: Field, found: Field[]): Field[] {
  found.push(field)
  for (const piece of field.content) if (typeof piece !== 'string') withDescendants(piece, found)
  return found
}
