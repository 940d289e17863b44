import type { RouteContext, Routes } from '../../http/routes.js'

export const dataoneRoutes: (
  app: Routes,
  options: { context: RouteContext },
) => Promise<void> = async () => {}
