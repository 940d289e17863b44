import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { DoiError, messageOf } from '../../hooks/errors.js'
import type { Settings } from '../config/settings.js'
import type { Log } from '../log.js'
import type { HostOptions } from '../service.js'

/** A host that was found through `doi.repository`. `close` is called when the plugin closes. */
export interface ConfiguredHost extends HostOptions {
  close?(): unknown
}

/** `folder` is where relative paths start. */
export type BuiltInHost = (
  settings: Settings,
  folder: string,
  log: Log,
) => ConfiguredHost | Promise<ConfiguredHost>

const BUILT_IN = new Map<string, () => Promise<BuiltInHost>>([
  ['dataone', async () => (await import('./dataone/configured.js')).configuredNode],
  ['neotoma', async () => (await import('./neotoma/configured.js')).configuredNeotoma],
])

async function importFile(path: string): Promise<{ default?: unknown }> {
  if (!/\.[cm]?ts$/.test(path)) return (await import(pathToFileURL(path).href)) as object
  const { createJiti } = await import('jiti')
  return createJiti(import.meta.url, { fsCache: false }).import(path)
}

/** A built-in repository, or a module whose default export is a repository or the plugin's options. */
export async function configuredHost(
  settings: Settings,
  folder: string,
  log: Log,
): Promise<ConfiguredHost> {
  const name = settings.repository
  if (name === undefined) return {}
  const builtIn = await BUILT_IN.get(name.toLowerCase())?.()
  if (builtIn) return builtIn(settings, folder, log)
  try {
    const { default: exported } = await importFile(resolve(folder, name))
    const host = (
      typeof exported === 'function' ? await (exported as () => unknown)() : exported
    ) as object | undefined
    if (host && 'getObject' in host) return { repository: host } as ConfiguredHost
    if (host && 'repository' in host) return host as ConfiguredHost
    throw new Error('its default export is neither a repository nor an object with one')
  } catch (error) {
    throw new DoiError(
      'DOI_BAD_HOST',
      `doi.repository is "${name}": expected dataone, neotoma or the path of a module, but ${messageOf(error)}`,
    )
  }
}
