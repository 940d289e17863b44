import type { FastifyRequest } from 'fastify'
import { recordIn } from '../../../core/sync/registrar-copy.js'
import { TOKEN_BEARER } from '../../../web/callers.js'
import { frameOf } from '../../../web/pages/frame.js'
import { Type } from '../../../web/schema.js'
import type { Routes } from '../../../web/scope.js'
import type { AdminService } from '../admin-service.js'
import { findItem, historyOf, lookUp } from '../items.js'
import { findRun, latestVerify, recentRuns } from '../runs.js'
import { Before, SearchQuery } from '../schemas.js'
import { search } from '../search.js'
import { Checkbox, hide, id, VIEWS } from './forms.js'
import { heldRoutes } from './held-routes.js'
import type { PageContext } from './parts.js'
import { show } from './show.js'

const RUNS_LISTED = 30
/** Long enough that the page mostly shows a retry's outcome at once. */
const RETRY_WAIT_MS = 1500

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
    return { frame, to, canSignOut: admin.subjectOf(request) === TOKEN_BEARER }
  }
  viewRoutes(app, admin, contextOf)
  formRoutes(app, admin, contextOf)
  heldRoutes(app, admin, contextOf)
}

type ContextOf = (request: FastifyRequest) => PageContext

function viewRoutes(app: Routes, admin: AdminService, contextOf: ContextOf): void {
  const { core } = admin
  const { ledger, settings } = core

  // Under a prefix, Fastify serves `/` both with and without the slash.
  void app.register(
    async (home: Routes) => {
      home.get('/', { schema: { hide } }, async (request, reply) => {
        // The status first: if it shows no verify running, the next read has that verify's result.
        const status = await admin.status()
        const verified = await latestVerify(ledger.db)
        return show(reply, 'OverviewPage', { context: contextOf(request), status, verified })
      })
    },
    { prefix: '/admin' },
  )

  app.get(
    `${VIEWS}/search`,
    { schema: { hide, querystring: SearchQuery } },
    async (request, reply) => {
      const page = await search(core, request.query)
      return show(reply, 'ResultsPage', { context: contextOf(request), query: request.query, page })
    },
  )

  const paged = Type.Object({ id, before: Before })
  app.get(`${VIEWS}/item`, { schema: { hide, querystring: paged } }, async (request, reply) => {
    const item = await findItem(core, request.query.id)
    const page = await historyOf(core, item, request.query.before)
    const { titles } = await recordIn(page.history.find(({ payload }) => payload)?.payload ?? null)
    return show(reply, 'ItemPage', {
      context: contextOf(request),
      item,
      title: titles?.[0]?.title,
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

  app.get(`${VIEWS}/run`, byId, async (request, reply) =>
    show(reply, 'RunPage', {
      context: contextOf(request),
      run: await findRun(ledger.db, request.query.id),
    }),
  )

  app.get(`${VIEWS}/settings`, { schema: { hide } }, async (request, reply) =>
    show(reply, 'SettingsPage', {
      context: contextOf(request),
      settings: admin.settings(),
      problem: settings.problem,
    }),
  )
}

/** A form that is sent twice leads to the run that the first one began. */
function formRoutes(app: Routes, admin: AdminService, contextOf: ContextOf): void {
  const { core, tasks } = admin

  const retry = Type.Object({ id, force: Checkbox })
  app.post(`${VIEWS}/retry`, { schema: { hide, body: retry } }, async (request, reply) => {
    const { id, force } = request.body
    await admin.retry(request, { id, force: Boolean(force), wait: RETRY_WAIT_MS })
    return reply.redirect(contextOf(request).to('item', { id }), 303)
  })

  const group = Type.Object({ cause: SearchQuery.properties.cause })
  app.post(`${VIEWS}/retry-failed`, { schema: { hide, body: group } }, async (request, reply) => {
    await tasks.begin({ kind: 'retry', cause: request.body.cause }, admin.subjectOf(request))
    return reply.redirect(contextOf(request).to(), 303)
  })

  const kind = Type.Enum(['backfill', 'resync', 'verify'])
  const start = Type.Object({
    kind,
    id: Type.Optional(id),
    dryRun: Checkbox,
    repair: Checkbox,
    confirmed: Checkbox,
  })
  app.post(`${VIEWS}/start`, { schema: { hide, body: start } }, async (request, reply) => {
    const { kind, id, dryRun, repair, confirmed } = request.body
    const context = contextOf(request)
    if (kind === 'backfill' && !dryRun && !confirmed) {
      const { inForce, shoulders } = core.settings.current
      const registrar = inForce['doi.baseUrl']?.text ?? ''
      return show(reply, 'ConfirmBackfillPage', {
        context,
        registrar,
        shoulder: shoulders[0].spelled,
      })
    }
    const taskRequest =
      kind === 'verify'
        ? { kind, repair: Boolean(repair), ids: id ? [id] : undefined }
        : { kind, dryRun: Boolean(dryRun) }
    const { run } = await tasks.begin(taskRequest, admin.subjectOf(request))
    return reply.redirect(context.to('run', { id: run.id }), 303)
  })
}
