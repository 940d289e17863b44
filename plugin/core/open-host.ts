import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { DoiError, messageOf } from '../../hooks/errors.js'
import type { Settings } from './config/settings.js'
import type { Feature } from './feature.js'
import type { ConfiguredHost, HostOptions } from './host.js'
import type { Log } from './log.js'

export function builtInNames(features: Feature[]): string[] {
  return features.flatMap(({ host }) => host?.name ?? [])
}

/** The plugin's options go before those of the host that `doi.repository` names. */
export function mergeHost(options: HostOptions, found: ConfiguredHost): ConfiguredHost {
  const {
    repository = found.repository,
    knex = found.knex,
    crosswalks = found.crosswalks,
    authenticate = found.authenticate,
  } = options
  if (
    repository &&
    (typeof repository.getObject !== 'function' || typeof repository.getMetadata !== 'function')
  ) {
    throw new DoiError(
      'DOI_BAD_OPTION',
      'The repository needs the functions getObject and getMetadata',
    )
  }
  return { repository, knex, crosswalks, authenticate, close: () => found.close?.() }
}

/** A built-in repository, or a module whose default export is a repository or the plugin's options. */
export async function openConfiguredHost(
  features: Feature[],
  settings: Settings,
  folder: string,
  log: Log,
): Promise<ConfiguredHost> {
  const name = settings.repository
  if (name === undefined) return {}
  const builtIn = features.find(({ host }) => host?.name === name.toLowerCase())?.host
  if (builtIn) return builtIn.open(settings, folder, log)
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
      `doi.repository is "${name}": expected ${builtInNames(features).join(', ')} or the path of a module, but ${messageOf(error)}`,
    )
  }
}

async function importFile(path: string): Promise<{ default?: unknown }> {
  if (!/\.[cm]?ts$/.test(path)) return (await import(pathToFileURL(path).href)) as object
  const { createJiti } = await import('jiti')
  return createJiti(import.meta.url, { fsCache: false }).import(path)
}
