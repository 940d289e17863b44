import { unescape } from 'node:querystring'
import { plain, Refusal } from '../api.js'

export const AUTHORITY = 'vos://sandbox~vault'
export const IS_PUBLIC = 'ivo://ivoa.net/vospace/core#ispublic'
export const IS_LOCKED = 'ivo://cadc.nrc.ca/vospace/core#islocked'

export interface Node {
  properties: Map<string, string>
  /** Only a container has them. */
  children?: Map<string, Node>
  bytes?: Buffer
}

const FAULTS = {
  InvalidURI: 400,
  InvalidArgument: 400,
  OptionNotSupported: 400,
  NotAuthenticated: 401,
  PermissionDenied: 403,
  NodeNotFound: 404,
  ContainerNotFound: 404,
  DuplicateNode: 409,
  RequestEntityTooLarge: 413,
  NodeLocked: 423,
  InternalFault: 500,
  ServiceBusy: 503,
}

export function fault(name: keyof typeof FAULTS, detail: string): Refusal {
  return new Refusal(plain(FAULTS[name], `${name}: ${detail}`))
}

export function faultName(status: number): string {
  return Object.entries(FAULTS).find(([, code]) => code === status)?.[0] ?? 'InternalFault'
}

export function pathOf(uri: string): string {
  if (!uri.startsWith(`${AUTHORITY}/`) || /[^!-~]/.test(uri)) throw fault('InvalidURI', uri)
  return unescape(uri.slice(AUTHORITY.length + 1))
}

/** Java composes (NFC) the text of a URI when it encodes it. */
export function uriOf(path: string): string {
  return `${AUTHORITY}/${path.normalize().split('/').map(encodeURIComponent).join('/')}`
}

/** The nodes, in memory. A path has no leading slash. */
export class Tree {
  /** Paths that the account may not change. */
  readonly denied = new Set<string>()
  private readonly root: Node = { properties: new Map(), children: new Map() }

  find(path: string): Node | undefined {
    return path
      .split('/')
      .filter(Boolean)
      .reduce<Node | undefined>((node, name) => node?.children?.get(name), this.root)
  }

  get(path: string): Node {
    const node = this.find(path)
    if (!node) throw fault('NodeNotFound', path)
    return node
  }

  create(path: string, node: Node): void {
    const { siblings, name } = this.placeOf(path)
    if (siblings.has(name)) throw fault('DuplicateNode', path)
    siblings.set(name, node)
  }

  /** A lock does not hold properties back. Null deletes one. */
  setProperties(path: string, changes: Map<string, string | null>): void {
    const { properties } = this.get(path)
    if (this.denied.has(path)) throw fault('PermissionDenied', path)
    for (const [uri, value] of changes) {
      if (value === null) properties.delete(uri)
      else properties.set(uri, value)
    }
  }

  writable(path: string): Node {
    const node = this.get(path)
    if (this.denied.has(path) || node.properties.get(IS_LOCKED) === 'true')
      throw fault('PermissionDenied', path)
    return node
  }

  remove(path: string): void {
    if (this.writable(path).children?.size) throw fault('InvalidArgument', `${path} is not empty`)
    const { siblings, name } = this.placeOf(path)
    siblings.delete(name)
  }

  /** Onto a container means into it. */
  move(from: string, to: string): void {
    const node = this.writable(from)
    const { siblings, name } = this.placeOf(from)
    this.create(this.find(to)?.children ? `${to}/${name}` : to, node)
    siblings.delete(name)
  }

  /** The node's path and all below it, children first. */
  *below(path: string): Iterable<string> {
    for (const name of [...(this.get(path).children?.keys() ?? [])])
      yield* this.below(`${path}/${name}`)
    yield path
  }

  private placeOf(path: string): { siblings: Map<string, Node>; name: string } {
    const cut = path.lastIndexOf('/')
    const parent = path.slice(0, Math.max(cut, 0))
    const siblings = this.find(parent)?.children
    if (!siblings) throw fault('ContainerNotFound', parent)
    this.writable(parent)
    return { siblings, name: path.slice(cut + 1) }
  }
}
