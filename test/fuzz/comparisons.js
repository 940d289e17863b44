import assert from 'node:assert/strict'
import { SaxesParser } from 'saxes'
import { CrosswalkError } from 'fastify-doi/crosswalks'
import { JsonReader } from '#crosswalks/source/json-reader.js'
import { DEFAULT_LIMITS } from '#crosswalks/source/limits.js'
import { XmlParser } from '#crosswalks/source/xml-parser.js'
import { withoutForbidden } from '#crosswalks/values/text.js'

// Our readers take a document in pieces. Each must read what another parser reads of it whole.

/** Gives the result, or the error. */
function outcome(read) {
  try {
    return { value: read() }
  } catch (error) {
    return { error }
  }
}

function inPieces(text, reader) {
  const size = 1 + (text.length % 499)
  for (let at = 0; at < text.length; at += size) reader.write(text.slice(at, at + size))
  return reader
}

/** `mayAccept` matches the faults that our reader overlooks on purpose. */
function compare(theirs, ours, mayAccept) {
  if (ours.error && !(ours.error instanceof CrosswalkError)) throw ours.error
  if (ours.error?.code === 'LIMIT_EXCEEDED') return
  if (!theirs.error) assert.deepEqual(ours, theirs)
  else if (!ours.error) assert.match(theirs.error.message, mayAccept)
}

/** What a parser reports. `parse` gets the listener. */
function eventsOf(parse) {
  const events = []
  parse({
    wantsText: true,
    wantsBlanks: true,
    wantsElements: true,
    open: ({ name, attributes }, line) =>
      events.push(`${line} <${name} ${JSON.stringify(attributes)}`),
    close: (line) => events.push(`${line} >`),
    text: (text) => events.push(text),
  })
  return events.join('\0')
}

function saxesFor(listener) {
  const parser = new SaxesParser()
  parser.on('opentag', (tag) => listener.open(tag, parser.line))
  parser.on('closetag', () => listener.close(parser.line))
  parser.on('text', listener.text)
  parser.on('cdata', listener.text)
  return parser
}

export function compareXml(written) {
  const text = withoutForbidden(written)
  compare(
    outcome(() => eventsOf((listener) => saxesFor(listener).write(text).close())),
    outcome(() => eventsOf((listener) => inPieces(text, new XmlParser(listener)).close())),
    /XML declaration|"\]\]>"|malformed comment|encoding value|entity/,
  )
}

export function compareJson(written) {
  const text = withoutForbidden(written)
  if (!/^\s*[[{]/.test(text) || text.includes('__proto__')) return
  compare(
    outcome(() => JSON.parse(text)),
    outcome(() => inPieces(text, new JsonReader(DEFAULT_LIMITS)).end()),
    /control character/,
  )
}
