import type { RouteContext, Routes } from '../http/routes.js'

export const landingRoutes: (
  app: Routes,
  options: { context: RouteContext },
) => Promise<void> = async () => {}
