import { CrosswalkError } from '../error.js'
import { quote } from '../values/text.js'
import type { Warn } from '../warnings.js'
import type { Limits } from './limits.js'
import { type Document, readText } from './read-text.js'
import { htmlPage, type XmlReader } from './xml-reader.js'

/** Enough of a document's start to tell what it is. */
const HEAD = 64

type Syntax = 'xml' | 'json'

/** Feeds an XML document to the reader. A JSON document is returned parsed instead. */
export async function parseDocument(
  document: Document,
  reader: XmlReader,
  limits: Limits,
  warn: Warn,
): Promise<{ json: unknown } | undefined> {
  let syntax: Syntax | undefined
  let buffered = ''
  let headLength = 0
  await readText(document, limits, warn, (text) => {
    if (syntax === 'xml') return reader.write(text)
    buffered += text
    if (syntax) return
    headLength += headLength > 0 ? text.length : text.trimStart().length
    if (headLength < HEAD) return
    syntax = syntaxOf(buffered)
    if (syntax === 'xml') reader.write(buffered)
  })
  if (syntax === undefined && (syntax = syntaxOf(buffered)) === 'xml') reader.write(buffered)
  if (syntax === 'json') return { json: parseJson(buffered) }
  reader.end()
  return undefined
}

function syntaxOf(text: string): Syntax {
  const head = text.trimStart().slice(0, HEAD)
  if (head === '') throw emptySource()
  if (/^<(?:!doctype\s+html|html|head|body|h1)[\s>]/i.test(head)) throw htmlPage()
  if (head.startsWith('<')) return 'xml'
  if (/^[{[]/.test(head)) return 'json'
  const what = /^PK/.test(head)
    ? 'it looks like a zip archive, so unpack it'
    : `it begins ${quote(head.slice(0, 30))}`
  throw new CrosswalkError(
    'UNKNOWN_FORMAT',
    `the source is neither XML nor JSON: ${what}; give the metadata document itself`,
  )
}

function emptySource(): CrosswalkError {
  return new CrosswalkError('EMPTY_SOURCE', 'the source is empty; save or send the metadata again')
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (cause) {
    const message = (cause as SyntaxError).message.replace(/\s+/g, ' ')
    const position = /at position (\d+)/.exec(message)?.[1]
    const line = position ? text.slice(0, Number(position)).split('\n').length : undefined
    throw new CrosswalkError(
      'MALFORMED_SOURCE',
      `the JSON is not well-formed: ${message}; mend it or save it again`,
      { line, cause },
    )
  }
}
