import { HttpError } from '../../../web/errors.js'
import { failure } from '../../../web/named-route.js'
import { type Fields, Type } from '../../../web/schema.js'
import type { Routes } from '../../../web/scope.js'
import type { AdminService } from '../admin-service.js'
import { findRun, recentRuns } from '../runs.js'
import { Run, RunSummary, SearchQuery, text } from '../schemas.js'
import type { TaskRequest } from '../tasks.js'
import { ADMIN, NO_QUERY, NOT_FOUND, REFUSALS } from './described.js'

const ids = Type.Optional(
  Type.Array(text(1600, 'An id. Except in a backfill, it may be a DOI.'), {
    minItems: 1,
    maxItems: 1000,
    description: 'Without it: all',
  }),
)
const dryRun = Type.Optional(
  Type.Boolean({ description: 'Report what would happen, and send nothing' }),
)
const repair = Type.Optional(Type.Boolean({ description: 'Send again what has drifted' }))

const OPERATIONS: { path: string; kind: TaskRequest['kind']; summary: string; fields: Fields }[] = [
  {
    path: 'backfill',
    kind: 'backfill',
    summary: 'Give a DOI to every object that should have one. DOIs are permanent: try a dry run.',
    fields: { ids, dryRun },
  },
  {
    path: 'resync',
    kind: 'resync',
    summary: 'Make the registered records again, and send those that differ',
    fields: { ids, dryRun },
  },
  {
    path: 'verify',
    kind: 'verify',
    summary: 'Read each DOI back from the registrar, and report or repair the drift',
    fields: { ids, repair },
  },
  {
    path: 'retry-failed',
    kind: 'retry',
    summary: 'Queue all that has failed, or one group of it',
    fields: { cause: SearchQuery.properties.cause },
  },
]

const response = {
  202: { ...RunSummary, description: 'It has begun. `Location` says where to follow it.' },
  ...REFUSALS,
  404: NOT_FOUND,
  409: failure('Such a run is going on, and `Location` names it; or `doi.enabled` is false'),
}

export function runRoutes(app: Routes, admin: AdminService): void {
  const { ledger, site } = admin.core

  for (const { path, kind, summary, fields } of OPERATIONS) {
    const body = Type.Object(fields, { additionalProperties: false })
    const schema = { ...ADMIN, summary, querystring: NO_QUERY, body, response }
    app.post(`/admin/${path}`, { schema }, async (request, reply) => {
      const taskRequest = { ...(request.body as Omit<TaskRequest, 'kind'>), kind }
      const { run, isNew } = await admin.tasks.begin(taskRequest, admin.subjectOf(request))
      reply.header('location', `${site.path}/admin/runs/${run.id}`)
      if (isNew) return reply.code(202).send(run)
      throw new HttpError(
        409,
        'DOI_RUNNING',
        `A ${kind} is going on: wait for run ${run.id} to end.`,
      )
    })
  }

  app.get(
    '/admin/runs',
    {
      schema: {
        ...ADMIN,
        summary: 'The recent runs of bulk work, whoever started them',
        querystring: Type.Object(
          { limit: SearchQuery.properties.limit },
          { additionalProperties: false },
        ),
        response: {
          200: Type.Object({ runs: Type.Array(RunSummary) }, { description: 'Newest first' }),
          ...REFUSALS,
        },
      },
    },
    async ({ query }) => ({ runs: await recentRuns(ledger.db, query.limit) }),
  )

  app.get(
    '/admin/runs/:id',
    {
      schema: {
        ...ADMIN,
        summary: "A run's progress and result",
        params: Type.Object({ id: text(36, "The run's id") }),
        response: {
          200: { ...Run, description: 'Ask again while the state is `running`' },
          ...REFUSALS,
          404: NOT_FOUND,
        },
      },
    },
    ({ params }) => findRun(ledger.db, params.id),
  )

  app.post(
    '/admin/cancel',
    {
      schema: {
        ...ADMIN,
        summary: 'Cancel a run, and drop what it has queued',
        body: Type.Object({ id: text(36, "The run's id") }, { additionalProperties: false }),
        response: {
          202: { ...RunSummary, description: 'It ends once the jobs that have begun are done' },
          ...REFUSALS,
          404: NOT_FOUND,
          409: failure('It has ended, or was not started over HTTP'),
        },
      },
    },
    async (request, reply) =>
      reply.code(202).send(await admin.tasks.cancel(request.body.id, admin.subjectOf(request))),
  )
}
