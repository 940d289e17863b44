import { readFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { isCrosswalk } from '../../../crosswalks/engine/crosswalk.js'
import * as entryPoint from '../../../crosswalks/index.js'
import { type Crosswalk, CrosswalkError } from '../../../crosswalks/index.js'

interface Loading {
  /** Where relative paths start. Default: the working directory. */
  folder?: string
  /** The host's own crosswalks, which go first. */
  earlier?: readonly Crosswalk[]
  /** Told of each crosswalk that is never used, since an earlier one reads its format. */
  warn?: (message: string) => void
}

interface Loaded {
  crosswalk: Crosswalk
  origin: string
}

/**
 * Loads maintainers' crosswalks from TypeScript or JavaScript files, in the order given. A file's
 * default export is a crosswalk or a list of them; without one, every crosswalk it exports counts.
 */
export async function loadCrosswalkModules(
  paths: readonly string[],
  { folder = '.', earlier = [], warn }: Loading = {},
): Promise<Crosswalk[]> {
  const loaded = await loadFiles(paths, folder)
  const all = [
    ...earlier
      .filter(isCrosswalk)
      .map((crosswalk) => ({ crosswalk, origin: 'the crosswalks option' })),
    ...loaded,
  ]
  for (const { crosswalk, origin } of all) {
    const first = all.find((other) => readsAllOf(other.crosswalk, crosswalk))
    if (!first || first.crosswalk === crosswalk) continue
    warn?.(
      `The crosswalk "${crosswalk.name}" in ${origin} is never used, since an earlier one in ${first.origin} reads the same format. Put the rules of both in one extend, as docs/crosswalks.md shows.`,
    )
  }
  return [...earlier, ...loaded.map(({ crosswalk }) => crosswalk)]
}

function readsAllOf({ format: one }: Crosswalk, { format: other }: Crosswalk): boolean {
  const isSameXml = other.xml !== undefined && other.xml === one.xml && !other.object
  return isSameXml || isDeepStrictEqual(one, other)
}

async function loadFiles(paths: readonly string[], folder: string): Promise<Loaded[]> {
  if (paths.length === 0) return []
  const { createJiti } = await import('jiti')
  const jiti = createJiti(import.meta.url, {
    // The file gets this very copy of the package, even where it lies outside any project.
    virtualModules: { 'fastify-doi/crosswalks': entryPoint },
    // An edited file is read anew, and a server's disk may be read-only.
    moduleCache: false,
    fsCache: false,
    interopDefault: false,
  })

  const loaded: Loaded[] = []
  const filenames = new Set<string>()
  for (const path of paths) {
    const filename = resolve(folder, path)
    if (filenames.has(filename)) continue
    filenames.add(filename)
    const source = await readFile(filename, 'utf8').catch((cause: NodeJS.ErrnoException) => {
      throw refusal(path, `cannot be read at ${filename} (${cause.code}); check the path`, cause)
    })
    let exported: unknown
    try {
      // Left to itself, jiti hands JavaScript to Node, which knows nothing of the virtual module.
      exported = await jiti.evalModule(source, { filename, async: true, forceTranspile: true })
    } catch (cause) {
      const reason = (cause instanceof Error ? cause.message : String(cause)).replace(/\s+/g, ' ')
      throw refusal(path, `cannot be loaded: ${reason.trim()}`, cause)
    }
    const found = crosswalksIn(exported)
    if (found.length === 0) {
      throw refusal(
        path,
        'exports no crosswalk; write, for example, export default eml.extend({ … })',
      )
    }
    loaded.push(...found.map((crosswalk) => ({ crosswalk, origin: path })))
  }
  return loaded
}

function crosswalksIn(exported: unknown): Crosswalk[] {
  if (isCrosswalk(exported)) return [exported]
  if (typeof exported !== 'object' || exported === null) return []
  const chosen = 'default' in exported ? [exported.default] : Object.values(exported)
  return [...new Set(chosen.flat().filter(isCrosswalk))]
}

function refusal(path: string, fault: string, cause?: unknown): CrosswalkError {
  return new CrosswalkError('BAD_CROSSWALK', `the crosswalk file ${path} ${fault}`, { cause })
}
