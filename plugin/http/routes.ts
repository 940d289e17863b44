import type { TypeBoxTypeProvider } from '@fastify/type-provider-typebox'
import type {
  FastifyBaseLogger,
  FastifyInstance,
  FastifyRequest,
  RawReplyDefaultExpression,
  RawRequestDefaultExpression,
  RawServerDefault,
} from 'fastify'
import { adminRoutes } from '../admin/routes.js'
import type { DoiApi } from '../api.js'
import { depositRoutes } from '../deposits/routes.js'
import { landingRoutes } from '../landing/routes.js'
import { dataoneRoutes } from '../repositories/dataone/routes.js'
import type { Service } from '../service.js'
import type { Caller } from './callers.js'
import { answerError } from './errors.js'
import { describeRoutes } from './openapi.js'
import { compileValidator } from './validation.js'

/** A Fastify scope whose requests are typed by their TypeBox schemas. */
export type Routes = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  TypeBoxTypeProvider
>

/** What each group of routes is given. */
export interface RouteContext {
  service: Service
  api: DoiApi
  /** Null is anonymous. */
  callerOf(this: void, request: FastifyRequest): Promise<Required<Caller> | null>
}

/** All of the plugin's routes, in a scope that takes no parser or error handler from the host. */
export async function routes(
  app: FastifyInstance,
  { context }: { context: RouteContext },
): Promise<void> {
  app.setErrorHandler(answerError)
  app.setValidatorCompiler(compileValidator)
  app.removeAllContentTypeParsers()
  app.addContentTypeParser(
    'application/json',
    { parseAs: 'string' },
    app.getDefaultJsonParser('error', 'error'),
  )
  await describeRoutes(app)

  const { deposits } = context.service
  await app.register(landingRoutes, { context })
  await app.register(adminRoutes, { context })
  await app.register(dataoneRoutes, { context })
  if (deposits) await app.register(depositRoutes, { context, deposits })
}
