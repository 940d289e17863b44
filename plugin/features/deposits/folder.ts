import { createHash, randomUUID } from 'node:crypto'
import { text } from 'node:stream/consumers'
import type { DepositFile } from './sql/files.js'
import {
  type ByteRange,
  type Bytes,
  type Entry,
  foldersAbove,
  type Storage,
  StorageError,
  type StoredFile,
} from './storage/storage.js'

// These names are a promise to users: see docs/deposits.md.
const METADATA = 'datacite.xml'
const MANIFEST = 'deposit.json'
const DATA = 'data'
const STAGED = '.upload-'

export type Measure = Omit<DepositFile, 'path'>

/** One deposit's place in the storage. A `path` is below its `data/`. */
export class DepositFolder {
  constructor(
    private readonly storage: Storage,
    readonly id: string,
  ) {}

  /** Leaves nothing behind if it fails, and never touches a folder that exists. */
  async create(xml: string, manifest: string): Promise<void> {
    await this.storage.makeFolder(this.id)
    try {
      await this.storage.makeFolder(this.data())
      await this.writeText(METADATA, xml)
      await this.writeText(MANIFEST, manifest)
    } catch (error) {
      await this.delete().catch(() => {})
      throw error
    }
  }

  delete(): Promise<void> {
    return this.storage.remove(this.id)
  }

  async describe(xml: string, { isPublic }: { isPublic: boolean }): Promise<void> {
    await this.replace(METADATA, xml)
    if (isPublic) await this.storage.share(this.own(METADATA))
  }

  readMetadata(): Promise<string | null> {
    return this.readText(METADATA)
  }

  /** It names the owner, so it is never shared. */
  writeManifest(manifest: string): Promise<void> {
    return this.replace(MANIFEST, manifest)
  }

  readManifest(): Promise<string | null> {
    return this.readText(MANIFEST)
  }

  /** Writes an upload beside `data/`, where a part of it does no harm. */
  async stage(staged: string, body: Bytes, size: number | undefined): Promise<Measure> {
    const checksummer = new Checksummer()
    async function* measured(): AsyncIterable<Uint8Array> {
      for await (const chunk of body) yield checksummer.add(chunk)
    }
    await this.storage.write(this.own(staged), measured(), size)
    return checksummer.total()
  }

  place(staged: string, path: string): Promise<void> {
    return this.storage.move(this.own(staged), this.data(path))
  }

  discard(staged: string): Promise<void> {
    return this.storage.remove(this.own(staged))
  }

  /** The uploads that are under way or were cut off, and what a replacement has set aside. */
  async listStaged(): Promise<string[]> {
    const names = []
    for await (const { name } of this.storage.list(this.id)) names.push(name)
    return names.filter((name) => name.startsWith(STAGED))
  }

  read(path: string, range?: ByteRange): Promise<StoredFile | null> {
    return this.storage.read(this.data(path), range)
  }

  /** Null where there is no such file. */
  async measure(path: string, signal?: AbortSignal): Promise<Measure | null> {
    const file = await this.read(path)
    if (!file) return null
    const checksummer = new Checksummer()
    for await (const chunk of file.body as AsyncIterable<Uint8Array>) {
      signal?.throwIfAborted()
      checksummer.add(chunk)
    }
    const measure = checksummer.total()
    if (measure.size === file.size) return measure
    throw new StorageError(`${this.data(path)} changed while it was read`)
  }

  async remove(path: string): Promise<void> {
    await this.storage.remove(this.data(path))
    await this.removeEmptyFolders(path)
  }

  async removeEmptyFolders(path: string): Promise<void> {
    for (const folder of foldersAbove(path).reverse()) {
      if (!(await isEmpty(this.storage.list(this.data(folder))))) return
      await this.storage.remove(this.data(folder))
    }
  }

  /** All under `data/` but the folders, each named by its path. */
  async *walk(folder?: string): AsyncIterable<Entry> {
    for await (const entry of this.storage.list(this.data(folder))) {
      const name = folder ? `${folder}/${entry.name}` : entry.name
      if (entry.is === 'folder') yield* this.walk(name)
      else yield { ...entry, name }
    }
  }

  /** Reads every file. */
  async measureAll(signal?: AbortSignal): Promise<DepositFile[]> {
    const files = []
    for await (const { name: path, is } of this.walk()) {
      const measure = is === 'file' && (await this.measure(path, signal))
      if (measure) files.push({ path, ...measure })
    }
    return files
  }

  isEmpty(): Promise<boolean> {
    return isEmpty(this.walk())
  }

  /** The deposit's own folder stays closed, until `setPublic`. */
  async lock(xml: string, signal: AbortSignal): Promise<void> {
    await this.storage.freeze(this.data(), signal)
    await this.describe(xml, { isPublic: true })
  }

  /** Opens or closes a locked folder in the storage itself. */
  async setPublic(isPublic: boolean): Promise<void> {
    await (isPublic ? this.storage.share(this.id) : this.storage.unshare(this.id))
  }

  private own(name: string): string {
    return `${this.id}/${name}`
  }

  private data(path?: string): string {
    return this.own(path ? `${DATA}/${path}` : DATA)
  }

  /** In one step. The new file is private. */
  private async replace(name: string, content: string): Promise<void> {
    const staged = stagingName()
    try {
      await this.writeText(staged, content)
      await this.storage.move(this.own(staged), this.own(name))
    } catch (error) {
      await this.discard(staged).catch(() => {})
      throw error
    }
  }

  private async readText(name: string): Promise<string | null> {
    const file = await this.storage.read(this.own(name))
    return file && text(file.body)
  }

  private writeText(name: string, content: string): Promise<void> {
    const bytes = Buffer.from(content)
    return this.storage.write(this.own(name), [bytes], bytes.length)
  }
}

export function stagingName(): string {
  return STAGED + randomUUID()
}

async function isEmpty(entries: AsyncIterable<Entry>): Promise<boolean> {
  const iterator = entries[Symbol.asyncIterator]()
  const { done = false } = await iterator.next()
  await iterator.return?.()
  return done
}

class Checksummer {
  private readonly hash = createHash('sha256')
  private size = 0

  add(chunk: Uint8Array): Uint8Array {
    this.hash.update(chunk)
    this.size += chunk.length
    return chunk
  }

  total(): Measure {
    return { size: this.size, checksum: this.hash.digest('hex') }
  }
}
