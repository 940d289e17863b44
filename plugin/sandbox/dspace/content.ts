import { createHash } from 'node:crypto'
import { applySeed, type DspaceItem, type DspaceItemSeed, isPublic } from './items.js'
import { type DspaceSetup, isAtLeast } from './site.js'
import { SearchIndex } from './solr.js'

export interface DspaceContainer {
  uuid: string
  handle: string
  name: string
  type: 'community' | 'collection'
  /** The UUID of the community above it. */
  parent?: string | undefined
  restricted?: boolean | undefined
}

export type DspaceContainerSeed = Pick<DspaceContainer, 'name' | 'parent' | 'restricted'>

export interface OaiRecord {
  handle: string
  datestamp: number
  deleted: boolean
}

/** DSpace's database, and the two indexes that are made from it. */
export class Content {
  readonly items = new Map<string, DspaceItem>()
  readonly containers = new Map<string, DspaceContainer>()
  readonly byHandle = new Map<string, DspaceItem | DspaceContainer>()
  readonly histories = new Map<number, DspaceItem[]>()
  readonly index = new SearchIndex()
  oai: OaiRecord[] = []
  private serial = 0
  private handles = 0
  private firstCollection: string | undefined

  constructor(readonly setup: DspaceSetup) {}

  addContainer(type: DspaceContainer['type'], seed: DspaceContainerSeed): DspaceContainer {
    const parent =
      seed.parent ??
      (type === 'collection'
        ? this.addContainer('community', { name: 'Community' }).uuid
        : undefined)
    const container = { ...seed, type, parent, uuid: this.newUuid(), handle: this.newHandle() }
    this.containers.set(container.uuid, container)
    this.byHandle.set(container.handle, container)
    return container
  }

  addItem(seed: DspaceItemSeed = {}): DspaceItem {
    const collection =
      seed.collection ??
      (this.firstCollection ??= this.addContainer('collection', { name: 'Collection' }).uuid)
    return this.install({ collection, handle: this.newHandle(), metadata: {} }, seed)
  }

  editItem(uuid: string, changes: DspaceItemSeed): DspaceItem {
    const item = this.item(uuid)
    // Reinstating puts even a superseded version back into the archive.
    if (changes.withdrawn || (changes.withdrawn === false && item.withdrawn))
      item.inArchive = !changes.withdrawn
    applySeed(item, changes)
    this.save(item)
    return item
  }

  /** It starts as a copy, with every identifier but the Handle, and supersedes the latest version. */
  addVersion(uuid: string, changes: DspaceItemSeed = {}): DspaceItem {
    const source = this.item(uuid)
    source.version ??= { id: ++this.serial, history: ++this.serial, number: 1 }
    const { history } = source.version
    const versions = this.histories.get(history) ?? [source]
    const latest = versions.at(-1) ?? source
    const number = (latest.version?.number ?? 0) + 1
    const { collection, metadata, files, authors } = structuredClone(source)
    delete metadata['dc.description.provenance']
    const handle = `${source.handle.replace(/\.\d+$/, '')}.${number}`
    const version = { id: ++this.serial, history, number }
    const item = this.install({ collection, metadata, files, authors, handle, version }, changes)
    this.histories.set(history, [...versions, item])
    this.save(item)
    latest.inArchive = false
    this.editItem(latest.uuid, {})
    return item
  }

  removeItem(uuid: string): void {
    const item = this.item(uuid)
    this.items.delete(uuid)
    this.byHandle.delete(item.handle)
    if (this.setup.indexing) this.index.remove(uuid)
    const versions = this.histories.get(item.version?.history ?? 0)
    versions?.splice(versions.indexOf(item), 1)
    const latest = versions?.at(-1)
    if (!latest || latest.inArchive || latest.withdrawn) return
    latest.inArchive = true
    this.editItem(latest.uuid, {})
  }

  item(uuid: string): DspaceItem {
    const item = this.items.get(uuid)
    if (item) return item
    throw Object.assign(new Error(`The sandbox has no item ${uuid}`), { statusCode: 404 })
  }

  /** Only the policies that are valid at this moment get into the index. */
  save(item: DspaceItem): void {
    const { setup } = this
    if (!setup.indexing) return
    const shiftMs = isAtLeast(setup, '7.6.1') ? 0 : setup.utcOffset * 3_600_000
    this.index.put({
      ...{ uuid: item.uuid, handle: item.handle, lastModified: item.lastModified + shiftMs },
      accessioned: item.metadata['dc.date.accessioned']?.[0]?.value ?? '',
      isFindable: !item.withdrawn && item.discoverable !== false,
      isPublic: isPublic(item),
      isLatest: this.isLatest(item),
    })
  }

  /** `dspace oai import`, which dates an item by the end of its embargo if that is later. */
  importOai(): void {
    const offered = [...this.items.values()].filter((item) => item.inArchive || item.withdrawn)
    this.oai = offered.map((item) => {
      const opened = isPublic(item) && item.embargoUntil ? new Date(item.embargoUntil).getTime() : 0
      const deleted = !isPublic(item) || item.discoverable === false
      return { handle: item.handle, datestamp: Math.max(item.lastModified, opened), deleted }
    })
  }

  private install(
    start: Omit<DspaceItem, 'uuid' | 'inArchive' | 'lastModified'>,
    seed: DspaceItemSeed,
  ): DspaceItem {
    const item = { ...start, uuid: this.newUuid(), inArchive: !seed.withdrawn, lastModified: 0 }
    const accessioned = `${new Date(seed.lastModified ?? Date.now()).toISOString().slice(0, 19)}Z`
    item.metadata['dc.date.accessioned'] = [{ value: accessioned }]
    const handles = `${this.setup.uiUrl}/handle/`
    const copied = item.metadata['dc.identifier.uri'] ?? []
    item.metadata['dc.identifier.uri'] = [
      ...copied.filter(({ value }) => !value.startsWith(handles)),
      { value: handles + item.handle },
    ]
    applySeed(item, seed)
    this.items.set(item.uuid, item)
    this.byHandle.set(item.handle, item)
    this.save(item)
    return item
  }

  private isLatest(item: DspaceItem): boolean {
    return (this.histories.get(item.version?.history ?? 0)?.at(-1) ?? item) === item
  }

  private newHandle(): string {
    return `${this.setup.handlePrefix}/${++this.handles}`
  }

  /** Evenly spread, and the same in every run. */
  private newUuid(): string {
    return uuidFor(String(++this.serial))
  }
}

export function uuidFor(name: string): string {
  const digits = createHash('sha256').update(name).digest('hex')
  return digits.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-a$4-$5')
}
