import type { RouteContext, Routes } from '../http/routes.js'
import type { Deposits } from './index.js'

export const depositRoutes: (
  app: Routes,
  options: { context: RouteContext; deposits: Deposits },
) => Promise<void> = async () => {}
