import type { FastifyRequest } from 'fastify'
import { wasPublished } from '../../../../hooks/step.js'
import { lazy } from '../../../core/lazy.js'
import { countHolds } from '../../../core/ledger/holds.js'
import { refOf } from '../../../core/ledger/ref.js'
import { findRegistration } from '../../../core/ledger/registrations.js'
import { environmentOf } from '../../../core/sync/environment.js'
import { TOKEN_BEARER } from '../../../web/callers.js'
import { HttpError } from '../../../web/errors.js'
import { frameOf } from '../../../web/pages/frame.js'
import { Type } from '../../../web/schema.js'
import type { Routes } from '../../../web/scope.js'
import type { AdminService } from '../admin-service.js'
import { findItem, historyOf, lookUp } from '../items.js'
import { findRun, hasWholePlan, latestVerify, recentRuns } from '../runs.js'
import { Before, Filters, type Run, SearchQuery } from '../schemas.js'
import { search } from '../search.js'
import { formRoutes } from './form-routes.js'
import { Checkbox, hide, id, VIEWS } from './forms.js'
import { heldRoutes } from './held-routes.js'
import type { ContextOf, PageContext } from './parts.js'
import { show } from './show.js'

const RUNS_LISTED = 30
const INDEX_WAIT_MS = 200
/** Of each list in a report. */
const TITLES_READ = 200

const reading = lazy(() => import('../indexing/read.js'))

export function pageRoutes(app: Routes, admin: AdminService): void {
  const contextOf = (request: FastifyRequest): PageContext => {
    const frame = frameOf(admin.core)
    const to: PageContext['to'] = (view, query = {}) => {
      const given = Object.entries(query).flatMap(([name, value]) =>
        value ? [[name, String(value)]] : [],
      )
      const search = given.length > 0 ? `?${new URLSearchParams(given).toString()}` : ''
      return frame.path + (view ? `${VIEWS}/${view}` : '/admin') + search
    }
    const { settings, repositories } = admin.core
    const kind = environmentOf(settings.current)
    return {
      ...{ frame, to, canSignOut: admin.subjectOf(request) === TOKEN_BEARER },
      environment:
        (['sandbox', 'test'] as const).find((word) => kind.includes(word)) ?? 'production',
      hasDeposits: repositories.has('deposits'),
    }
  }
  viewRoutes(app, admin, contextOf)
  formRoutes(app, admin, contextOf)
  heldRoutes(app, admin, contextOf)
}

/** The ids and DOIs that a run's page lists. */
function namesIn(run: Run | undefined, most: number): string[] {
  const { failures = [], changes = [], unreadable = [], drifted = [] } = run?.result ?? {}
  return [
    ...[failures, changes, unreadable].flatMap((list) => list.slice(0, most).map(({ id }) => id)),
    ...drifted.slice(0, most).map(({ doi }) => doi),
  ]
}

function viewRoutes(app: Routes, admin: AdminService, contextOf: ContextOf): void {
  const { core } = admin
  const { ledger, settings } = core

  // Under a prefix, Fastify serves `/` both with and without the slash.
  void app.register(
    async (home: Routes) => {
      const querystring = Type.Object({ retried: Checkbox })
      home.get('/', { schema: { hide, querystring } }, async (request, reply) => {
        // The status first: if it shows no verify running, the next read has that verify's result.
        const status = await admin.status()
        const verified = await latestVerify(ledger.db)
        const isWhole = await admin.index.catchUp(INDEX_WAIT_MS)
        return show(reply, 'OverviewPage', {
          ...{ context: contextOf(request), status, verified, retried: !!request.query.retried },
          titles: await (await reading()).titlesOf(core, namesIn(verified, 10)),
          pictures: { statistics: await admin.index.statistics(), isWhole },
        })
      })
    },
    { prefix: '/admin' },
  )

  app.get(
    `${VIEWS}/search`,
    { schema: { hide, querystring: SearchQuery } },
    async (request, reply) => {
      const page = await search(admin, request.query)
      return show(reply, 'ResultsPage', { context: contextOf(request), query: request.query, page })
    },
  )

  app.get(`${VIEWS}/export`, { schema: { hide, querystring: Filters } }, async ({ query }, reply) =>
    (await import('../export.js')).exportSearch(admin, query, reply),
  )

  const asked = Type.Optional(Type.Enum(['retry', 'hide']))
  const paged = Type.Object({ id, before: Before, asked })
  app.get(`${VIEWS}/item`, { schema: { hide, querystring: paged } }, async (request, reply) => {
    const item = await findItem(core, request.query.id)
    const page = await historyOf(core, item, request.query.before)
    const { repository, id } = item
    const ref = repository && id ? refOf({ repository, id }) : null
    const known = ref && (await findRegistration(ledger.db, { ref }))
    const described = ref && (await (await reading()).describe(ledger.db, [ref])).get(ref)
    return show(reply, 'ItemPage', {
      context: contextOf(request),
      item,
      title: described?.title ?? null,
      target: known && wasPublished(known) ? known.url : null,
      registrarState: known?.registrarState,
      asked: request.query.asked,
      ...page,
    })
  })

  const byId = { schema: { hide, querystring: Type.Object({ id }) } }
  app.get(`${VIEWS}/preview`, byId, async (request, reply) => {
    const { id } = request.query
    const found = {
      preview: await admin.preview(id),
      isListed: (await lookUp(core, id)) !== null,
    }
    return show(reply, 'PreviewPage', { context: contextOf(request), id, ...found })
  })

  app.get(`${VIEWS}/runs`, { schema: { hide } }, async (request, reply) => {
    const runs = await recentRuns(ledger.db, RUNS_LISTED)
    return show(reply, 'RunsPage', {
      context: contextOf(request),
      runs,
      enabled: settings.current.enabled,
    })
  })

  app.get(`${VIEWS}/run`, byId, async (request, reply) => {
    const run = await findRun(ledger.db, request.query.id)
    const titles = await (await reading()).titlesOf(core, namesIn(run, TITLES_READ))
    const held = Object.values(await countHolds(ledger.db)).reduce((sum, count) => sum + count, 0)
    return show(reply, 'RunPage', { context: contextOf(request), run, titles, held })
  })

  app.get(`${VIEWS}/plan`, byId, async (request, reply) => {
    const { result } = await findRun(ledger.db, request.query.id)
    if (!result?.objects || !hasWholePlan(result))
      throw new HttpError(404, 'DOI_NOT_FOUND', 'That run has no whole list of its objects.')
    return (await import('../export.js')).exportPlan(result.objects, reply)
  })

  const querystring = Type.Object({
    offset: Type.Integer({ minimum: 0, maximum: 1e9, default: 0 }),
  })
  app.get(`${VIEWS}/deposits`, { schema: { hide, querystring } }, async (request, reply) => {
    const { offset } = request.query
    const deposits = await (await import('../sql/deposits.js')).listDeposits(ledger.db, offset)
    return show(reply, 'DepositsPage', { context: contextOf(request), deposits, offset })
  })

  app.get(`${VIEWS}/settings`, { schema: { hide } }, async (request, reply) =>
    show(reply, 'SettingsPage', {
      context: contextOf(request),
      settings: admin.settings(),
      table: settings.table,
      problem: settings.problem,
    }),
  )
}
