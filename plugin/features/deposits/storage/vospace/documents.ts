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

export const IS_PUBLIC = `${CORE}#ispublic`
/** The standard's name for `IS_PUBLIC`. */
export const PUBLIC_READ = `${CORE}#publicread`
export const IS_LOCKED = 'ivo://cadc.nrc.ca/vospace/core#islocked'
export const GROUPS = [`${CORE}#groupread`, `${CORE}#groupwrite`]
const BY_TOKEN = 'ivo://ivoa.net/sso#token'

const NO_GROUPS = Object.fromEntries(GROUPS.map((uri) => [uri, null]))
export const PRIVATE = { [IS_PUBLIC]: false, ...NO_GROUPS }
export const SHARED = { [IS_PUBLIC]: true, ...NO_GROUPS }
export const FROZEN = { ...SHARED, [IS_LOCKED]: true }
export const UNFROZEN = { ...PRIVATE, [IS_LOCKED]: null }

export function nodeDocument(
  { uri, isStandard }: { uri: string; isStandard: boolean },
  is: 'file' | 'folder',
  given: Properties,
): string {
  const properties = isStandard ? { ...given, [PUBLIC_READ]: given[IS_PUBLIC] ?? null } : given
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
  // A cavern that uses OpenID has no endpoints that carry their own authorisation.
  const protocols = ['', `<vos:securityMethod uri="${BY_TOKEN}"/>`].map(
    (method) => `<vos:protocol uri="${CORE}#${scheme}${verb}">${method}</vos:protocol>`,
  )
  return transferDocument(uri, direction, protocols.join(''))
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
  | 'securityMethod'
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

export type Node = Entry & { uri: string; properties: Map<string, string> }

export async function readNode(xml: string): Promise<{ node: Node; children: Node[] }> {
  const root = await parse(xml, 'node')
  return { node: nodeOf(root), children: (root.nodes?.[0]?.node ?? []).map(nodeOf) }
}

function nodeOf({ $: { uri = '', type = '' } = {}, properties: listed }: Element): Node {
  const name = unescapeName(uri.replace(/\/$/, '').replace(/^.*\//, ''))
  const properties = new Map(listed?.[0]?.property?.map(({ $, _ = '' }) => [$?.uri ?? '', _]))
  const node = { uri, name, properties }
  if (type.endsWith('ContainerNode')) return { ...node, is: 'folder' }
  if (!type.endsWith('DataNode')) return { ...node, is: 'other' }
  return { ...node, is: 'file', size: Number(properties.get(`${CORE}#length`) ?? 0) }
}

export async function readEndpoints(xml: string): Promise<{ url: string; needsToken: boolean }[]> {
  const { protocol = [] } = await parse(xml, 'transfer')
  return protocol.flatMap(({ endpoint, securityMethod }) => {
    const url = endpoint?.[0]?._
    return url ? [{ url, needsToken: securityMethod?.[0]?.$?.uri === BY_TOKEN }] : []
  })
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
