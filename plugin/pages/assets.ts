import { createHash } from 'node:crypto'
import { readdir, readFile } from 'node:fs/promises'
import { Type } from 'typebox'
import { HttpError } from '../http/errors.js'
import type { Routes } from '../http/routes.js'

interface Asset {
  type: string
  body: Buffer
  etag: string
}

// Relative to this module's place in dist/. The compiler copies no stylesheets.
const KINDS = [
  { ending: '.css', type: 'text/css', folder: '../../../plugin/pages/styles/' },
  { ending: '.js', type: 'text/javascript', folder: '../browser/' },
]

async function readAssets(): Promise<Map<string, Asset>> {
  const assets = new Map<string, Asset>()
  for (const { ending, type, folder } of KINDS) {
    const base = new URL(folder, import.meta.url)
    for (const name of (await readdir(base)).filter((file) => file.endsWith(ending))) {
      const body = await readFile(new URL(name, base))
      const etag = `"${createHash('sha256').update(body).digest('base64url')}"`
      assets.set(name, { type: `${type}; charset=utf-8`, body, etag })
    }
  }
  return assets
}

/** Serves each `plugin/pages/styles/NAME.css` and each compiled `plugin/browser/NAME.ts`. */
export async function assetRoutes(app: Routes): Promise<void> {
  let assets: Map<string, Asset> | undefined
  const schema = { hide: true, params: Type.Object({ name: Type.String() }) }
  app.get('/assets/:name', { schema }, async (request, reply) => {
    const asset = (assets ??= await readAssets()).get(request.params.name)
    if (!asset) throw new HttpError(404, 'DOI_NOT_FOUND', 'There is no such asset')
    const { type, body, etag } = asset
    // The names stay the same from release to release, so a browser must ask each time.
    reply.headers({ etag, 'cache-control': 'no-cache', 'x-content-type-options': 'nosniff' })
    if (request.headers['if-none-match']?.includes(etag)) return reply.code(304).send()
    return reply.type(type).send(body)
  })
}
