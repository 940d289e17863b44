import type { Feature } from '../../core/feature.js'
import { landingRoutes } from './routes.js'

/** Each DOI's public page, and the route that tells how an object's DOI stands. */
export const landing: Feature = {
  open: async (core) => ({
    routes: async (app) => landingRoutes(app, core),
    assets: new URL('browser/', import.meta.url),
  }),
}
