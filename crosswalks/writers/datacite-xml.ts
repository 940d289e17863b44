import type { DataCiteRecord, Property } from '../record/record.js'
import { PROPERTIES, RESOURCE, type Shape, type Slot } from '../record/schema.js'

const START =
  '<?xml version="1.0" encoding="UTF-8"?>\n' +
  '<resource xmlns="http://datacite.org/schema/kernel-4"' +
  ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"' +
  ' xsi:schemaLocation="http://datacite.org/schema/kernel-4' +
  ' https://schema.datacite.org/meta/kernel-4.6/metadata.xsd">\n'

const INDENT = '  '
const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' }

function escape(value: unknown, reserved: RegExp): string {
  const text = String(value)
  return text.search(reserved) === -1
    ? text
    : text.replace(reserved, (mark) => ESCAPES[mark] ?? mark)
}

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

export function writeXml(record: DataCiteRecord): string {
  const identifier = `<identifier identifierType="DOI">${escape(record.doi, IN_TEXT)}</identifier>`
  return `${START}${INDENT}${identifier}\n${writeProperties(record)}</resource>\n`
}

/** How many bytes of the XML each value of a list takes. */
export function writtenSizes(property: Property, values: readonly unknown[]): number[] {
  const write = elementWriter(PROPERTIES[property], INDENT + INDENT)
  return values.map((value) => Buffer.byteLength(write(value)))
}
