import { foldCase, parseDoi } from '../../../crosswalks/doi.js'
import type { Settings } from '../../core/config/settings.js'
import type { Core } from '../../core/feature.js'
import { HttpError } from '../../web/errors.js'
import { itemOf } from './items.js'
import type { SearchPage, SearchQuery } from './schemas.js'
import { type Position, type SearchFilter, searchLedger } from './sql/search.js'

export async function search(core: Core, query: SearchQuery): Promise<SearchPage> {
  const { q, state, cause, cursor, limit } = query
  const typed = q?.trim()
  const starts = typed ? startsOf(typed, core.settings.current) : undefined
  const after = cursor ? positionOf(cursor) : undefined
  const filter = { state, cause: cause || undefined, starts }
  await core.ledger.fold()
  const { matches, next } = await searchLedger(core.ledger.db, filter, limit, after)
  const items: SearchPage['items'] = []
  for (const { repository, id, doi, updated } of matches) {
    const item = await itemOf(core, repository && id ? { repository, id } : { doi: doi ?? '' })
    if (item)
      items.push({ ...item, updated: updated ? new Date(Number(updated)).toISOString() : null })
  }
  return { items, next: next && Buffer.from(JSON.stringify(next)).toString('base64url') }
}

/** The text may be the start of an id, of a DOI, of its suffix, or of what follows a shoulder. */
function startsOf(typed: string, { shoulders }: Settings): SearchFilter['starts'] {
  const folded = foldCase(typed)
  const dois = [
    doiStart(typed) ?? folded,
    ...shoulders.flatMap(({ start }) => [start + folded, start.replace(/\/.*/, '/') + folded]),
  ]
  const ids = [typed, ...dois.flatMap((start) => [start, `doi:${start}`])]
  return { dois: widest(dois), ids: widest(ids) }
}

/** `doi:10.50` is no DOI, but something can be added to make it one. */
function doiStart(typed: string): string | undefined {
  for (const rest of ['', 'x', '0000/x']) {
    const doi = parseDoi(typed + rest)
    if (doi) return doi.slice(0, doi.length - rest.length)
  }
  return undefined
}

/** Without those that another covers, so that nothing is found twice. */
function widest(starts: string[]): string[] {
  const kept: string[] = []
  for (const start of starts.toSorted((one, other) => one.length - other.length)) {
    if (!kept.some((wider) => start.toLowerCase().startsWith(wider.toLowerCase()))) kept.push(start)
  }
  return kept
}

function positionOf(cursor: string): Position {
  const isText = (value: unknown): value is string =>
    typeof value === 'string' && /^[^\0]{0,400}$/u.test(value)
  try {
    const parts = JSON.parse(Buffer.from(cursor, 'base64url').toString()) as unknown[]
    const [segment, key, ref, ...more] = parts
    if (Number.isInteger(segment) && isText(key) && isText(ref) && more.length === 0)
      return [segment as number, key, ref]
  } catch {
    // Refused below, like any other text that no page gave.
  }
  const problem = 'is not the `next` of a page'
  throw new HttpError(400, 'DOI_BAD_REQUEST', `cursor ${problem}`, { cursor: problem })
}
