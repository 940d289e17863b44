import { existsSync } from 'node:fs'
import { readdir, readFile, stat } from 'node:fs/promises'
import { basename, join } from 'node:path'
import { DoiError } from '../../../hooks/errors.js'
import type { Repository } from '../../../hooks/repository.js'
import type { Settings } from '../../core/config/settings.js'
import type { ConfiguredHost } from '../../core/host.js'
import { isLoopback } from '../../core/loopback.js'
import { DEMO_FOLDER, EML } from './samples.js'

export function configuredDemo({ baseUrl }: Settings, folder: string): ConfiguredHost {
  const root = join(folder, DEMO_FOLDER)
  if (!isLoopback(new URL(baseUrl).hostname)) {
    throw new DoiError(
      'DOI_BAD_SETTING',
      `doi.repository is demo, whose objects are invented, so doi.baseUrl must be a sandbox on this machine and not ${baseUrl}`,
    )
  }
  if (!existsSync(join(root, 'public')) || !existsSync(join(root, 'private'))) {
    throw new DoiError(
      'DOI_BAD_SETTING',
      `${root} lacks the folders public and private: run fastify-doi init --demo in an empty folder`,
    )
  }
  return { repository: folderRepository(root) }
}

/** Each file is an object, whose id is the file's name. The folder that it is in says who may read it. */
function folderRepository(root: string): Repository {
  const filesIn = async (access: 'public' | 'private'): Promise<string[]> =>
    (await readdir(join(root, access))).filter((name) => /^[^.].*\.xml$/i.test(name)).sort()
  const pathOf = (id: string): string => join(root, 'public', basename(id))
  return {
    async getObject(id) {
      if ((await filesIn('private')).includes(id)) return 'private'
      if (!(await filesIn('public')).includes(id)) return null
      const { birthtime, birthtimeMs, mtime } = await stat(pathOf(id))
      return {
        id,
        formatId: EML,
        rightsHolder: 'Demo Repository',
        dateUploaded: birthtimeMs > 0 ? birthtime : mtime,
        accessPolicy: [{ subject: 'public', permission: 'read' }],
      }
    },
    getMetadata: (id) => readFile(pathOf(id)),
    async *listObjects() {
      yield* await filesIn('public')
      yield* await filesIn('private')
    },
  }
}
