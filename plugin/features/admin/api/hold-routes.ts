import { countHolds } from '../../../core/ledger/holds.js'
import { failure } from '../../../web/named-route.js'
import { Type } from '../../../web/schema.js'
import type { Routes } from '../../../web/scope.js'
import type { AdminService } from '../admin-service.js'
import { HeldCounts, Hold, HoldReason, text } from '../schemas.js'
import { ADMIN, NO_QUERY, REFUSALS } from './described.js'

const reason = Type.Optional(HoldReason)

const HeldQuery = Type.Object(
  { reason, limit: Type.Integer({ minimum: 1, maximum: 1000, default: 100 }) },
  { additionalProperties: false },
)

const HeldList = Type.Object(
  { held: Type.Array(Hold), counts: HeldCounts },
  { description: 'The first `limit` of them, and how many wait for each reason' },
)

const Decision = Type.Object(
  {
    ids: Type.Optional(
      Type.Array(text(1600, 'An id or a DOI'), {
        minItems: 1,
        maxItems: 1000,
        description: 'Without it: all that are held',
      }),
    ),
    reason,
  },
  { additionalProperties: false },
)

const response = {
  202: Type.Object({ queued: Type.Integer() }, { description: 'So many are decided, and queued' }),
  ...REFUSALS,
  404: failure('One of the ids is not held, so none was decided'),
  409: failure('`doi.enabled` is false, so nothing can be approved'),
  503: failure('What is held for one of them has just changed'),
}

const SUMMARIES = {
  approve: 'Let held changes through. Each is planned again from its object.',
  reject: 'Drop held changes. None is asked about again until its object changes.',
}

export function holdRoutes(app: Routes, admin: AdminService): void {
  const { api, ledger } = admin.core

  app.get(
    '/admin/held',
    {
      schema: {
        ...ADMIN,
        summary: 'The changes that wait for an admin, with their differences',
        querystring: HeldQuery,
        response: { 200: HeldList, ...REFUSALS },
      },
    },
    async ({ query }) => ({
      held: await api.held({ ...query }),
      counts: await countHolds(ledger.db),
    }),
  )

  for (const decision of ['approve', 'reject'] as const) {
    const summary = SUMMARIES[decision]
    const schema = { ...ADMIN, summary, querystring: NO_QUERY, body: Decision, response }
    app.post(`/admin/${decision}`, { schema }, async (request, reply) =>
      reply.code(202).send({ queued: await admin.decide(request, decision, request.body) }),
    )
  }
}
