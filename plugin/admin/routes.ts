import type { RouteContext, Routes } from '../http/routes.js'

export const adminRoutes: (
  app: Routes,
  options: { context: RouteContext },
) => Promise<void> = async () => {}
