import { Type } from '../../../web/schema.js'
import type { Routes } from '../../../web/scope.js'
import type { AdminService } from '../admin-service.js'
import { Status } from '../schemas.js'
import { ADMIN, REFUSALS } from './described.js'

const Settings = Type.Object(
  {
    settings: Type.Array(
      Type.Object({
        key: Type.String(),
        value: Type.String({ description: 'Secrets are masked' }),
        source: Type.String({ description: 'A property, an environment variable or a default' }),
      }),
    ),
    problem: Status.properties.settingsProblem,
  },
  { description: 'On the instance that answers' },
)

const Exposition = {
  description: "Prometheus's text format",
  content: { 'text/plain': { schema: Type.String() } },
}

export function statusRoutes(app: Routes, admin: AdminService): void {
  const { core, metrics } = admin

  app.get(
    '/admin/status',
    {
      schema: {
        ...ADMIN,
        summary: 'Counts by state, the queue, failures by cause, any pause, and the recent runs',
        response: { 200: Status, ...REFUSALS },
      },
    },
    () => admin.status(),
  )

  app.get(
    '/admin/settings',
    {
      schema: {
        ...ADMIN,
        summary: 'The settings in force, and where each came from',
        response: { 200: Settings, ...REFUSALS },
      },
    },
    async () => ({ settings: admin.settings(), problem: core.settings.problem }),
  )

  app.get(
    '/admin/metrics',
    {
      schema: {
        ...ADMIN,
        summary: 'Prometheus metrics',
        response: { 200: Exposition, ...REFUSALS },
      },
    },
    async (_request, reply) => {
      const { type, text } = await metrics.scrape()
      return reply.type(type).send(text)
    },
  )
}
