import { PAGE_SIZE, type Reader } from './reader.js'
import { SiteError } from './reply.js'
import { search } from './search.js'

const DIGITS = [...'0123456789abcdef']
const HYPHENS_AT = [8, 13, 18, 23]
const UUID_LENGTH = 36
/** Before 7.6.1 DSpace indexed its local time as UTC, which is at most this far behind. */
const LOCAL_TIME_MS = 12 * 3_600_000

/**
 * Lists what DSpace's search finds. Its pages have no firm order, and shift with every change.
 * So the items are divided by how their UUIDs begin, which never changes, until a part fits one page.
 */
export async function* searchAll(reader: Reader, since: Date | undefined): AsyncGenerator<string> {
  const { client, identity } = reader
  const { isAtLeast } = await identity.confirm()
  const from = since && new Date(since.getTime() - (isAtLeast(7, 6, 1) ? 0 : LOCAL_TIME_MS))
  const window = from && `lastModified:[${from.toISOString().slice(0, 19)}Z TO *]`

  /** Returns how many the part holds. */
  async function* part(start: string, expected: number): AsyncGenerator<string, number> {
    const terms = [window, start && `search.resourceid:${start.replaceAll('-', '\\-')}*`]
    const query = terms.filter(Boolean).join(' AND ')
    // Whole items are costly for DSpace, so a part that will not fit is only counted.
    let found = await search(client, query, expected > 2 * PAGE_SIZE ? 1 : PAGE_SIZE)
    if (expected > 2 * PAGE_SIZE && found.total > 1 && found.total <= PAGE_SIZE)
      found = await search(client, query, PAGE_SIZE)
    const { total, hits, items } = found
    if (items.some(({ uuid }) => !uuid.startsWith(start))) throw notDivisible(client.url)

    if (hits >= total || total === 1 || start.length === UUID_LENGTH) {
      for (const { uuid, lastModified } of items)
        if (!(since && Date.parse(lastModified) < since.getTime())) yield uuid
      return total
    }
    const stem = HYPHENS_AT.includes(start.length) ? `${start}-` : start
    let inParts = 0
    for (const digit of DIGITS) inParts += yield* part(stem + digit, total / DIGITS.length)
    if (inParts === 0 && start === '') throw notDivisible(client.url)
    return total
  }
  yield* part('', 0)
}

function notDivisible(url: string): SiteError {
  return new SiteError(
    `The search of ${url} does not narrow by search.resourceid, so its items cannot all be listed. Check what stands between DSpace and Solr, or name the items to backfill.`,
  )
}
