import type { RouteContext, Routes } from '../http/routes.js'
import { assetRoutes } from '../pages/assets.js'
import { pageRoute } from './page-route.js'
import { statusRoute } from './status-route.js'

export async function landingRoutes(
  app: Routes,
  { context }: { context: RouteContext },
): Promise<void> {
  await app.register(assetRoutes)
  pageRoute(app, context)
  statusRoute(app, context)
}
