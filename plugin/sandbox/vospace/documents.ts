import { escapeUTF8 as escape } from 'entities'
import type { Answer } from '../api.js'
import { type Element, parseDocument, select, textOf } from '../document.js'
import { fault, type Node, pathOf, uriOf } from './tree.js'

const VOS = 'http://www.ivoa.net/xml/VOSpace/v2.0'
const NAMESPACES = `xmlns:vos="${VOS}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"`
const MAX_BYTES = 32 * 1024

export interface Job {
  phase: 'PENDING' | 'EXECUTING' | 'COMPLETED' | 'ABORTED' | 'ERROR'
  results: Record<string, number>
  error?: string
  endpoint?: string
  securityMethod?: string
  work?: () => void
}

function rootOf(xml: string, local: string): Element {
  if (Buffer.byteLength(xml) > MAX_BYTES) throw fault('RequestEntityTooLarge', 'over 32 KiB')
  let root: Element
  try {
    root = parseDocument(xml)
  } catch (error) {
    throw fault('InvalidArgument', String(error))
  }
  if (root.local === local && root.namespace === VOS) return root
  throw fault('InvalidArgument', `expected a ${local} document`)
}

export interface GivenNode {
  path: string
  isContainer: boolean
  properties: Map<string, string | null>
}

export function readNode(xml: string): GivenNode {
  const root = rootOf(xml, 'node')
  const properties = select(root, 'properties/property').map((property) => {
    const { uri = '', 'xsi:nil': nil } = property.attributes
    return [uri, nil === 'true' ? null : textOf(property)] as const
  })
  return {
    path: pathOf(root.attributes.uri ?? ''),
    isContainer: root.attributes['xsi:type'] === 'vos:ContainerNode',
    properties: new Map(properties),
  }
}

export interface GivenTransfer {
  path: string
  direction: string
  isCopy: boolean
  /** Only the first of each protocol counts. */
  securityMethods: (string | undefined)[]
}

export function readTransfer(xml: string): GivenTransfer {
  const root = rootOf(xml, 'transfer')
  const text = (name: string): string => textOf(select(root, name)[0]).trim()
  const isCopy = text('keepBytes') !== 'false'
  const securityMethods = select(root, 'protocol').map(
    (protocol) => select(protocol, 'securityMethod')[0]?.attributes.uri,
  )
  return { path: pathOf(text('target')), direction: text('direction'), isCopy, securityMethods }
}

function xmlAnswer(body: string, status = 200): Answer {
  return { status, headers: { 'content-type': 'text/xml' }, body }
}

function nodeXml(path: string, node: Node, names: string[], namespaces = ''): string {
  const { children, bytes } = node
  const properties = new Map(node.properties)
  if (bytes) properties.set('ivo://ivoa.net/vospace/core#length', String(bytes.length))
  const listed = [...properties].map(
    ([uri, value]) => `<vos:property uri="${escape(uri)}">${escape(value)}</vos:property>`,
  )
  const inner = names.map((name) => nodeXml(`${path}/${name}`, children?.get(name) as Node, []))
  const [type, nodes] = children
    ? ['ContainerNode', `<vos:nodes>${inner.join('\n')}</vos:nodes>`]
    : ['DataNode', '']
  return `<vos:node ${namespaces} uri="${escape(uriOf(path))}" xsi:type="vos:${type}"><vos:properties>${listed.join('')}</vos:properties>${nodes}</vos:node>`
}

/** `names` are the children to list. */
export function nodeAnswer(path: string, node: Node, names: string[], status?: number): Answer {
  return xmlAnswer(nodeXml(path, node, names, NAMESPACES), status)
}

export function propertiesAnswer(accepted: string): Answer {
  const accepts = `<vos:accepts><vos:property uri="${accepted}"/></vos:accepts>`
  return xmlAnswer(`<vos:properties ${NAMESPACES}>${accepts}</vos:properties>`)
}

export function transferAnswer({ endpoint, securityMethod }: Job): Answer {
  const method = securityMethod ? `<vos:securityMethod uri="${securityMethod}"/>` : ''
  const offer =
    endpoint && `<vos:protocol><vos:endpoint>${endpoint}</vos:endpoint>${method}</vos:protocol>`
  return xmlAnswer(`<vos:transfer ${NAMESPACES} version="2.1">${offer ?? ''}</vos:transfer>`)
}

export function jobAnswer({ phase, results, error }: Job): Answer {
  const counts = Object.entries(results).map(
    ([id, count]) => `<uws:result id="${id}" xlink:href="final:${count}"/>`,
  )
  const summary = error
    ? `<uws:errorSummary type="fatal"><uws:message>${escape(error)}</uws:message></uws:errorSummary>`
    : ''
  return xmlAnswer(
    `<uws:job xmlns:uws="http://www.ivoa.net/xml/UWS/v1.0" xmlns:xlink="http://www.w3.org/1999/xlink"><uws:phase>${phase}</uws:phase><uws:results>${counts.join('')}</uws:results>${summary}</uws:job>`,
  )
}
