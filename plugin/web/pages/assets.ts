import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { readdir, readFile } from 'node:fs/promises'
import { HttpError } from '../errors.js'
import { Type } from '../schema.js'
import type { Routes } from '../scope.js'

interface Asset {
  type: string
  body: Buffer
  etag: string
}

const OWN = new URL('../browser/', import.meta.url)
const BUILT = new URL('../../../', import.meta.url)

/** The compiler copies no stylesheets, so they are read from the same folder of the source. */
function placesOf(built: URL): { ending: string; type: string; folder: URL }[] {
  const source = new URL(`../${built.href.slice(BUILT.href.length)}`, BUILT)
  const styles = { ending: '.css', type: 'text/css', folder: source }
  return built === OWN
    ? [styles]
    : [styles, { ending: '.js', type: 'text/javascript', folder: built }]
}

async function readAssets(folders: URL[]): Promise<Map<string, Asset>> {
  const assets = new Map<string, Asset>()
  for (const { ending, type, folder } of [OWN, ...folders].flatMap(placesOf)) {
    // The package has no source folder for a feature without stylesheets.
    const names = existsSync(folder) ? await readdir(folder) : []
    for (const name of names.filter((file) => file.endsWith(ending))) {
      const body = await readFile(new URL(name, folder))
      const etag = `"${createHash('sha256').update(body).digest('base64url')}"`
      assets.set(name, { type: `${type}; charset=utf-8`, body, etag })
    }
  }
  return assets
}

/** Serves the stylesheets and the compiled scripts of each `browser/` folder. */
export function assetRoute(app: Routes, folders: URL[]): void {
  let assets: Map<string, Asset> | undefined
  const schema = { hide: true, params: Type.Object({ name: Type.String() }) }
  app.get('/assets/:name', { schema }, async (request, reply) => {
    const asset = (assets ??= await readAssets(folders)).get(request.params.name)
    if (!asset) throw new HttpError(404, 'DOI_NOT_FOUND', 'There is no such asset')
    const { type, body, etag } = asset
    // The names stay the same from release to release, so a browser must ask each time.
    reply.headers({ etag, 'cache-control': 'no-cache', 'x-content-type-options': 'nosniff' })
    if (request.headers['if-none-match']?.includes(etag)) return reply.code(304).send()
    return reply.type(type).send(body)
  })
}
