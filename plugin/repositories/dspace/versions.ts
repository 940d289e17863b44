import type { Reader } from './reader.js'
import { embedded, type Item, type Resource } from './resources.js'

const MAX_PAGES = 20

interface Version extends Resource {
  id: number
  version: number
}

/** An item's place among its versions, as far as the public may see them. */
export interface Versions {
  /** Undefined for an item that has no versions. */
  number: number | undefined
  /** Oldest first. */
  earlier: Item[]
  next: Item | undefined
}

export async function readVersions(reader: Reader, item: Item): Promise<Versions> {
  const own = await reader.linked<Version>(item, `/api/core/items/${item.uuid}/version`)
  if (own === undefined) return versionsByHandle(reader, item)
  if (own === null) return { number: undefined, earlier: [], next: undefined }

  const history = await reader.client.json<{ id: number }>(
    `/api/versioning/versions/${Number(own.id)}/versionhistory`,
    { refusals: [401, 403] },
  )
  if (!history) return versionsByHandle(reader, item)
  const path = `/api/versioning/versionhistories/${Number(history.id)}/versions`
  const others = (await reader.list<Version>(path, 'embed=item', MAX_PAGES))
    .sort((a, b) => a.version - b.version)
    .flatMap((version) => {
      const other = embedded<Item>(version, 'item')
      return other?.handle && !other.withdrawn ? [{ number: version.version, other }] : []
    })
  return {
    number: own.version,
    earlier: others.filter(({ number }) => number < own.version).map(({ other }) => other),
    next: others.find(({ number }) => number > own.version)?.other,
  }
}

/** Where a site shows its histories only to admins: version 3 of `1903/7` has the Handle `1903/7.3`. */
async function versionsByHandle(reader: Reader, { handle }: Item): Promise<Versions> {
  const [, base, digits] = /^([^/]+\/[^/.]+)\.(\d{1,4})$/.exec(handle ?? '') ?? []
  const number = digits === undefined ? undefined : Number(digits)
  for (let before = (number ?? 0) - 1; base && before >= 1; before--) {
    const found = await reader.resolve(before === 1 ? base : `${base}.${before}`)
    const other = found?.kind === 'items' ? await reader.item(found.uuid) : 'private'
    // A version that has been followed by another is no longer in the archive.
    if (typeof other !== 'string' && !other.inArchive)
      return { number, earlier: [other], next: undefined }
  }
  return { number, earlier: [], next: undefined }
}
