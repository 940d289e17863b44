import { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { FastifyReply } from 'fastify'
import { PLAN_HEADING, planLine } from '../../core/bulk/plan-csv.js'
import { csvHeading, csvLine } from '../../core/csv.js'
import { DoiError } from '../../../hooks/errors.js'
import type { Planned } from '../../core/bulk/planned.js'
import type { AdminService } from './admin-service.js'
import type { SearchQuery } from './schemas.js'
import { search } from './search.js'

const PAGE = 200

function sendCsv(reply: FastifyReply, name: string, body: string | Readable): FastifyReply {
  return reply
    .type('text/csv; charset=utf-8')
    .header('content-disposition', `attachment; filename="${name}"`)
    .send(body)
}

export function exportPlan(objects: Planned[], reply: FastifyReply): FastifyReply {
  return sendCsv(reply, 'dry-run.csv', PLAN_HEADING + objects.map(planLine).join(''))
}

/** All that a search finds, a page at a time. */
export async function exportSearch(
  admin: AdminService,
  filters: Omit<SearchQuery, 'cursor' | 'limit'>,
  reply: FastifyReply,
): Promise<FastifyReply> {
  let page = await search(admin, { ...filters, limit: PAGE })
  // A table cannot say that it lacks rows.
  if (page.indexing)
    throw new DoiError('DOI_TRY_LATER', 'Titles are still being indexed. Try again later.')
  async function* lines(): AsyncGenerator<string> {
    yield csvHeading(['id', 'doi', 'state', 'title', 'url', 'updated', 'note', 'warnings'])
    for (;;) {
      for (const { id, doi, state, title, url, updated, warnings, ...why } of page.items) {
        const note = why.error ?? why.held?.message ?? why.reason
        yield csvLine([id, doi, state, title, url, updated, note, warnings.join(' | ')])
      }
      if (!page.next) return
      await nextTurn()
      page = await search(admin, { ...filters, cursor: page.next, limit: PAGE })
    }
  }
  return sendCsv(reply, 'dois.csv', Readable.from(lines()))
}
