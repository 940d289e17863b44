import { administersItems, type Call, isSiteAdmin, mayRead } from './call.js'
import { uuidFor } from './content.js'
import { DENIED, type Linked, type Resource } from './hal.js'
import { type DspaceFile, type DspaceItem, firstText, isInFuture } from './items.js'
import { itemMetadata, metadataView } from './metadata.js'
import { isAtLeast } from './site.js'

const titled = (name: string): object => metadataView({ 'dc.title': [{ value: name }] })

export function itemResource(call: Call, item: DspaceItem): Resource {
  const { setup } = call.content
  const { uuid, handle, inArchive, withdrawn = false, discoverable = true } = item
  const time = new Date(item.lastModified).toISOString()
  const guarded = (follow: () => Linked) => () => (mayRead(call, item) ? follow() : DENIED)
  const since = (release: string, follow: () => Linked): (() => Linked) | undefined =>
    isAtLeast(setup, release) ? guarded(follow) : undefined
  return {
    ...{ path: `/core/items/${uuid}`, uniqueType: 'core.item' },
    fields: {
      ...{ id: uuid, uuid, name: firstText(item, 'dc.title') ?? null, handle },
      ...{ metadata: itemMetadata(call, item), inArchive, discoverable, withdrawn },
      lastModified: isAtLeast(setup, '9') ? time : time.replace('Z', '+00:00'),
      ...{ entityType: firstText(item, 'dspace.entity.type') ?? null, type: 'item' },
    },
    links: {
      accessStatus: since('7.3', () => accessStatus(call, item)),
      bundles: guarded(() => bundlesOf(item)),
      identifiers: since('7.5', () => identifiers(call, item)),
      owningCollection: guarded(() => containerResource(call, item.collection)),
      version: guarded(() => (item.version ? (versionResource(call, item) ?? DENIED) : null)),
    },
  }
}

function accessStatus({ content }: Call, { uuid, files, filesEmbargoUntil }: DspaceItem): Resource {
  const until =
    files?.length && isInFuture(filesEmbargoUntil) ? new Date(filesEmbargoUntil ?? 0) : null
  const closed = until && (until.getUTCFullYear() >= 10_000 ? 'restricted' : 'embargo')
  const status = closed ?? (files?.length ? 'open.access' : 'metadata.only')
  const embargoDate = (status === 'embargo' && until?.toISOString().slice(0, 10)) || null
  return {
    ...{ path: `/core/items/${uuid}/accessStatus`, uniqueType: 'null.accessStatus' },
    fields: { status, ...(isAtLeast(content.setup, '9') && { embargoDate }), type: 'accessStatus' },
  }
}

function identifiers({ content }: Call, { uuid, handle, doi }: DspaceItem): Resource {
  const entry = (
    value: string,
    identifierType: string,
    identifierStatus: string | null,
  ): object => ({
    ...{ id: value, value, identifierType, identifierStatus, type: 'identifier' },
    ...(isAtLeast(content.setup, '10') && { uniqueType: 'pid.identifier' }),
  })
  const list = [
    ...(doi ? [entry(`https://doi.org/${doi.doi}`, 'doi', doi.status)] : []),
    entry(`${content.setup.uiUrl}/handle/${handle}`, 'handle', null),
  ]
  return {
    ...{ path: `/core/items/${uuid}/identifiers`, uniqueType: 'null.identifiers' },
    fields: { id: null, identifiers: list, type: 'identifiers' },
  }
}

/** Every item also has a licence, which is not one of its own files. */
export function bundlesOf(item: DspaceItem): Resource[] {
  const licence = [{ name: 'license.txt', size: 1748, mediaType: 'text/plain' }]
  const others = Object.fromEntries((item.bundles ?? []).map((name) => [name, licence]))
  const bundles = Object.entries({ ...others, ORIGINAL: item.files ?? [], LICENSE: licence })
  return bundles.flatMap(([name, files]) => {
    const uuid = uuidFor(item.uuid + name)
    const bundle = {
      ...{ path: `/core/bundles/${uuid}`, uniqueType: 'core.bundle' },
      fields: { uuid, name, handle: null, metadata: titled(name), type: 'bundle' },
      links: { bitstreams: () => files.map((file, index) => bitstream(uuid, name, file, index)) },
    }
    return files.length > 0 ? [bundle] : []
  })
}

function bitstream(bundle: string, bundleName: string, file: DspaceFile, index: number): Resource {
  const uuid = uuidFor(bundle + index)
  const mimetype = file.mediaType ?? 'application/octet-stream'
  const format = {
    ...{ path: '/core/bitstreamformats/1', uniqueType: 'core.bitstreamformat' },
    fields: {
      ...{ id: 1, shortDescription: mimetype, description: mimetype, mimetype },
      ...{ supportLevel: 'KNOWN', internal: false, extensions: [], type: 'bitstreamformat' },
    },
  }
  return {
    ...{ path: `/core/bitstreams/${uuid}`, uniqueType: 'core.bitstream' },
    fields: {
      ...{ id: uuid, uuid, name: file.name, handle: null, metadata: titled(file.name), bundleName },
      sizeBytes: file.size,
      checkSum: { checkSumAlgorithm: 'MD5', value: uuid.replaceAll('-', '') },
      ...{ sequenceId: index + 1, type: 'bitstream' },
    },
    links: { format: () => format },
  }
}

export function containerResource(call: Call, uuid: string | undefined): Resource | null {
  const container = call.content.containers.get(uuid ?? '')
  if (!container || (container.restricted && !administersItems(call))) return null
  const { name, handle, type, parent } = container
  return {
    path: `/core/${type === 'community' ? 'communities' : 'collections'}/${uuid}`,
    uniqueType: `core.${type}`,
    fields: {
      ...{ id: uuid, uuid, name, handle, metadata: titled(name) },
      ...(isAtLeast(call.content.setup, '7.6') && { archivedItemsCount: -1 }),
      type,
    },
    links: { parentCommunity: () => containerResource(call, parent) },
  }
}

export function mayReadHistories(call: Call): boolean {
  return !call.content.setup.hidesHistories || isSiteAdmin(call)
}

export function versionResource(call: Call, item: DspaceItem): Resource | null {
  const { version } = item
  if (!version || !mayRead(call, item) || !mayReadHistories(call)) return null
  const created = firstText(item, 'dc.date.accessioned')
  return {
    ...{ path: `/versioning/versions/${version.id}`, uniqueType: 'versioning.version' },
    fields: { id: version.id, version: version.number, created, summary: '', type: 'version' },
    links: {
      versionhistory: () => historyResource(call, version.history),
      item: () => itemResource(call, item),
    },
  }
}

/** Its versions come newest first. */
export function historyResource(call: Call, id: number): Resource {
  const items = call.content.histories.get(id) ?? []
  return {
    ...{ path: `/versioning/versionhistories/${id}`, uniqueType: 'versioning.versionhistory' },
    fields: { id, type: 'versionhistory' },
    links: { versions: () => items.map((item) => versionResource(call, item)).reverse() },
  }
}
