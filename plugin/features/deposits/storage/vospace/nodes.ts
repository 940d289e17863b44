import { LRUCache } from 'lru-cache'
import { encodePath } from '../../../../../crosswalks/url-path.js'
import type { Call, Connection } from './connection.js'
import { type Node, PUBLIC_READ, readNode } from './documents.js'
import { escapeNames } from './names.js'

const PAGE = 1000

/** Where a path of the storage is at the service. */
export interface Address {
  path: string
  uri: string
  /** Below the service's address. */
  url: string
  /** The server knows `publicread`, which CADC's refuse, and so takes any name too. */
  isStandard: boolean
}

/** Finds the nodes of one container. */
export class Nodes {
  /** By outermost folder. Each keeps the way in which it was made, whatever the server says later. */
  private readonly standard = new LRUCache<string, boolean>({ max: 1000 })

  constructor(
    private readonly connection: Connection,
    private readonly container: string,
  ) {}

  async addressOf(path: string): Promise<Address> {
    const [folder = ''] = path.split('/')
    let isStandard = this.standard.get(folder)
    if (isStandard === undefined) {
      const node = await this.find(this.address(folder, false))
      isStandard = node?.properties.has(PUBLIC_READ)
      this.standard.set(folder, isStandard)
    }
    return this.address(path, isStandard ?? false)
  }

  /** Of a node that is about to be made. */
  async newAddress(path: string): Promise<Address> {
    if (path.includes('/')) return this.addressOf(path)
    // CADC's servers have no such list.
    const call: Call = { method: 'GET', url: 'properties', allow: [400, 401, 403, 404, 405, 501] }
    const { status, text } = await this.connection.ask(`make ${path}`, call)
    return this.address(path, status === 200 && text.includes(PUBLIC_READ))
  }

  noteMade({ path, isStandard }: Address): void {
    if (!path.includes('/')) this.standard.set(path, isStandard)
  }

  async find({ path, url }: Address): Promise<Node | null> {
    const call: Call = { method: 'GET', url: `${url}?limit=0`, allow: [404] }
    const { status, text } = await this.connection.ask(`look up ${path}`, call)
    return status === 404 ? null : (await readNode(text)).node
  }

  /** In no order, under their stored names. */
  async *children({ path, url }: Address): AsyncIterable<Node> {
    const seen = new Set<string>()
    for (let query: string | null = `?limit=${PAGE}`; query !== null;) {
      const isLater: boolean = query.includes('&uri=')
      const call: Call = { method: 'GET', url: url + query, allow: isLater ? [400] : [404] }
      const { status, text } = await this.connection.ask(`list ${path}`, call)
      if (status === 404) return
      // cavern cannot start at a child, and gives all of them at once instead.
      if (status === 400) {
        query = ''
        continue
      }
      const { children } = await readNode(text)
      // A later page repeats the child at which it starts.
      const fresh = children.filter(({ name }) => !seen.has(name))
      for (const child of fresh) {
        seen.add(child.name)
        yield child
      }
      // A server may cap a page below our limit, so only a page with nothing new ends the list.
      const last: Node | undefined = query === '' ? undefined : fresh.at(-1)
      query = last ? `?limit=${PAGE}&uri=${encodeURIComponent(last.uri)}` : null
    }
  }

  private address(path: string, isStandard: boolean): Address {
    const stored = encodePath(isStandard ? path : escapeNames(path))
    const uri = stored ? `${this.container}/${stored}` : this.container
    return { path, uri, url: uri.replace(/^vos:\/\/[^/]+/, 'nodes'), isStandard }
  }
}
