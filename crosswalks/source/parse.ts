import { CrosswalkError } from '../error.js'
import { quote } from '../values/text.js'
import type { Warn } from '../warnings.js'
import { JsonReader } from './json-reader.js'
import { type Limits, MAX_TEXT, tooMany } from './limits.js'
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
  let chosen: XmlReader | JsonReader | undefined
  const start: string[] = []
  let head = ''
  const choose = (): XmlReader | JsonReader => {
    const target = syntaxOf(head) === 'xml' ? reader : new JsonReader(limits)
    for (const text of start) target.write(text)
    return target
  }
  let blankLength = 0
  await readText(document, limits, warn, (text) => {
    if (chosen) return chosen.write(text)
    start.push(text)
    head = (head + text).trimStart()
    if (head.length >= HEAD) chosen = choose()
    else if ((blankLength += text.length) > MAX_TEXT)
      throw tooMany(`over ${MAX_TEXT} blank characters at its start`)
  })
  const used = chosen ?? choose()
  if (used instanceof JsonReader) return { json: used.end() }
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
