import { failure, getByName } from '../../../web/named-route.js'
import { type Static, Type } from '../../../web/schema.js'
import type { Routes } from '../../../web/scope.js'
import type { AdminService } from '../admin-service.js'
import { findItem, historyOf } from '../items.js'
import {
  Before,
  Filters,
  History,
  Item,
  Preview,
  SearchPage,
  SearchQuery,
  State,
  text,
} from '../schemas.js'
import { search } from '../search.js'
import { ADMIN, NOT_FOUND, REFUSALS } from './described.js'

const BY_NAME = { name: 'id', about: "An object's id, or its DOI" }

const HistoryQuery = Type.Object({ before: Before }, { additionalProperties: false })

const Retry = Type.Object(
  {
    id: text(1600, BY_NAME.about),
    force: Type.Optional(
      Type.Boolean({
        description:
          "Also publish a DOI that was withdrawn at the registrar, or take over one that seemed another item's",
      }),
    ),
    wait: Type.Optional(
      Type.Integer({
        minimum: 0,
        maximum: 30_000,
        description: 'Milliseconds to wait for the outcome',
      }),
    ),
  },
  { additionalProperties: false },
)

const Retried = Type.Object(
  { doi: Item.properties.doi, state: Type.Nullable(State) },
  { description: 'It is queued. Without `wait`, its state is `pending`.' },
)

export function itemRoutes(app: Routes, admin: AdminService): void {
  const { core } = admin

  app.get(
    '/admin/dois',
    {
      schema: {
        ...ADMIN,
        summary: 'Search the DOIs, and the objects that are waiting for one',
        querystring: SearchQuery,
        response: { 200: SearchPage, ...REFUSALS },
      },
    },
    ({ query }) => search(admin, query),
  )

  const Table = { description: 'One row each', content: { 'text/csv': { schema: Type.String() } } }
  app.get(
    '/admin/dois.csv',
    {
      schema: {
        ...ADMIN,
        summary: 'All that a search finds, as a table that is safe to open in a spreadsheet',
        querystring: Filters,
        response: { 200: Table, ...REFUSALS, 503: failure('Titles are still being indexed') },
      },
    },
    async ({ query }, reply) => (await import('../export.js')).exportSearch(admin, query, reply),
  )

  const ItemWithHistory = Type.Object(
    { ...Item.properties, ...History.properties },
    { description: 'Its state, and a page of its history' },
  )
  getByName(
    app,
    { path: '/admin/dois', ...BY_NAME },
    {
      schema: {
        ...ADMIN,
        summary: "One DOI's history, with each payload, the registrar's reply and what changed",
        querystring: HistoryQuery,
        response: { 200: ItemWithHistory, ...REFUSALS, 404: NOT_FOUND },
      },
    },
    async (idOrDoi, { query }) => {
      const item = await findItem(core, idOrDoi)
      const { before } = query as Static<typeof HistoryQuery>
      return { ...item, ...(await historyOf(core, item, before)) }
    },
  )

  getByName(
    app,
    { path: '/admin/preview', ...BY_NAME },
    {
      schema: {
        ...ADMIN,
        summary: 'What would be sent for an object, and why',
        response: { 200: Preview, ...REFUSALS },
      },
    },
    (idOrDoi) => admin.preview(idOrDoi),
  )

  app.post(
    '/admin/retry',
    {
      schema: {
        ...ADMIN,
        summary: 'Queue one object again',
        body: Retry,
        response: { 202: Retried, ...REFUSALS, 404: NOT_FOUND },
      },
    },
    async (request, reply) => reply.code(202).send(await admin.retry(request, request.body)),
  )

  const { id, wait } = Retry.properties
  app.post(
    '/admin/hide',
    {
      schema: {
        ...ADMIN,
        summary: 'Hide a DOI until an admin restores it, by a retry with `force`',
        body: Type.Object({ id, wait }, { additionalProperties: false }),
        response: {
          200: { ...Retried, description: 'The registrar has hidden it' },
          ...REFUSALS,
          404: NOT_FOUND,
          409: failure('`doi.enabled` is false'),
          503: failure('The registrar has not hidden it'),
        },
      },
    },
    (request) => admin.hide(request, request.body),
  )
}
