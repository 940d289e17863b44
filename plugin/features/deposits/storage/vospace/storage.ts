import { Readable } from 'node:stream'
import {
  type ByteRange,
  type Bytes,
  type Entry,
  foldersAbove,
  type Storage,
  type StoredFile,
} from '../storage.js'
import { type Access, type Call, storageError, Connection } from './connection.js'
import * as vos from './documents.js'
import { escapeNames, requireStorableNames, unescapeName } from './names.js'
import { Nodes } from './nodes.js'

/** Deposits in a container of a VOSpace 2.1 service. */
export class VoSpaceStorage implements Storage {
  private readonly connection: Connection
  private readonly nodes: Nodes

  constructor(container: string, serviceUrl: string, access: Access) {
    this.connection = new Connection(serviceUrl, access)
    this.nodes = new Nodes(this.connection, container)
  }

  makeFolder(path: string): Promise<void> {
    return this.create(path, 'folder')
  }

  async write(path: string, body: Bytes, size?: number): Promise<void> {
    const what = `write ${path}`
    await this.create(path, 'file')
    await this.connection.ask(what, {
      method: 'PUT',
      url: await this.negotiate(what, path, 'put'),
      bytes: Readable.from(body, { objectMode: false }),
      headers: size === undefined ? {} : { 'content-length': String(size) },
    })
  }

  async move(from: string, to: string): Promise<void> {
    if (!(await this.nodes.addressOf(to)).isStandard) requireStorableNames(to)
    const existing = await this.find(to)
    if (!existing) {
      for (const folder of foldersAbove(to)) {
        if (!(await this.find(folder))) await this.makeFolder(folder)
      }
      return this.rename(from, to)
    }
    // VOSpace would move the file into a container, and never onto a file.
    if (existing.is !== 'file') throw storageError(`store ${to}`, 'something else has that name')
    const backup = `${from}.replaced`
    await this.rename(to, backup)
    try {
      await this.rename(from, to)
    } catch (error) {
      await this.rename(backup, to)
      throw error
    }
    await this.remove(backup)
  }

  async read(path: string, range?: ByteRange): Promise<StoredFile | null> {
    const what = `read ${path}`
    const node = await this.find(path)
    if (node?.is !== 'file') return null
    // A node without bytes may have no endpoint.
    if (node.size === 0) return { body: Readable.from([]), size: 0 }
    const { body, statusCode } = await this.connection.send(what, {
      method: 'GET',
      url: await this.negotiate(what, path, 'get'),
      headers: range && { range: `bytes=${range.start}-${range.end}` },
    })
    const isRangeApplied = !range || statusCode === 206
    return {
      body: isRangeApplied ? body : Readable.from(sliceRange(body, range), { objectMode: false }),
      size: node.size,
    }
  }

  async *list(folder: string): AsyncIterable<Entry> {
    const address = await this.nodes.addressOf(folder)
    for await (const child of this.nodes.children(address)) {
      const name = address.isStandard ? child.name : unescapeName(child.name)
      // It could not be read, and would be published without being listed.
      if (!address.isStandard && folder !== '' && escapeNames(name) !== child.name) {
        const remedy = `an admin must rename it to ${escapeNames(child.name)}`
        throw storageError(`serve ${folder}/${child.name}`, remedy)
      }
      yield child.is === 'file' ? { name, is: 'file', size: child.size } : { name, is: child.is }
    }
  }

  async remove(path: string): Promise<void> {
    const what = `remove ${path}`
    const { url, uri } = await this.nodes.addressOf(path)
    const call: Call = { method: 'DELETE', url, allow: [400, 404] }
    // 400 is for a container that is not empty.
    if ((await this.connection.ask(what, call)).status === 400)
      await this.connection.runJob(what, { url: 'async-delete', form: { target: uri } })
  }

  async share(path: string): Promise<void> {
    const address = await this.nodes.addressOf(path)
    const is = (await this.find(path))?.is === 'folder' ? 'folder' : 'file'
    const xml = vos.nodeDocument(address, is, vos.SHARED)
    await this.connection.ask(`share ${path}`, { method: 'POST', url: address.url, xml })
  }

