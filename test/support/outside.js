import { existsSync } from 'node:fs'
import { resolve } from 'node:path'

/**
 * Finds third-party files, which are not part of the project, in the folder that
 * FASTIFY_DOI_SHARED names. Pass `skip` to tap: it holds the reason where they are absent.
 */
export function outside(relativePath) {
  const root = process.env.FASTIFY_DOI_SHARED
  const path = root ? resolve(root, relativePath) : undefined
  const found = path !== undefined && existsSync(path)
  return { path, skip: found ? false : `no ${relativePath} under FASTIFY_DOI_SHARED` }
}
