import { foldCase, parseDoi } from '../../../crosswalks/doi.js'
import type { Settings } from '../../core/config/settings.js'
import { refOf } from '../../core/ledger/ref.js'
import { HttpError } from '../../web/errors.js'
import type { AdminService } from './admin-service.js'
import { itemOf } from './items.js'
import type { SearchPage, SearchQuery } from './schemas.js'
import { type Position, type SearchFilter, searchLedger } from './sql/search.js'

const INDEX_WAIT_MS = 3000

export async function search(
  { core, index }: AdminService,
  query: SearchQuery,
): Promise<SearchPage> {
  const { db } = core.ledger
  const { describe, searchIndex } = await import('./indexing/read.js')
  const words = query.words?.trim() ?? ''
  const warned = query.warnings === 'true'
  const usesIndex = words !== '' || warned
  const { q, state, cause, cursor, limit } = query
  const typed = q?.trim()
  const starts = typed ? startsOf(typed, core.settings.current) : undefined
  const after = cursor ? positionOf(cursor) : undefined
  const filter = { state, cause: cause || undefined, starts }
  await core.ledger.fold()
  const indexing = usesIndex && !(await index.catchUp(INDEX_WAIT_MS))
  const { matches, next } = await (usesIndex
    ? searchIndex(db, { ...filter, words, warned }, limit, after)
    : searchLedger(await core.ledger.forScans(), filter, limit, after))
  const names = matches.map(({ repository, id }) => (repository && id ? { repository, id } : null))
  const described = await describe(
    db,
    names.flatMap((name) => (name ? refOf(name) : [])),
  )
  const items: SearchPage['items'] = []
  for (const [place, { doi, updated }] of matches.entries()) {
    const name = names[place]
    const item = await itemOf(core, name ?? { doi: doi ?? '' })
    const { title = null, url = null } = (name && described.get(refOf(name))) ?? {}
    const time = updated ? new Date(Number(updated)).toISOString() : null
    if (item) items.push({ ...item, title, url, updated: time })
  }
  const position = next && Buffer.from(JSON.stringify(next)).toString('base64url')
  return { items, next: position, ...(indexing && { indexing }) }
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
