import { readFile } from 'node:fs/promises'
import { resolve } from 'node:path'
import { isCrosswalk } from '../../../crosswalks/engine/crosswalk.js'
import * as entryPoint from '../../../crosswalks/index.js'
import { type Crosswalk, CrosswalkError } from '../../../crosswalks/index.js'

/**
 * Loads maintainers' crosswalks from TypeScript or JavaScript files, in the order given. A file's
 * default export is a crosswalk or a list of them; without one, every crosswalk it exports counts.
 * Relative paths start from the working directory.
 */
export async function loadCrosswalkModules(paths: readonly string[]): Promise<Crosswalk[]> {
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

  const crosswalks: Crosswalk[] = []
  for (const path of paths) {
    const filename = resolve(path)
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
    crosswalks.push(...found)
  }
  return crosswalks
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
