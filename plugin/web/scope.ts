// For `hide`, `summary` and `tags` in a route's schema.
import type {} from '@fastify/swagger'
import type {
  FastifyBaseLogger,
  FastifyInstance,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
  RouteOptions,
} from 'fastify'
import type { TypeProvider } from './schema.js'

/** A Fastify scope whose requests are typed by their schemas. */
export type Routes = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  TypeProvider
>

const ROUTE_LIST = Symbol('fastify-doi routes')

/** Notes each route that is added to this scope, or to one inside it. */
export function listRoutes(app: FastifyInstance): void {
  const routes: RouteOptions[] = []
  app.decorate(ROUTE_LIST, routes)
  app.addHook('onRoute', (route) => void routes.push({ ...route }))
}

/** All of the plugin's routes, once the server is ready. */
export function routeList(app: Routes): RouteOptions[] {
  return (app as unknown as Record<typeof ROUTE_LIST, RouteOptions[]>)[ROUTE_LIST]
}
