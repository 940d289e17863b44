import { decodeHTMLStrict } from 'entities/decode'
import { SaxesParser } from 'saxes'
import { CrosswalkError } from '../error.js'
import { remember } from '../values/remember.js'
import { withoutForbidden } from '../values/text.js'
import { MAX_NAMES, MAX_TEXT, overlongText, tooMany } from './limits.js'
import { type Place, PlainTagReader, type XmlListener } from './plain-tags.js'
import { StartTags } from './start-tags.js'

/** The members of saxes that its types keep private. */
interface Internals extends Place {
  /** What has been read since an `&`. */
  entity: string
  /** The quotation mark, inside an attribute's value. */
  q: number | null
  name: string
  piTarget: string
  attribList: unknown[]
  sawRoot: boolean
  xmlDeclPossible: boolean
  state: number
  stateTable: (() => void)[]
  sText: () => void
}

const MAX_NAME_LENGTH = 100_000
const MAX_ATTRIBUTES = MAX_NAMES / 10

/** Faults that change nothing in what the document says. */
const HARMLESS =
  /^an XML declaration must be at the start|^the string "\]\]>"|^malformed comment|^encoding value/

/**
 * saxes, with HTML's named entities and with refusals that a curator can act on. It leaves
 * namespaces alone: resolving them for the few elements that need it is much quicker.
 */
export class XmlParser extends SaxesParser<{
  xmlns: false
  forceXMLVersion: true
  defaultXMLVersion: '1.0'
}> {
  readonly plainTags: PlainTagReader
  #isAtEnd = false
  #isAfterReturn = false

  constructor(listener: XmlListener) {
    super({ xmlns: false, forceXMLVersion: true, defaultXMLVersion: '1.0' })
    const startTags = new StartTags()
    this.plainTags = new PlainTagReader(listener, startTags)
    const text = (read: string): void => listener.text(read, this.line)
    this.on('opentag', ({ name, attributes, isSelfClosing }) => {
      const count = Object.keys(attributes).length
      listener.open(startTags.of(name, attributes, count, isSelfClosing), this.line)
    })
    this.on('closetag', () => listener.close(this.line))
    this.on('text', text)
    this.on('cdata', text)
  }

  /** saxes holds on to a text or a name until it ends, however long that takes. */
  override write(chunk: string | null): this {
    this.plainTags.startChunk()
    super.write(chunk ? this.#withLineFeeds(chunk) : chunk)
    const held = this as unknown as Internals
    if (held.entity.length > MAX_NAME_LENGTH) throw bareAmpersand(held.entity, this.line)
    if (held.name.length + held.piTarget.length > MAX_NAME_LENGTH)
      throw tooMany(`a name of over ${MAX_NAME_LENGTH} characters`, this.line)
    if (held.q !== null) held.text = inOnePiece(held.text)
    if (held.text.length <= MAX_TEXT) return this
    if (held.q !== null) throw tooMany(`an attribute of over ${MAX_TEXT} characters`, this.line)
    held.text = overlongText()
    return this
  }

  #withLineFeeds(chunk: string): string {
    const text = this.#isAfterReturn && chunk.startsWith('\n') ? chunk.slice(1) : chunk
    this.#isAfterReturn = text.endsWith('\r')
    // V8 replaces a fixed text much faster than a pattern.
    return text.includes('\r') ? text.replace(/\r\n/g, '\n').replace(/\r/g, '\n') : text
  }

  override close(): this {
    this.#isAtEnd = true
    const { entity, tags } = this as unknown as Internals
    if (/\s/.test(entity)) throw bareAmpersand(entity, this.line)
    const open = tags.at(-1)
    if (open)
      throw malformed(
        `it ends inside <${open.name}>; it may have been cut off, so save or send it again`,
        this.line,
      )
    return super.close()
  }

  override fail(fault: string): this {
    if (HARMLESS.test(fault)) return this
    const advice = this.#isAtEnd ? 'it may have been cut off' : `look near column ${this.column}`
    throw malformed(`${fault.replace(/\.$/, '')}; ${advice}`, this.line)
  }
}

const { handleTextInRoot, handleTextOutsideRoot, sBeginWhitespace } =
  SaxesParser.prototype as unknown as Record<
    'handleTextInRoot' | 'handleTextOutsideRoot' | 'sBeginWhitespace',
    () => void
  >

const PLAIN_DECLARATION = /^<\?xml version="1\.0"(?: encoding="[a-zA-Z][\w-]*")? ?\?>/

// saxes has no hook for counting attributes, nor for character references, and refuses those to
// forbidden characters.
Object.assign(XmlParser.prototype, {
  sBeginWhitespace(this: Internals): void {
    const declaration = this.i === 0 && this.xmlDeclPossible && PLAIN_DECLARATION.exec(this.chunk)
    if (!declaration) return sBeginWhitespace.call(this)
    this.i = this.column = declaration[0].length
    this.xmlDeclPossible = false
    this.state = this.stateTable.indexOf(this.sText)
  },

  handleTextInRoot(this: XmlParser): void {
    this.plainTags.read(this as unknown as Place)
    handleTextInRoot.call(this)
  },

  handleTextOutsideRoot(this: XmlParser): void {
    const held = this as unknown as Internals
    if (held.sawRoot || !this.plainTags.readRoot(held)) return handleTextOutsideRoot.call(this)
    held.sawRoot = true
    held.xmlDeclPossible = false
  },

  pushAttribPlain(this: Internals, name: string, value: string): void {
    if (this.attribList.push({ name, value: inOnePiece(value) }) > MAX_ATTRIBUTES)
      throw tooMany(`an element with more than ${MAX_ATTRIBUTES} attributes`, this.line)
  },

  parseEntity(this: XmlParser, name: string): string {
    return entityCalled(name) ?? refuseEntity(name, this.line)
  },
})

const REFERENCE = /^(?:#\d+|#x[\da-f]+|[\w.:-]+)$/i

const entityCalled = remember((name): string | undefined => {
  const reference = `&${name};`
  const text = REFERENCE.test(name) ? decodeHTMLStrict(reference) : reference
  return text === reference ? undefined : withoutForbidden(text)
})

function refuseEntity(name: string, line: number): never {
  if (!REFERENCE.test(name)) throw bareAmpersand(name, line)
  const fault = `the entity &${name}; is neither XML's nor HTML's, and declared entities are not expanded`
  throw malformed(`${fault}; write its text in its place`, line)
}

/**
 * saxes builds a text of one piece for each line break or entity, at some 50 bytes each. V8 joins
 * the pieces when a character is read.
 */
export function inOnePiece(text: string): string {
  return Number.isNaN(text.charCodeAt(0)) ? '' : text
}

/** saxes reads on to the next semicolon, which may be many lines further. */
function bareAmpersand(readSince: string, line: number): CrosswalkError {
  return malformed(
    'an "&" stands alone; write it as "&amp;"',
    line - readSince.split('\n').length + 1,
  )
}

function malformed(fault: string, line: number): CrosswalkError {
  return new CrosswalkError('MALFORMED_SOURCE', `the XML is not well-formed: ${fault}`, { line })
}
