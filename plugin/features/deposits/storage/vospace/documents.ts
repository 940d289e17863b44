import { unescape as unescapeName } from 'node:querystring'
import { escapeUTF8 } from 'entities'
import { parseStringPromise, processors } from 'xml2js'
import { messageOf } from '../../../../../hooks/errors.js'
import { type Entry, StorageError } from '../storage.js'

const CORE = 'ivo://ivoa.net/vospace/core'
// Version 2.1 kept the namespace of 2.0.
const NAMESPACES =
  'xmlns:vos="http://www.ivoa.net/xml/VOSpace/v2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'

/** Null deletes the property. */
export type Properties = Record<string, boolean | null>

// CADC's servers read `ispublic`, and the standard says `publicread`.
const readable = (isPublic: boolean): Properties => ({
  [`${CORE}#ispublic`]: isPublic,
  [`${CORE}#publicread`]: isPublic,
  [`${CORE}#groupread`]: null,
  [`${CORE}#groupwrite`]: null,
})

export const PRIVATE = readable(false)
export const SHARED = readable(true)
export const FROZEN = { ...SHARED, 'ivo://cadc.nrc.ca/vospace/core#islocked': true }

export function nodeDocument(uri: string, is: 'file' | 'folder', properties: Properties): string {
  const listed = Object.entries(properties).map(([name, value]) =>
    value === null
      ? `<vos:property uri="${name}" xsi:nil="true"/>`
      : `<vos:property uri="${name}">${value}</vos:property>`,
  )
  const [type, children] = is === 'file' ? ['DataNode', ''] : ['ContainerNode', '<vos:nodes/>']
  return `<vos:node ${NAMESPACES} uri="${escapeUTF8(uri)}" xsi:type="vos:${type}"><vos:properties>${listed.join('')}</vos:properties>${children}</vos:node>`
}

function transferDocument(target: string, direction: string, more: string): string {
  return `<vos:transfer ${NAMESPACES} version="2.1"><vos:target>${escapeUTF8(target)}</vos:target><vos:direction>${escapeUTF8(direction)}</vos:direction>${more}</vos:transfer>`
}

export function bytesDocument(uri: string, verb: 'put' | 'get', scheme: string): string {
  const direction = verb === 'put' ? 'pushToVoSpace' : 'pullFromVoSpace'
  return transferDocument(uri, direction, `<vos:protocol uri="${CORE}#${scheme}${verb}"/>`)
}

export function moveDocument(from: string, to: string): string {
  return transferDocument(from, to, '<vos:keepBytes>false</vos:keepBytes>')
}

/** As xml2js gives it, without prefixes. */
type Element = { $?: Record<string, string>; _?: string } & { [name in Tag]?: Element[] }
type Tag =
  | 'nodes'
  | 'node'
  | 'properties'
  | 'property'
  | 'protocol'
  | 'endpoint'
  | 'results'
  | 'result'
  | 'errorSummary'
  | 'message'

async function parse(xml: string, root: string): Promise<Element> {
  const { stripPrefix } = processors
  const options = {
    explicitCharkey: true,
    trim: true,
    tagNameProcessors: [stripPrefix],
    attrNameProcessors: [stripPrefix],
  }
  try {
    const found = ((await parseStringPromise(xml, options)) as Record<string, Element>)[root]
    if (found) return found
    throw new Error('another root element')
  } catch (error) {
    const cause = messageOf(error).split('\n')[0]
    throw new StorageError(`VOSpace did not answer with a ${root} document (${cause})`)
  }
}

export type Node = Entry & { uri: string }

export async function readNode(xml: string): Promise<{ node: Node; children: Node[] }> {
  const root = await parse(xml, 'node')
  return { node: nodeOf(root), children: (root.nodes?.[0]?.node ?? []).map(nodeOf) }
}

function nodeOf({ $: { uri = '', type = '' } = {}, properties }: Element): Node {
  const name = unescapeName(uri.replace(/\/$/, '').replace(/^.*\//, ''))
  if (type.endsWith('ContainerNode')) return { uri, name, is: 'folder' }
  if (!type.endsWith('DataNode')) return { uri, name, is: 'other' }
  const length = properties?.[0]?.property?.find(({ $ }) => $?.uri === `${CORE}#length`)
  return { uri, name, is: 'file', size: Number(length?._ ?? 0) }
}

export async function readEndpoint(xml: string): Promise<string | undefined> {
  const { protocol = [] } = await parse(xml, 'transfer')
  return protocol.map(({ endpoint }) => endpoint?.[0]?._).find(Boolean)
}

/** What a UWS job says went wrong, if anything. A recursive job counts the nodes that it failed on. */
export async function readJobFailure(xml: string): Promise<string | undefined> {
  const { errorSummary, results } = await parse(xml, 'job')
  const count = (id: string): number => {
    const href = results?.[0]?.result?.find(({ $ }) => $?.id === id)?.$?.href
    return Number(/\d+$/.exec(href ?? '')?.[0] ?? 0)
  }
  const [failed, done] = [count('errorcount'), count('successcount')]
  const tally = failed > 0 && `${failed} of ${failed + done} nodes could not be changed`
  return [tally, errorSummary?.[0]?.message?.[0]?._].filter(Boolean).join(': ') || undefined
}
