import type { FastifyRequest } from 'fastify'
import { Type } from 'typebox'
import { TOKEN_BEARER } from '../../http/callers.js'
import type { Routes } from '../../http/routes.js'
import { frameOf } from '../../pages/layout.js'
import { sendPage } from '../../pages/send-page.js'
import { recordIn } from '../../sync/registrar-copy.js'
import { findItem, historyOf, lookUp } from '../items.js'
import type { Office } from '../office.js'
import { findRun, latestVerify, recentRuns } from '../runs.js'
import { Before, SearchQuery, text } from '../schemas.js'
import { search } from '../search.js'
import { ItemPage, PreviewPage } from './item.js'
import { OverviewPage } from './overview.js'
import type { Desk } from './parts.js'
import { RunPage } from './run.js'
import { ConfirmBackfillPage, RunsPage } from './runs.js'
import { ResultsPage } from './search.js'
import { SettingsPage } from './settings.js'

const VIEWS = '/admin/view'
const RUNS_LISTED = 30
/** Long enough that the page mostly shows a retry's outcome at once. */
const RETRY_WAIT_MS = 1500

const hide = true
// In the query: in a path, a browser would resolve an id such as `a/../b`.
const id = text(1600, 'An id')
const Ticked = Type.Optional(Type.Literal('yes'))

export function pageRoutes(app: Routes, office: Office): void {
  const deskOf = (request: FastifyRequest): Desk => {
    const frame = frameOf(office.service)
    const to: Desk['to'] = (view, query = {}) => {
      const given = Object.entries(query).flatMap(([name, value]) =>
        value ? [[name, String(value)]] : [],
      )
      const search = given.length > 0 ? `?${new URLSearchParams(given).toString()}` : ''
      return frame.path + (view ? `${VIEWS}/${view}` : '/admin') + search
    }
    return { frame, to, canSignOut: office.subjectOf(request) === TOKEN_BEARER }
  }
  viewRoutes(app, office, deskOf)
  formRoutes(app, office, deskOf)
}

type DeskOf = (request: FastifyRequest) => Desk

function viewRoutes(app: Routes, office: Office, deskOf: DeskOf): void {
  const { service } = office
  const { ledger, settings } = service

  // Under a prefix, Fastify serves `/` both with and without the slash.
  void app.register(
    async (home: Routes) => {
      home.get('/', { schema: { hide } }, async (request, reply) => {
        // The status first: if it shows no verify running, the next read has that verify's result.
        const status = await office.status()
        const verified = await latestVerify(ledger.db)
        return sendPage(
          reply,
          <OverviewPage desk={deskOf(request)} status={status} verified={verified} />,
        )
      })
    },
    { prefix: '/admin' },
  )

  app.get(
    `${VIEWS}/search`,
    { schema: { hide, querystring: SearchQuery } },
    async (request, reply) => {
      const page = await search(service, request.query)
      return sendPage(
        reply,
        <ResultsPage desk={deskOf(request)} query={request.query} page={page} />,
      )
    },
  )

  const paged = Type.Object({ id, before: Before })
  app.get(`${VIEWS}/item`, { schema: { hide, querystring: paged } }, async (request, reply) => {
    const item = await findItem(service, request.query.id)
    const page = await historyOf(service, item, request.query.before)
    const { titles } = await recordIn(page.history.find(({ payload }) => payload)?.payload ?? null)
    return sendPage(
      reply,
      <ItemPage desk={deskOf(request)} item={item} title={titles?.[0]?.title} {...page} />,
    )
  })

  const ofOne = { schema: { hide, querystring: Type.Object({ id }) } }
  app.get(`${VIEWS}/preview`, ofOne, async (request, reply) => {
    const { id } = request.query
    const found = {
      preview: await office.preview(id),
      isListed: (await lookUp(service, id)) !== null,
    }
    return sendPage(reply, <PreviewPage desk={deskOf(request)} id={id} {...found} />)
  })

  app.get(`${VIEWS}/runs`, { schema: { hide } }, async (request, reply) => {
    const runs = await recentRuns(ledger.db, RUNS_LISTED)
    return sendPage(
      reply,
      <RunsPage desk={deskOf(request)} runs={runs} enabled={settings.current.enabled} />,
    )
  })

  app.get(`${VIEWS}/run`, ofOne, async (request, reply) =>
    sendPage(
      reply,
      <RunPage desk={deskOf(request)} run={await findRun(ledger.db, request.query.id)} />,
    ),
  )

  app.get(`${VIEWS}/settings`, { schema: { hide } }, async (request, reply) =>
    sendPage(
      reply,
      <SettingsPage
        desk={deskOf(request)}
        settings={office.settings()}
        problem={settings.problem}
      />,
    ),
  )
}

/** A form that is sent twice leads to the run that the first one began. */
function formRoutes(app: Routes, office: Office, deskOf: DeskOf): void {
  const { service, tasks } = office

  const retry = Type.Object({ id, force: Ticked })
  app.post(`${VIEWS}/retry`, { schema: { hide, body: retry } }, async (request, reply) => {
    const { id, force } = request.body
    await office.retry(request, { id, force: Boolean(force), wait: RETRY_WAIT_MS })
    return reply.redirect(deskOf(request).to('item', { id }), 303)
  })

  const group = Type.Object({ cause: SearchQuery.properties.cause })
  app.post(`${VIEWS}/retry-failed`, { schema: { hide, body: group } }, async (request, reply) => {
    await tasks.begin({ kind: 'retry', cause: request.body.cause }, office.subjectOf(request))
    return reply.redirect(deskOf(request).to(), 303)
  })

  const kind = Type.Enum(['backfill', 'resync', 'verify'])
  const start = Type.Object({
    kind,
    id: Type.Optional(id),
    dryRun: Ticked,
    repair: Ticked,
    confirmed: Ticked,
  })
  app.post(`${VIEWS}/start`, { schema: { hide, body: start } }, async (request, reply) => {
    const { kind, id, dryRun, repair, confirmed } = request.body
    const desk = deskOf(request)
    if (kind === 'backfill' && !dryRun && !confirmed) {
      const { inForce, shoulders } = service.settings.current
      const registrar = inForce['doi.baseUrl']?.text ?? ''
      return sendPage(
        reply,
        <ConfirmBackfillPage desk={desk} registrar={registrar} shoulder={shoulders[0].spelled} />,
      )
    }
    const order =
      kind === 'verify'
        ? { kind, repair: Boolean(repair), ids: id ? [id] : undefined }
        : { kind, dryRun: Boolean(dryRun) }
    const { run } = await tasks.begin(order, office.subjectOf(request))
    return reply.redirect(desk.to('run', { id: run.id }), 303)
  })
}
