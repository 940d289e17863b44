import { setImmediate as nextTurn } from 'node:timers/promises'
import type { DataCiteRecord, Property } from '../record/record.js'
import { RESOURCE, type Shape } from '../record/schema.js'

const START =
  '<?xml version="1.0" encoding="UTF-8"?>\n' +
  '<resource xmlns="http://datacite.org/schema/kernel-4"' +
  ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"' +
  ' xsi:schemaLocation="http://datacite.org/schema/kernel-4' +
  ' https://schema.datacite.org/meta/kernel-4.6/metadata.xsd">\n'

const INDENT = '  '

const RESERVED = /[&<>"]/

function asText(value: unknown): string {
  const text = typeof value === 'string' ? value : String(value)
  // In a long text, looking for each sign is quicker than a regular expression.
  const isPlain =
    text.length > 100
      ? !text.includes('&') && !text.includes('<') && !text.includes('>')
      : !RESERVED.test(text)
  return isPlain ? text : text.replace(/&/g, '&amp;').replace(/</g, '&lt;').replace(/>/g, '&gt;')
}

function asAttribute(value: unknown): string {
  const text = typeof value === 'string' ? value : String(value)
  return RESERVED.test(text) ? asText(text).replace(/"/g, '&quot;') : text
}

type Parts = Record<string, unknown>

/** How one part of a value is written. The schema is turned into these once. */
interface Element {
  key: string
  /** The start tag as far as its attributes, the whole of one without any, and the end tag. */
  start: string
  plainStart: string
  end: string
  /** The tags around a list. */
  wrapper: readonly [string, string] | undefined
  attributes: readonly { key: string; start: string }[]
  /** The part is the element's text, and its attributes are other parts of the same value. */
  isText: boolean
  /** Which part of the element's own value is its text. */
  textKey: string | undefined
  children: readonly Element[]
}

function childrenOf(shape: Shape, indent: string): Element[] {
  return shape.slots
    .filter(({ at }) => at !== '.' && !at.includes('@'))
    .map((slot) => elementOf(slot, shape, indent))
}

function elementOf(slot: Shape['slots'][number], parent: Shape, outer: string): Element {
  const { key, at, holds } = slot
  const [name, wrapper] = at.split('/').reverse()
  const indent = wrapper ? outer + INDENT : outer
  const shape = typeof holds === 'function' ? undefined : holds
  const textKey = shape?.slots.find(({ at }) => at === '.')?.key
  const children = shape && !textKey ? childrenOf(shape, indent + INDENT) : []
  const prefix = shape ? '@' : `${at}/@`
  return {
    key,
    start: `${indent}<${name}`,
    plainStart: `${indent}<${name}>`,
    end: `${children.length > 0 ? indent : ''}</${name}>\n`,
    wrapper: wrapper ? [`${outer}<${wrapper}>\n`, `${outer}</${wrapper}>\n`] : undefined,
    attributes: (shape ?? parent).slots
      .filter(({ at }) => at.startsWith(prefix))
      .map(({ key, at }) => ({ key, start: ` ${at.slice(prefix.length)}="` })),
    isText: !shape && slot.atLeast === undefined,
    textKey,
    children,
  }
}

const ELEMENTS = childrenOf(RESOURCE, INDENT)

function startTag({ start, plainStart, attributes }: Element, parts: Parts): string {
  let xml = ''
  for (const attribute of attributes) {
    const part = parts[attribute.key]
    if (part !== undefined) xml += attribute.start + asAttribute(part) + '"'
  }
  return xml === '' ? plainStart : start + xml + '>'
}

function writeValue(element: Element, value: unknown): string {
  const { textKey, children, end } = element
  const start = startTag(element, value as Parts)
  if (children.length > 0) return start + '\n' + writeChildren(children, value as Parts) + end
  return start + asText(textKey ? ((value as Parts)[textKey] ?? '') : value) + end
}

function writeChildren(elements: readonly Element[], parts: Parts): string {
  let xml = ''
  for (const element of elements) {
    const part = parts[element.key]
    if (element.isText) {
      const start = startTag(element, parts)
      if (part !== undefined || start !== element.plainStart)
        xml += start + asText(part ?? '') + element.end
    } else if (Array.isArray(part)) {
      const wrapper = part.length > 0 ? element.wrapper : undefined
      if (wrapper) xml += wrapper[0]
      for (const item of part) xml += writeValue(element, item)
      if (wrapper) xml += wrapper[1]
    } else if (part !== undefined) xml += writeValue(element, part)
  }
  return xml
}

function opening({ doi }: DataCiteRecord): string {
  return `${START}${INDENT}<identifier identifierType="DOI">${asText(doi)}</identifier>\n`
}

export function writeXml(record: DataCiteRecord): string {
  return `${opening(record)}${writeChildren(ELEMENTS, record as unknown as Parts)}</resource>\n`
}

/** After about this many bytes of a large record, the host's other work gets a turn. */
const BYTES_PER_TURN = 256 * 1024

/** No registrar takes more, and joining more would take long. */
const MOST_JOINED = 10 * 2 ** 20

/** Hands the XML of each value of a list to `take`, with its size in bytes. */
async function writeEach(
  property: Property,
  values: readonly unknown[],
  take: (xml: string, bytes: number) => void,
): Promise<void> {
  const element = ELEMENTS.find(({ key }) => key === property) as Element
  let sinceTurn = 0
  for (const value of values) {
    const xml = writeValue(element, value)
    const bytes = Buffer.byteLength(xml)
    take(xml, bytes)
    if ((sinceTurn += bytes) < BYTES_PER_TURN) continue
    sinceTurn = 0
    await nextTurn()
  }
}

/** The same XML as `writeXml` gives, for a record that is too large to write in one go. */
export async function writeLargeXml(
  record: DataCiteRecord,
): Promise<{ xml: string; bytes: number }> {
  const parts: string[] = []
  let bytes = 0
  const append = (text: string, size = Buffer.byteLength(text)): void => {
    parts.push(text)
    bytes += size
  }
  append(opening(record))
  for (const element of ELEMENTS) {
    const property = element.key as Property
    const values = record[property]
    if (element.wrapper && Array.isArray(values) && values.length > 0) {
      append(element.wrapper[0])
      await writeEach(property, values, append)
      append(element.wrapper[1])
    } else append(writeChildren([element], { [property]: values }))
  }
  append('</resource>\n')
  if (bytes > BYTES_PER_TURN) await nextTurn()
  // With `+`, V8 would leave the joining to the first reader, in the midst of its own work.
  const xml = bytes > MOST_JOINED ? parts.reduce((all, part) => all + part) : parts.join('')
  if (bytes > BYTES_PER_TURN) await nextTurn()
  return { xml, bytes }
}

/** How many bytes of the XML each value of a list takes. */
export async function writtenSizes(
  property: Property,
  values: readonly unknown[],
): Promise<number[]> {
  const sizes: number[] = []
  await writeEach(property, values, (_, bytes) => sizes.push(bytes))
  return sizes
}
