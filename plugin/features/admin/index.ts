import type { Feature } from '../../core/feature.js'
import { AdminService } from './admin-service.js'
import { adminRoutes } from './routes.js'

/** The admin page, its API and the metrics. */
export const admin: Feature = {
  async open(core) {
    const service = new AdminService(core)
    return {
      routes: (app) => adminRoutes(app, service),
      assets: new URL('browser/', import.meta.url),
      observer: service.metrics.observe,
      stop: () => service.tasks.stop(),
    }
  },
}
