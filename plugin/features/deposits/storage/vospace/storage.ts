import { Readable } from 'node:stream'
import { encodePath } from '../../../../../crosswalks/url-path.js'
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

const PAGE = 1000

/** Deposits in a container of a VOSpace 2.1 service. */
export class VoSpaceStorage implements Storage {
  private readonly connection: Connection

  constructor(
    private readonly container: string,
    serviceUrl: string,
    access: Access,
  ) {
    this.connection = new Connection(serviceUrl, access)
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
    const seen = new Set<string>()
    for (let query: string | null = `?limit=${PAGE}`; query !== null;) {
      const isLater: boolean = query.includes('&uri=')
      const call: Call = {
        method: 'GET',
        url: this.nodeUrl(folder) + query,
        allow: isLater ? [400] : [404],
      }
      const { status, text } = await this.connection.ask(`list ${folder}`, call)
      if (status === 404) return
      // cavern cannot start at a child, and gives all of them at once instead.
      if (status === 400) {
        query = ''
        continue
      }
      const { children } = await vos.readNode(text)
      // A later page repeats the child at which it starts.
      const fresh = children.filter(({ name }) => !seen.has(name))
      for (const child of fresh) {
        const { name } = child
        seen.add(name)
        yield child.is === 'file' ? { name, is: 'file', size: child.size } : { name, is: child.is }
      }
      // A server may cap a page below our limit, so only a page with nothing new ends the list.
      const last: vos.Node | undefined = query === '' ? undefined : fresh.at(-1)
      query = last ? `?limit=${PAGE}&uri=${encodeURIComponent(last.uri)}` : null
    }
  }

  async remove(path: string): Promise<void> {
    const what = `remove ${path}`
    const call: Call = { method: 'DELETE', url: this.nodeUrl(path), allow: [400, 404] }
    // 400 is for a container that is not empty.
    if ((await this.connection.ask(what, call)).status === 400)
      await this.connection.runJob(what, { url: 'async-delete', form: { target: this.uri(path) } })
  }

  async share(path: string): Promise<void> {
    const is = (await this.find(path))?.is === 'folder' ? 'folder' : 'file'
    const xml = vos.nodeDocument(this.uri(path), is, vos.SHARED)
    await this.connection.ask(`share ${path}`, { method: 'POST', url: this.nodeUrl(path), xml })
  }

  async freeze(folder: string, signal: AbortSignal): Promise<void> {
    const what = `lock ${folder}`
    const xml = vos.nodeDocument(this.uri(folder), 'folder', vos.FROZEN)
    await this.connection.ask(what, { method: 'POST', url: this.nodeUrl(folder), xml, signal })
    await this.connection.runJob(what, { url: 'async-setprops', xml, signal })
  }

  close(): Promise<void> {
    return this.connection.close()
  }

  private uri(path: string): string {
    return `${this.container}/${encodePath(path)}`
  }

  private nodeUrl(path: string): string {
    return this.uri(path).replace(/^vos:\/\/[^/]+/, 'nodes')
  }

  private async find(path: string): Promise<vos.Node | null> {
    const call: Call = { method: 'GET', url: `${this.nodeUrl(path)}?limit=0`, allow: [404] }
    const { status, text } = await this.connection.ask(`look up ${path}`, call)
    return status === 404 ? null : (await vos.readNode(text)).node
  }

  private async create(path: string, is: 'file' | 'folder'): Promise<void> {
    const xml = vos.nodeDocument(this.uri(path), is, vos.PRIVATE)
    await this.connection.ask(`make ${path}`, { method: 'PUT', url: this.nodeUrl(path), xml })
  }

  private async rename(from: string, to: string): Promise<void> {
    const xml = vos.moveDocument(this.uri(from), this.uri(to))
    try {
      await this.connection.runJob(`store ${to}`, { url: 'transfers', xml })
    } catch (error) {
      // A job can fail after the move: CADC's does on naming a result with a space in it.
      const isMoved = !(await this.find(from)) && (await this.find(to))
      if (!isMoved) throw error
    }
  }

  /** Resolves to where the bytes go, or come from. */
  private async negotiate(what: string, path: string, verb: 'put' | 'get'): Promise<string> {
    const scheme = new URL(this.connection.url).protocol.slice(0, -1)
    const xml = vos.bytesDocument(this.uri(path), verb, scheme)
    const { text, url } = await this.connection.ask(what, { method: 'POST', url: 'synctrans', xml })
    const endpoint = await vos.readEndpoint(text)
    if (endpoint) return endpoint
    const failure = await this.connection.failureOf(what, url.replace(/\/results\/.*$/, ''))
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
