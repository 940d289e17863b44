import { PAGE_SIZE, type Reader } from './reader.js'
import { embedded, entriesOf, type Item, type Page, type Resource } from './resources.js'

const MAX_PAGES = 20

export const FILES_QUERY = `embed=bundles/bitstreams/format&embed.size=bundles=${PAGE_SIZE}&embed.size=bundles/bitstreams=${PAGE_SIZE}`

interface Bundle extends Resource {
  uuid: string
  name: string
}

interface Bitstream extends Resource {
  sizeBytes: number
}

/** A bundle of an item's own files, as opposed to its thumbnails, licence and extracted text. */
export interface Originals {
  uuid: string
  total: number
  firstPage: File[]
}

export interface File {
  size: number
  mediaType: string | undefined
}

export async function readOriginals(reader: Reader, item: Item): Promise<Originals[]> {
  const path = `/api/core/items/${item.uuid}/bundles`
  const first = await reader.linked<Page>(item, path)
  // DSpace 10 embeds only 20, since it ignores `embed.size` when asked for all languages.
  const bundles =
    (first?.page?.totalPages ?? 0) > 1
      ? await reader.list<Bundle>(path, 'embed=bitstreams/format', MAX_PAGES)
      : entriesOf<Bundle>(first, 'bundles')
  const originals = []
  for (const bundle of bundles.filter(({ name }) => name === 'ORIGINAL')) {
    const page = await reader.linked<Page>(bundle, bitstreamsPath(bundle), 'embed=format')
    const firstPage = entriesOf<Bitstream>(page, 'bitstreams').map(fileOf)
    originals.push({ uuid: bundle.uuid, total: page?.page?.totalElements ?? 0, firstPage })
  }
  return originals
}

/** `isWhole` is false where there are too many to read, or some that the public may not see. */
export async function readFiles(
  reader: Reader,
  originals: Originals[],
): Promise<{ files: File[]; isWhole: boolean }> {
  const files: File[] = []
  let total = 0
  for (const bundle of originals) {
    total += bundle.total
    const isRead = bundle.firstPage.length >= bundle.total || bundle.total > MAX_PAGES * PAGE_SIZE
    const all = isRead
      ? bundle.firstPage
      : (await reader.list<Bitstream>(bitstreamsPath(bundle), 'embed=format', MAX_PAGES)).map(
          fileOf,
        )
    files.push(...all)
  }
  return { files, isWhole: files.length === total }
}

function bitstreamsPath({ uuid }: { uuid: string }): string {
  return `/api/core/bundles/${encodeURIComponent(uuid)}/bitstreams`
}

function fileOf(bitstream: Bitstream): File {
  const { mimetype } = embedded<{ mimetype?: string }>(bitstream, 'format') ?? {}
  // DSpace's format "Unknown" has this type.
  const mediaType = mimetype === 'application/octet-stream' ? undefined : mimetype
  return { size: bitstream.sizeBytes, mediaType }
}
