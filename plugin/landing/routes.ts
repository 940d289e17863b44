import type { RouteContext, Routes } from '../http/routes.js'
import { assetRoutes } from '../pages/assets.js'

export const landingRoutes: (
  app: Routes,
  options: { context: RouteContext },
) => Promise<void> = async (app) => {
  await app.register(assetRoutes)
}
