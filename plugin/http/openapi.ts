import swagger from '@fastify/swagger'
import type { FastifyInstance } from 'fastify'
import { version } from '../manifest.js'

const info = {
  title: 'fastify-doi',
  version,
  description: "Gives a repository's public objects DOIs, and keeps their records true.",
}

const components = {
  securitySchemes: {
    bearer: {
      type: 'http',
      scheme: 'bearer',
      description: "`doi.admin.token`, or a token that the host's `authenticate` accepts",
    },
  },
} as const

/** Gives the scope its own `swagger()`, which describes the routes that are added after this. */
export async function describeRoutes(app: FastifyInstance): Promise<void> {
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info,
      components,
      // A host may also know its callers by a cookie, and some routes are open to all.
      security: [{ bearer: [] }, {}],
    },
    // In place of the host's shared schemas, which swagger collects and no route here uses.
    transformObject: (document) => ({
      ...('openapiObject' in document && document.openapiObject),
      components,
    }),
  })
}

/** A host's own swagger sees the plugin's routes too, and its document may be open to all. */
export function keepFromHostsDocument(app: FastifyInstance): void {
  app.addHook('onRoute', (route) => {
    route.config = {
      ...route.config,
      swaggerTransform: ({ schema, url, ...document }) => {
        const isOurs = 'openapiObject' in document && document.openapiObject.info === info
        return { url, schema: isOurs ? schema : { hide: true } }
      },
    }
  })
}
