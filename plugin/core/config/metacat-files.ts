import { basename, dirname, join, resolve } from 'node:path'
import type { Properties } from './sources.js'

const SITE_FILE = 'metacat-site.properties'
const DEFAULTS_FILE = 'metacat.properties'

/** What Metacat 3 ships with, and a site file therefore does not repeat. */
const STOCK = {
  'guid.doi.uritemplate.metadata': '/metacatui/view/<IDENTIFIER>',
  'server.port': '443',
}

type ReadIfPresent = (path: string) => Promise<Properties | undefined>

/**
 * Metacat 3 reads its site file over `metacat.properties`. Given either, this finds the other:
 * where Metacat keeps it, or else beside it. Any other file stands alone.
 */
export async function withMetacatFiles(
  path: string,
  given: Properties,
  read: ReadIfPresent,
): Promise<Properties> {
  const folder = dirname(path)
  const findIn = async (place: string | undefined, name: string): ReturnType<ReadIfPresent> =>
    (place ? await read(resolve(folder, place, name)) : undefined) ?? read(join(folder, name))
  const text = (key: string): string | undefined => given[key]?.trim() || undefined

  if (basename(path) === SITE_FILE) {
    const deployed = text('application.deployDir')
    const place = deployed && join(deployed, text('application.context') ?? 'metacat', 'WEB-INF')
    return { ...((await findIn(place, DEFAULTS_FILE)) ?? STOCK), ...given }
  }
  const place = text('application.sitePropertiesDir')
  if (!place && basename(path) !== DEFAULTS_FILE) return given
  return { ...given, ...(await findIn(place, SITE_FILE)) }
}
