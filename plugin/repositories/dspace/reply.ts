import { DoiError } from '../../../hooks/errors.js'

export interface Reply {
  status: number
  headers: Record<string, string | string[] | undefined>
  body: Buffer
  /** Undefined where the body is not a JSON object. */
  json: Record<string, unknown> | undefined
}

/** DSpace did not give what was asked. It is always worth another try. */
export class SiteError extends DoiError {
  constructor(message: string) {
    super('DOI_DSPACE_FAILED', message.replace(/[\s\p{Cc}]+/gu, ' ').slice(0, 2000))
  }
}

export function headerOf({ headers }: Reply, name: string): string | undefined {
  return [headers[name]].flat().at(-1)
}

/** Whether this is DSpace's own error for this path, and not that of something in front of it. */
export function isOwnError({ status, json }: Reply, path: string): boolean {
  return (
    json?.status === status &&
    'timestamp' in json &&
    typeof json.error === 'string' &&
    typeof json.path === 'string' &&
    json.path.endsWith(path.split('?', 1)[0] ?? '')
  )
}

/** Says what came in place of an answer, and from whom. */
export function describeReply(reply: Reply, path: string): string {
  const { status, json, body } = reply
  const location = headerOf(reply, 'location')
  if (isOwnError(reply, path)) {
    const said = `DSpace answered ${status} (${String(json?.message).slice(0, 200)})`
    const isSearch = path.includes('/discover/') && (status === 400 || status === 500)
    return isSearch ? `${said}. Its search index, Solr, seems to be failing.` : `${said}.`
  }
  if (status === 429) return 'the reply is a 429, too many requests. Lower doi.dspace.rateLimit.'
  if (location && status >= 300 && status < 400)
    return `it redirects to ${location}. Set doi.dspace.url to the REST server's own address.`
  const isHtml = /^\s*<(?:!doctype html|html|head|body)/i.test(body.toString('utf8', 0, 200))
  if (status === 404 || status >= 500) {
    return `the reply is a ${status} that is not DSpace's, and may be a proxy's. Check that DSpace is up, and that doi.dspace.url is its REST server, which usually ends in /server.`
  }
  if (isHtml || /html/.test(headerOf(reply, 'content-type') ?? '')) {
    return `the reply is an HTML page (${status}) and not DSpace's JSON. A bot wall or a sign-in page may stand in front of DSpace: let this machine through, and check that doi.dspace.url is the REST server.`
  }
  return `the reply is a ${status} that is not DSpace's. Check doi.dspace.url, and any proxy in front of DSpace.`
}

export function parseJson(body: Buffer): Reply['json'] {
  try {
    const value: unknown = JSON.parse(body.toString())
    return typeof value === 'object' && value !== null ? (value as Reply['json']) : undefined
  } catch {
    return undefined
  }
}