  async unshare(folder: string): Promise<void> {
    const address = await this.nodes.addressOf(folder)
    const xml = vos.nodeDocument(address, 'folder', vos.PRIVATE)
    await this.connection.ask(`close ${folder}`, { method: 'POST', url: address.url, xml })
  }

  freeze(folder: string, signal: AbortSignal): Promise<void> {
    return this.setBelow(`lock ${folder}`, folder, vos.FROZEN, signal)
  }

  /** For the scratch folder of a check. A deposit is never unlocked. */
  unfreeze(folder: string, signal: AbortSignal): Promise<void> {
    return this.setBelow(`unlock ${folder}`, folder, vos.UNFROZEN, signal)
  }

  /** As the server reports it. */
  async accessTo(path: string): Promise<{ isPublic: boolean; isLocked: boolean }> {
    const node = await this.find(path)
    const has = (uri: string): boolean => node?.properties.get(uri) === 'true'
    return { isPublic: has(vos.IS_PUBLIC) || has(vos.PUBLIC_READ), isLocked: has(vos.IS_LOCKED) }
  }

  close(): Promise<void> {
    return this.connection.close()
  }

  private async find(path: string): Promise<vos.Node | null> {
    return this.nodes.find(await this.nodes.addressOf(path))
  }

  private async create(path: string, is: 'file' | 'folder'): Promise<void> {
    const what = `make ${path}`
    const address = await this.nodes.newAddress(path)
    const call = { url: address.url, xml: vos.nodeDocument(address, is, vos.PRIVATE) }
    const { text } = await this.connection.ask(what, { ...call, method: 'PUT' })
    this.nodes.noteMade(address)
    // A new node may inherit its container's groups, and only an update takes them away.
    if (vos.GROUPS.some((uri) => text.includes(uri)))
      await this.connection.ask(what, { ...call, method: 'POST' })
  }

  private async setBelow(
    what: string,
    folder: string,
    properties: vos.Properties,
    signal: AbortSignal,
  ): Promise<void> {
    const address = await this.nodes.addressOf(folder)
    const xml = vos.nodeDocument(address, 'folder', properties)
    await this.connection.ask(what, { method: 'POST', url: address.url, xml, signal })
    await this.connection.runJob(what, { url: 'async-setprops', xml, signal })
  }

  private async rename(from: string, to: string): Promise<void> {
    const [source, target] = [await this.nodes.addressOf(from), await this.nodes.addressOf(to)]
    const xml = vos.moveDocument(source.uri, target.uri)
    try {
      await this.connection.runJob(`store ${to}`, { url: 'transfers', xml })
    } catch (error) {
      // A job can fail after the move, or its answer can be lost.
      const isMoved = !(await this.find(from)) && (await this.find(to))
      if (!isMoved) throw error
    }
  }

  /** Resolves to where the bytes go, or come from. */
  private async negotiate(what: string, path: string, verb: 'put' | 'get'): Promise<string> {
    const { connection } = this
    const scheme = new URL(connection.url).protocol.slice(0, -1)
    const xml = vos.bytesDocument((await this.nodes.addressOf(path)).uri, verb, scheme)
    const { text, url } = await connection.ask(what, { method: 'POST', url: 'synctrans', xml })
    const offered = await vos.readEndpoints(text)
    const usable = offered.find((each) => !each.needsToken || connection.isOwn(each.url))
    if (usable) return usable.url
    if (offered[0]) {
      const origin = offered[0].url.split('/', 3).join('/')
      throw storageError(what, `it wants the token at ${origin}, which is not doi.storage.url`)
    }
    const failure = await connection.failureOf(what, url.replace(/\/results\/.*$/, ''))
    throw storageError(what, failure ?? 'it offers no endpoint')
  }
}

/** For a server that ignores `Range`. */
async function* sliceRange(
  body: AsyncIterable<Buffer>,
  { start, end }: ByteRange,
): AsyncIterable<Buffer> {
  let offset = 0
  for await (const chunk of body) {
    if (offset + chunk.length > start)
      yield chunk.subarray(Math.max(start - offset, 0), end + 1 - offset)
    if ((offset += chunk.length) > end) return
  }
}
