import { objectUrl } from '../../../crosswalks/object.js'
import { webUrl } from '../../../crosswalks/writers/record-values.js'
import { messageOf } from '../../../hooks/errors.js'
import type { RepositoryObject } from '../../../hooks/repository.js'
import type { Scope } from '../../core/sync/scope.js'
import { type DataLinks, FILES_PER_PAGE } from '../../web/record/data-links.js'

export async function dataLinksOf(
  scope: Scope,
  object: RepositoryObject,
  page: number,
): Promise<DataLinks> {
  const listing = await listingOf(scope, object.id, page)
  const dataUrl = linkTo(object.dataUrl, scope)
  const downloads =
    listing && listing !== 'unavailable'
      ? listing.files.flatMap(({ url, path }) => (url ? { url, name: path } : []))
      : dataUrl
        ? [{ url: dataUrl }]
        : []
  return { listing, dataUrl, homeUrl: homeOf(scope, object), downloads }
}

async function listingOf(scope: Scope, id: string, page: number): Promise<DataLinks['listing']> {
  try {
    const range = { offset: (page - 1) * FILES_PER_PAGE, limit: FILES_PER_PAGE }
    const listing = await scope.host.listFiles(id, range)
    // A count from SQL may be text.
    const total = Number(listing?.total)
    if (!listing || !total) return null
    const files = listing.files
      .slice(0, FILES_PER_PAGE)
      .map((file) => ({ ...file, size: Number(file.size), url: linkTo(file.url, scope) }))
    return { total, files, page }
  } catch (error) {
    scope.log.warn({ object: id }, `A landing page lacks its files. ${messageOf(error)}`)
    return 'unavailable'
  }
}

function homeOf(scope: Scope, { id, url }: RepositoryObject): string | undefined {
  const { nodeUrl } = scope.settings
  const home = url ? linkTo(url, scope) : nodeUrl && objectUrl(nodeUrl, id)
  return home?.includes(`${scope.site.path}/landing/`) ? undefined : home
}

/** A path counts too, since a host may not know its own address. */
function linkTo(address: string | undefined, { site }: Scope): string | undefined {
  const local = 'http://localhost'
  if (!address?.startsWith('/')) return webUrl(address) ?? undefined
  // Parsed, since browsers take `//x` and `/\x` for another host.
  const { origin, pathname = '', search = '' } = URL.parse(address, local) ?? {}
  if (origin !== local || pathname.startsWith('//')) return undefined
  return (site.url ? new URL(site.url).origin : '') + pathname + search
}
