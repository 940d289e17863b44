import { SaxesParser } from 'saxes'

export interface Element {
  name: string
  local: string
  namespace: string
  attributes: Record<string, string>
  children: (Element | string)[]
}

/** Throws the parser's error where the text is not well-formed XML 1.0. */
export function parseDocument(xml: string): Element {
  const top: Element = { name: '', local: '', namespace: '', attributes: {}, children: [] }
  const open = [top]
  const append = (child: Element | string): void => void open.at(-1)?.children.push(child)
  const parser = new SaxesParser({ xmlns: true })
  parser.on('xmldecl', ({ version, encoding = 'utf-8' }) => {
    if (version !== '1.0') parser.fail('unsupported XML version')
    if (encoding.toLowerCase() !== 'utf-8') parser.fail('XML encoding must be UTF-8')
  })
  parser.on('opentag', ({ name, local, uri, attributes }) => {
    const values = Object.values(attributes).map(({ name, value }) => [name, value] as const)
    const element = { name, local, namespace: uri, attributes: Object.fromEntries(values) }
    const opened = { ...element, children: [] }
    append(opened)
    open.push(opened)
  })
  parser.on('closetag', () => open.pop())
  parser.on('text', append)
  parser.on('cdata', append)
  parser.write(xml).close()
  return elementsOf(top)[0] as Element
}

export function elementsOf(parent: Element, local?: string): Element[] {
  return parent.children.filter(
    (child): child is Element =>
      typeof child !== 'string' && (local === undefined || child.local === local),
  )
}

/** The elements at a path of local names, such as `titles/title`. */
export function select(root: Element, path: string): Element[] {
  return path
    .split('/')
    .reduce((found, local) => found.flatMap((parent) => elementsOf(parent, local)), [root])
}

export function textOf(element: Element | undefined): string {
  return element?.children.filter((child) => typeof child === 'string').join('') ?? ''
}

/** Writes the element anew, as the registrars do: the meaning stays and the bytes do not. */
export function writeElement(element: Element, indent = ''): string {
  const { name, children } = element
  const attributes = Object.entries(element.attributes)
    .map(([key, value]) => ` ${key}="${escape(value, /[&<>"\t\n\r]/g)}"`)
    .join('')
  if (children.length === 0) return `<${name}${attributes}/>`
  const elements = elementsOf(element)
  const inner = `${indent}  `
  const content =
    elements.length > 0 && textOf(element).trim() === ''
      ? `${elements.map((child) => `\n${inner}${writeElement(child, inner)}`).join('')}\n${indent}`
      : children
          .map((child) =>
            typeof child === 'string' ? escape(child, /[&<>\r]/g) : writeElement(child),
          )
          .join('')
  return `<${name}${attributes}>${content}</${name}>`
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' }

function escape(text: string, special: RegExp): string {
  return text.replace(special, (mark) => ENTITIES[mark] ?? `&#${mark.charCodeAt(0)};`)
}
