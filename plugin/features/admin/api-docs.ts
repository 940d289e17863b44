import swagger from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import Fastify, { type FastifyReply, type RouteOptions } from 'fastify'
import { version } from '../../core/manifest.js'
import type { Site } from '../../core/site.js'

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

/** Swagger UI sets styles inline, and has its icons in its stylesheet. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'"

/**
 * Makes what answers below `/admin/docs`. Swagger can be added to a server only before its start,
 * where every host would pay for it. So it gets a server of its own, which never listens.
 */
export async function openApiDocs(
  routes: RouteOptions[],
  prefix: string,
  site: Site,
): Promise<(reply: FastifyReply) => Promise<FastifyReply>> {
  const docs = Fastify({ exposeHeadRoutes: false })
  docs.setValidatorCompiler(() => () => true)
  docs.setSerializerCompiler(() => (answer) => JSON.stringify(answer))
  // A host may also know its callers by a cookie, and some routes are open to all.
  const security: Record<string, string[]>[] = [{ bearer: [] }, {}]
  await docs.register(swagger, { openapi: { openapi: '3.1.0', info, components, security } })
  for (const { method, url, schema } of routes)
    if (!schema?.hide && method !== 'HEAD') docs.route({ method, url, schema, handler: () => {} })

  const ui = {
    routePrefix: '/admin/docs',
    indexPrefix: site.path,
    staticCSP: POLICY,
    theme: { title: 'fastify-doi API' },
    uiConfig: { layout: 'BaseLayout' },
    transformSpecification(document: object): object {
      // The part of the path that a proxy takes off.
      const url = site.path.slice(0, site.path.length - prefix.length) || '/'
      return { ...document, components, servers: [{ url }] }
    },
  }
  await docs.register(async (below) => void (await below.register(swaggerUi, ui)), { prefix })

  return async (reply) => {
    const { url, headers } = reply.request
    const known = headers['if-none-match']
    const answer = await docs.inject({ url, headers: known ? { 'if-none-match': known } : {} })
    for (const name of [
      'content-type',
      'content-security-policy',
      'cache-control',
      'etag',
      'location',
    ])
      if (answer.headers[name]) reply.header(name, answer.headers[name])
    return reply.code(answer.statusCode).send(answer.rawPayload)
  }
}
