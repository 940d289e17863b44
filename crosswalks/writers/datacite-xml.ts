import { setImmediate as nextTurn } from 'node:timers/promises'
import type { DataCiteRecord, Property } from '../record/record.js'
import { PROPERTIES, PROPERTY_NAMES, RESOURCE, type Shape, type Slot } from '../record/schema.js'

const START =
  '<?xml version="1.0" encoding="UTF-8"?>\n' +
  '<resource xmlns="http://datacite.org/schema/kernel-4"' +
  ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"' +
  ' xsi:schemaLocation="http://datacite.org/schema/kernel-4' +
  ' https://schema.datacite.org/meta/kernel-4.6/metadata.xsd">\n'

const INDENT = '  '
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' }

function escape(value: unknown, reserved: RegExp): string {
  const text = typeof value === 'string' ? value : String(value)
  // In a long text, looking for each sign is quicker than a regular expression.
  const isPlain =
    text.length > 100 && reserved === IN_TEXT
      ? !text.includes('&') && !text.includes('<') && !text.includes('>')
      : !MAY_NEED_ESCAPING.test(text)
  return isPlain ? text : text.replace(reserved, (mark) => ESCAPES[mark] ?? mark)
}

const MAY_NEED_ESCAPING = /[&<>"]/
const IN_TEXT = /[&<>]/g
const IN_ATTRIBUTE = /[&<>"]/g

type Parts = Record<string, unknown>
type Write = (value: unknown) => string

// The schema is turned into these functions once, so that writing a record only joins strings.

function attributesWriter(shape: Shape, prefix: string): Write {
  const attributes = shape.slots
    .filter(({ at }) => at.startsWith(prefix))
    .map(({ key, at }) => ({ key, start: ` ${at.slice(prefix.length)}="` }))
  return (value) => {
    let xml = ''
    for (const { key, start } of attributes) {
      const part = (value as Parts)[key]
      if (part !== undefined) xml += `${start}${escape(part, IN_ATTRIBUTE)}"`
    }
    return xml
  }
}

function childrenWriter(shape: Shape, indent: string): Write {
  const children = shape.slots
    .filter(({ at }) => at !== '.' && !at.includes('@'))
    .map((slot) => childWriter(shape, slot.key, slot, indent))
  return (value) => {
    let xml = ''
    for (const write of children) xml += write(value)
    return xml
  }
}

/** Writes one child, given the whole parent: the child's attributes may be parts of the parent. */
function childWriter(parent: Shape, key: string, slot: Slot, indent: string): Write {
  const { at, holds } = slot
  if (typeof holds === 'function' && slot.atLeast === undefined) {
    const writeAttributes = attributesWriter(parent, `${at}/@`)
    return (value) => {
      const text = (value as Parts)[key]
      const attributes = writeAttributes(value)
      if (text === undefined && attributes === '') return ''
      return `${indent}<${at}${attributes}>${escape(text ?? '', IN_TEXT)}</${at}>\n`
    }
  }
  const wrapper = at.includes('/') ? at.slice(0, at.indexOf('/')) : undefined
  const write = elementWriter(slot, wrapper ? indent + INDENT : indent)
  return (value) => {
    const part = (value as Parts)[key]
    if (!Array.isArray(part)) return part === undefined ? '' : write(part)
    let xml = ''
    for (const item of part) xml += write(item)
    return wrapper && xml ? `${indent}<${wrapper}>\n${xml}${indent}</${wrapper}>\n` : xml
  }
}

function elementWriter({ at, holds }: Slot, indent: string): Write {
  const name = at.slice(at.indexOf('/') + 1)
  const [start, end] = [`${indent}<${name}`, `</${name}>\n`]
  if (typeof holds === 'function') return (value) => `${start}>${escape(value, IN_TEXT)}${end}`
  const attributes = attributesWriter(holds, '@')
  const textKey = holds.slots.find(({ at }) => at === '.')?.key
  if (textKey !== undefined) {
    return (value) =>
      `${start}${attributes(value)}>${escape((value as Parts)[textKey] ?? '', IN_TEXT)}${end}`
  }
  const children = childrenWriter(holds, indent + INDENT)
  return (value) => `${start}${attributes(value)}>\n${children(value)}${indent}${end}`
}

const writeProperties = childrenWriter(RESOURCE, INDENT)

function opening({ doi }: DataCiteRecord): string {
  return `${START}${INDENT}<identifier identifierType="DOI">${escape(doi, IN_TEXT)}</identifier>\n`
}

export function writeXml(record: DataCiteRecord): string {
  return `${opening(record)}${writeProperties(record)}</resource>\n`
}

/** After about this many bytes of a large record, the host's other work gets a turn. */
const BYTES_PER_TURN = 256 * 1024

/** Hands the XML of each value of a list to `take`, with its size in bytes. */
async function writeEach(
  property: Property,
  values: readonly unknown[],
  take: (xml: string, bytes: number) => void,
): Promise<void> {
  const write = elementWriter(PROPERTIES[property], INDENT + INDENT)
  let sinceTurn = 0
  for (const value of values) {
    const xml = write(value)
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
  let [xml, bytes] = ['', 0]
  const append = (text: string, size = Buffer.byteLength(text)): void => {
    xml += text
    bytes += size
  }
  append(opening(record))
  for (const property of PROPERTY_NAMES) {
    const values = record[property]
    if (!Array.isArray(values) || values.length === 0)
      append(writeProperties({ [property]: values }))
    else {
      const [wrapper] = PROPERTIES[property].at.split('/')
      append(`${INDENT}<${wrapper}>\n`)
      await writeEach(property, values, append)
      append(`${INDENT}</${wrapper}>\n`)
    }
  }
  append('</resource>\n')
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
