import type { FastifyRequest } from 'fastify'
import type { Site } from '../core/site.js'
import { HttpError } from './errors.js'

/**
 * Another site's page can post a form here, and the browser adds its cookies. A browser says where
 * a request comes from. Other clients say nothing, and send no cookies unasked.
 */
export function refuseCrossSite({ method, headers, host }: FastifyRequest, site: Site): void {
  if (method === 'GET' || method === 'HEAD') return
  const { origin, 'sec-fetch-site': from } = headers
  const isOurs = (address: string): boolean =>
    URL.canParse(address) &&
    (new URL(address).host === host || site.url?.startsWith(`${address}/`) === true)
  if (from ? from === 'same-origin' || from === 'none' : !origin || isOurs(origin)) return
  throw new HttpError(403, 'DOI_CROSS_SITE', 'A request from another site cannot change anything.')
}
