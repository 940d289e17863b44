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
      async observer(trx, outcome) {
        await service.metrics.observe(trx, outcome)
        await service.index.observe(trx, outcome)
      },
      start: () => service.index.start(),
      async stop() {
        await Promise.all([service.tasks.stop(), service.index.stop()])
      },
    }
  },
}
