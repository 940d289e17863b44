import type { Feature } from '../../core/feature.js'

/** Sample objects in a folder, on which every command can be tried. */
export const demo: Feature = {
  host: {
    name: 'demo',
    open: async (settings, folder) =>
      (await import('./repository.js')).configuredDemo(settings, folder),
  },
}
